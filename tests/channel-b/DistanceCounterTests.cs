using Odometry.ChannelB.Bounds;

namespace Odometry.ChannelB.Tests;

/// <summary>Each term of the distance bounds, against the formulas of docs/bounds.md.</summary>
[Category("SR10")]
public class DistanceCounterTests
{
    private static readonly Interval Ten = new(9, 12);

    [Test]
    public void Cycles_add_their_speed_bounds_also_once_they_have_left_the_ring([Values(20, 600)] int cycles)
    {
        DistanceCounter counter = Opened(1);
        counter.AddUnmeasured(new Interval(-1, 2));
        counter.AddUnmeasured(new Interval(0.25, 0.5));
        counter.AddUnmeasured(new Interval(-0.5, -0.25));
        counter.EndCycle(0, false);
        Open(counter, 2, cycles, Ten);
        Expect(counter.EndCycle(0.2, false), 0.5 * cycles, (0.05 * cycles) + 1.5, (0.1 * cycles) + 2.5, 0.45);
    }

    [Test]
    public void What_was_taken_back_stays_in_the_resolution_through_a_long_stop()
    {
        DistanceCounter counter = Opened(10);
        counter.Confine(0, 0.5, new Interval(10, 10));
        Open(counter, 11, 12, default);
        DistanceCounters corrected = counter.EndCycle(0, false);
        Open(counter, 13, 600, default);
        Assert.That(
            counter.EndCycle(0, false).ResolutionMetres,
            Is.EqualTo(corrected.ResolutionMetres).Within(1e-9).And.GreaterThan(1)
        );
    }

    [Test]
    public void A_passage_replaces_its_cycles_with_its_systematic_error_and_its_share_of_the_random_walk()
    {
        DistanceCounter counter = Opened(10);
        counter.ApplyPassage(new Passage(0, 0.5, 0.3, 0, 10.5, 0.03, 0.1), 2);
        double uncertainty = 0.5 * (0.1 + (0.03 * 0.03 * 0.5 * 16 / 0.3));
        ExpectCorrected(counter, 0.5 * (10.5 - (2 * 0.05)), uncertainty, uncertainty);

        // Neither a coarse bound nor a guess moves what has been measured.
        counter.Confine(0, 0.5, default);
        counter.ReviseEstimates(new Trajectory(0.5, 1, 3, 0), 9);
        ExpectCorrected(counter, 5.2, uncertainty, uncertainty);
    }

    [TestCase(0.27, 0.5)]
    [TestCase(0.34, 0.4, Description = "a hole leaves the two cycles that it touches as they were")]
    public void Passages_that_nearly_meet_are_joined(double start, double measuredSeconds)
    {
        DistanceCounter counter = Opened(10);
        counter.ApplyPassage(new Passage(0, 0.26, 0, 0, 10, 0, 0), 0);
        counter.ApplyPassage(new Passage(start, 0.5, 0, 0, 10, 0, 0), 0);
        ExpectCorrected(counter, 5, 0.5 - measuredSeconds, 2 * (0.5 - measuredSeconds));
    }

    [TestCase(1.4, 0.7, 0.7)]
    [TestCase(1.6, 0.5, 1)]
    public void A_passage_that_is_wider_than_the_entries_leaves_them(double systematic, double behind, double ahead)
    {
        DistanceCounter counter = Opened(10);
        counter.ApplyPassage(new Passage(0, 0.5, 0, 0, 10, 0, systematic), 0);
        ExpectCorrected(counter, 5, behind, ahead);
    }

    [Test]
    public void A_correction_reaches_the_256_cycles_that_are_kept_and_none_to_come([Values] bool byPassage)
    {
        DistanceCounter counter = Opened(300);
        if (byPassage)
        {
            counter.ApplyPassage(new Passage(0, 20, 0, 0, 11, 0, 0), 0);
        }
        else
        {
            counter.Confine(0, 20, new Interval(11, 11));
        }

        Assert.That(counter.EndCycle(0, false).EstimateMetres, Is.EqualTo((44 * 0.5) + (256 * 0.55)).Within(1e-9));
    }

