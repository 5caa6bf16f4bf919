using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>Coils near half a pitch apart, whose side peak shows nearly the true speed in reverse.</summary>
[Parallelizable(ParallelScope.Children)]
public class WideCoilTests
{
    [TestCase(12, 6)] // No peak stands out for half a second.
    [TestCase(713142, 4)] // At 4 m/s a rival stands out in two checks, which see the same few fasteners.
    [Category("SR27")]
    public void Fasteners_that_are_much_alike_raise_no_alarm(int seed, int sensors)
    {
        var trial = new Trial(RandomScenario.For((ulong)seed, sensors));
        Assert.That((trial.FalseAlarmNames, trial.Verdict.Hazards), Is.EqualTo(("", 0)));
    }

    [Test]
    [Category("SR27")]
    public void A_side_peak_that_stands_out_is_reported_while_it_lasts([Values(7, -20, 30)] double speed)
    {
        var run = new Scenario(SpeedProfile.From(speed).Hold(7))
        {
            Seed = 5,
            SampleRateHz = 2500,
            Faults = [new(FaultKind.SidePeak, 1, 4.1, 2)],
        };
        var trial = new Trial(run with { Configuration = run.Configuration with { Eddy = new(0.25) } });
        Assert.That((trial.Raised.HasFlag(Faults.ImplausibleMotion), trial.Verdict.Hazards), Is.EqualTo((true, 0)));
        Assert.That(trial.DetectionSeconds, Is.InRange(0.25, 2));
    }

    [Test]
    [Category("SR04")]
    public void A_first_match_on_the_side_peak_does_not_confirm_swapped_magnetometers()
    {
        // The swap is made at a standstill. The vehicle then runs at 2.7 m/s, where these coils find no lock.
        Assert.That(new Trial(RandomScenario.For(713038)).Verdict.FirstHazard, Is.Null);
    }
}
