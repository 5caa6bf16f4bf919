using Odometry.Simulator;

namespace Odometry.ChannelA.Tests;

/// <summary>
/// How soon channel A locks and how wide its bounds are, on synthetic signals. Widths have a lower limit too, because a
/// bound that has become too narrow passes every test against the truth until the day it fails.
/// </summary>
[Category("SR10")]
public class PerformanceTests
{
    private static readonly Scenario LaunchAndStop = ChannelRuns.ByName["a launch and a stop"];

    [TestCase(5, 7, 12)]
    [TestCase(20, 7, 12)]
    [TestCase(-20, 7, 12)]
    [TestCase(60, 4.5, 8)]
    public void At_a_steady_speed_the_half_width_is_a_multiple_of_the_rms_error(double speed, double least, double most)
    {
        ChannelReading[] settled = EddyRuns.Read(Steady(speed))[EddyRuns.CycleAt(3)..];
        double rms = Math.Sqrt(settled.Average(reading => Math.Pow(reading.Speed.EstimateMps - speed, 2)));
        double halfWidth = settled.Average(reading => reading.Speed.BoundsMps.Width / 2);
        Assert.That(settled.Select(reading => reading.Status), Is.All.EqualTo(ChannelStatus.Measuring));
        Assert.That(rms, Is.LessThan(0.1 + (0.01 * Math.Abs(speed))), "RMS error within 0.1 m/s + 1 %");
        Assert.That(halfWidth / rms, Is.InRange(least, most));
    }

    [TestCase(5, 1.5, 3)]
    [TestCase(20, 1.5, 3)]
    [TestCase(60, 1.5, 3)]
    public void Under_a_lock_the_distance_bounds_grow_by_a_few_per_cent(double speed, double least, double most)
    {
        ChannelReading[] readings = EddyRuns.Read(Steady(speed));
        DistanceCounters from = readings[EddyRuns.CycleAt(3)].Distance;
        DistanceCounters to = readings[EddyRuns.CycleAt(8)].Distance;
        double metres = 5 * speed;
        double growthEachSide = (to.MaxMetres - to.MinMetres - (from.MaxMetres - from.MinMetres)) / 2;
        Assert.That(to.EstimateMetres - from.EstimateMetres, Is.EqualTo(metres).Within(1).Percent);
        Assert.That(100 * growthEachSide / metres, Is.InRange(least, most));
        Assert.That(to.ResolutionMetres, Is.InRange(0.4, 0.8), "the random walk, and the tail at both ends");
    }

    [TestCase(5, 4)]
    [TestCase(20, 10)]
    [TestCase(60, 15)]
    public void A_moving_vehicle_has_a_lock_after_three_fasteners_and_within_some_metres(double speed, double most)
    {
        int first = Array.FindIndex(EddyRuns.Read(Steady(speed)), IsMeasuring);
        Assert.That(Steady(speed).TruthOfCycle(first).Metres, Is.InRange(1.8, most));
    }

    [Test]
    public void A_start_from_rest_has_a_provisional_speed_within_one_metre_and_a_lock_within_four()
    {
        ChannelReading[] readings = EddyRuns.Read(LaunchAndStop);
        int provisional = Array.FindIndex(readings, reading => reading.Quality > 0);
        int locked = Array.FindIndex(readings, IsMeasuring);
        Kinematics truth = LaunchAndStop.TruthOfCycle(provisional);
        Assert.That(provisional, Is.LessThan(locked));
        Assert.That(truth.Metres, Is.LessThan(1));
        Assert.That(readings[provisional].Speed.EstimateMps, Is.GreaterThan(0).And.EqualTo(truth.SpeedMps).Within(1));
        Assert.That(readings[provisional].Speed.BoundsMps.Contains(0), "a provisional speed narrows no bound");
        Assert.That(LaunchAndStop.TruthOfCycle(locked).Metres, Is.InRange(1.8, 4));
    }

    [Test]
    public void After_a_stop_the_estimate_is_zero_and_the_fade_bounds_the_speed_in_both_directions()
    {
        // 5.28 Hz at a pitch of 0.7 m with the weakest harmonic is 3.41 m/s.
        // At 2.5 m/s², 1.4 m and 0.2 s make it 4.81.
        ChannelReading last = EddyRuns.Read(LaunchAndStop)[^1];
        Assert.That((last.Status, last.RestsOn), Is.EqualTo((ChannelStatus.Slow, Sensors.Coils)));
        Assert.That(last.Speed.EstimateMps, Is.Zero);
        Assert.That(last.Quality, Is.Zero);
        Assert.That(new[] { -last.Speed.BoundsMps.Min, last.Speed.BoundsMps.Max }, Is.All.EqualTo(4.81).Within(0.01));
    }

    [Test]
    public void In_an_emergency_stop_the_lock_holds_to_a_walking_speed()
    {
        int last = Array.FindLastIndex(EddyRuns.Read(LaunchAndStop), IsMeasuring);
        Assert.That(LaunchAndStop.TruthOfCycle(last).SpeedMps, Is.LessThan(1.5));
    }

    [Test]
    public void Without_coils_the_bounds_part_at_the_limit_of_acceleration_and_rest_on_nothing()
    {
        ChannelReading[] readings = EddyRuns.Read("h stop on one coil");
        ChannelReading from = readings[EddyRuns.CycleAt(4)];
        ChannelReading to = readings[EddyRuns.CycleAt(5)];
        Assert.That((to.Status, to.RestsOn), Is.EqualTo((ChannelStatus.Predicting, Sensors.None)));
        Assert.That(to.Speed.BoundsMps.Width - from.Speed.BoundsMps.Width, Is.EqualTo(2 * 2.5).Within(1e-9));
    }

    [TestCase("b reverse through a turnout", 0.5)]
    [TestCase("d nothing to see", 2)]
    [TestCase("e track circuit", 1.5)]
    public void A_disturbance_interrupts_the_measurement_briefly_and_is_not_implausible(string run, double mostSeconds)
    {
        ChannelReading[] readings = EddyRuns.Read(run);
        int[] measuring = [.. Enumerable.Range(0, readings.Length).Where(cycle => IsMeasuring(readings[cycle]))];
        int longestPause = measuring.Zip(measuring[1..], (before, after) => after - before - 1).Max();
        Assert.That(longestPause * CycleSamples.CycleSeconds, Is.LessThanOrEqualTo(mostSeconds));
        Assert.That(readings[^1].Status, Is.EqualTo(ChannelStatus.Measuring));
        Assert.That(readings.Select(reading => reading.Implausible), Is.All.False);
    }

    private static bool IsMeasuring(ChannelReading reading) => reading.Status == ChannelStatus.Measuring;

    private static Scenario Steady(double speed) =>
        ChannelRuns.Plain with
        {
            Profile = SpeedProfile.From(speed).Hold(8),
        };
}
