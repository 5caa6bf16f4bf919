using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

[Category("SR07")]
public class CrossCheckTests
{
    [Test]
    public void Agreement_counts_a_disagreement_down_but_not_below_zero()
    {
        var check = new CrossCheck();
        foreach (char cycle in "aaaaddddddddadd")
        {
            check.Compare(A(20), B(cycle == 'a' ? 20 : 30));
        }

        Assert.That((check.Mode, check.Faults), Is.EqualTo((CrossCheckMode.Disagreeing, Faults.Disagreement)));
        check.Compare(A(20), B(30));
        check.Compare(A(20), B(-30));
        Assert.That(
            (check.Mode, check.Faults),
            Is.EqualTo((CrossCheckMode.Lasting, Faults.PairSwapped | Faults.Disagreement))
        );
    }

    [Test]
    public void Motion_against_a_standstill_is_no_swap([Values(20, -20)] double speed)
    {
        var check = new CrossCheck();
        check.Compare(A(speed), Standing);
        Assert.That(check.Faults, Is.EqualTo(Faults.Disagreement));
    }

    [Test]
    public void Speeds_that_overlap_can_still_disagree_in_distance([Values(199, 200, -200)] double metres)
    {
        // The third comparison starts afresh only if the second has completed a stretch.
        var check = new CrossCheck();
        check.Compare(At(A(20), 1000), At(B(20), 500));
        check.Compare(At(A(20), 1000 + metres), At(B(20), 500 + metres));
        check.Compare(At(A(20), 1300), At(B(20), 810));
        Assert.That(check.Faults, Is.EqualTo(metres == 199 ? Faults.Disagreement : Faults.None));
    }

    [Test]
    public void A_disagreement_in_distance_outlasts_its_stretch_but_not_a_gap()
    {
        var check = new CrossCheck();
        check.Compare(A(20), B(20));
        check.Compare(At(A(20), 300), At(B(20), 310));
        check.Compare(At(A(20), 301), At(B(20), 311));
        Assert.That(check.Faults, Is.EqualTo(Faults.Disagreement));
        check.Compare(At(A(20), 302), Blind(20));
        Assert.That(check.Faults, Is.EqualTo(Faults.None));
        check.Compare(At(A(20), 303), At(B(20), 313));
        Assert.That(check.Faults, Is.EqualTo(Faults.None));
    }
}