    [TestCase(10, false, 0, 1.25)]
    [TestCase(20, false, 2 - 1.45, 1.7)]
    [TestCase(10, true, 1, 0.25)]
    public void What_is_taken_back_goes_into_the_resolution_as_far_as_there_is_room(
        int cycles,
        bool catchUpNow,
        double inBounds,
        double resolution
    )
    {
        foreach (Interval speed in new[] { new Interval(-2, 0), new Interval(0, 2) })
        {
            var counter = new DistanceCounter();
            for (int cycle = 1; cycle <= cycles + 1; cycle++)
            {
                counter.BeginCycle(cycle, speed, 0);
                counter.Confine(cycle > cycles ? 0 : 99, 99, default);
                counter.EndCycle(0, catchUpNow);
            }

            Expect(
                counter.EndCycle(0, catchUpNow),
                0,
                speed.Min < 0 ? inBounds : 0,
                speed.Max > 0 ? inBounds : 0,
                resolution
            );
        }
    }

    [Test]
    public void It_moves_into_the_bounds_at_a_hundredth_of_the_distance(
        [Values(1, -1)] int direction,
        [Values(20, 400)] int cycles
    )
    {
        var counter = new DistanceCounter();
        counter.BeginCycle(1, new Interval(-20, 20), 0);
        DistanceCounters counters = counter.EndCycle(0, false);
        counter.Confine(0, 0.05, default);
        for (int cycle = 2; cycle <= cycles + 1; cycle++)
        {
            counter.BeginCycle(cycle, Interval.Around(8 * direction, 0), 0);
            counters = counter.EndCycle(0, false);
        }

        double caughtUp = Math.Min(1, 0.004 * cycles);
        Expect(counters, 0.4 * direction * cycles, caughtUp, caughtUp, 1.25 - caughtUp);
    }

    [Test]
    public void A_first_match_turns_the_guesses_since_the_stop_its_way()
    {
        var counter = new DistanceCounter();
        counter.BeginCycle(1, new Interval(-3, 3), 1);
        counter.BeginCycle(2, default, 0);
        for (int cycle = 3; cycle <= 10; cycle++)
        {
            counter.BeginCycle(cycle, new Interval(-3, 3), 1);
        }

        // Three cycles at 1.95, 1.85 and 1.75 m/s cover the quarter of a metre; the five before them keep their size.
        counter.ReviseEstimates(new Trajectory(0.5, -1, 2, 2), 0.25);
        Assert.That(counter.EndCycle(0, false).EstimateMetres, Is.EqualTo(0.05 * (1 - 5 - 5.55)).Within(1e-9));
    }

    private static DistanceCounter Opened(int cycles) => Open(new DistanceCounter(), 1, cycles, Ten);

    private static DistanceCounter Open(DistanceCounter counter, int first, int last, Interval speed)
    {
        for (int cycle = first; cycle <= last; cycle++)
        {
            counter.BeginCycle(cycle, speed, 10);
            counter.EndCycle(0, false);
        }

        return counter;
    }

    /// <summary>Each look at the counters also moves some millimetres of what was taken back into the bounds.</summary>
    private static void ExpectCorrected(DistanceCounter counter, double metres, double behind, double ahead)
    {
        DistanceCounters counters = counter.EndCycle(0, false);
        Assert.That(counters.EstimateMetres, Is.EqualTo(metres).Within(1e-9));
        Assert.That(
            new[] { metres - behind - counters.MinMetres, counters.MaxMetres - metres - ahead },
            Is.All.InRange(-1e-9, 0.011)
        );
    }

    private static void Expect(
        DistanceCounters counters,
        double metres,
        double behind,
        double ahead,
        double resolution
    ) =>
        Assert.That(
            new[] { counters.EstimateMetres, counters.MinMetres, counters.MaxMetres, counters.ResolutionMetres },
            Is.EqualTo(new[] { metres, metres - behind, metres + ahead, resolution }).Within(1e-9)
        );
}
