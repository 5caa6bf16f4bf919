using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.ChannelA.Tests;

/// <summary>Channel A on lines as they are. Every run also checks that the bounds hold the truth.</summary>
[Category("SR10")]
public class LineTests
{
    private static readonly Scenario Plain = ChannelRuns.Plain with { Profile = SpeedProfile.From(20).Hold(8) };
    private static readonly Stretch Everywhere = new(-500, 1000);

    private static readonly Dictionary<string, Scenario> Lines = new()
    {
        ["into a curve and out"] = Plain with { Curves = [new(new(40, 90), 0.8)] },
        ["braking backwards in a curve"] = Plain with
        {
            Profile = SpeedProfile.From(-18).Hold(3).To(-7, 2.3, 2.3),
            Curves = [new(new(-200, 170), 0.7)],
        },
        ["a bridge in a curve"] = Plain with { Curves = [new(new(30, 200))], Bridges = [new(new(80, 40), 5)] },
        ["hard joints"] = Plain with { Joints = new(Everywhere, RailMetres: 12, Strength: 20) },
        ["joints at a low speed"] = Plain with
        {
            Profile = SpeedProfile.From(7).Hold(8),
            Joints = new(Everywhere, RailMetres: 12, Strength: 20, RingHz: 40),
        },
        ["joints on wooden sleepers"] = Plain with
        {
            Joints = new(Everywhere),
            WoodenSleepers = [new(Everywhere, 0.68, 0.08)],
        },
        ["a tone near the first harmonic"] = Plain with { TrackCircuits = [new(3.5, 4, 0, 31, 8)] },
        ["a tone near the second harmonic"] = Plain with { TrackCircuits = [new(3, 4, 1, 70, 3)] },
    };

    private static IEnumerable<string> LineNames => Lines.Keys;

    [TestCaseSource(nameof(LineNames))]
    public void The_channel_keeps_measuring_and_reports_no_fault(string line)
    {
        ChannelReading[] readings = EddyRuns.Read(Lines[line])[EddyRuns.CycleAt(3.5)..];
        Assert.That(readings.Count(IsMeasuring), Is.GreaterThan(0.9 * readings.Length));
        Assert.That(readings.Select(reading => reading.Implausible), Has.None.True);
    }

    [Test]
    public void A_run_that_begins_in_a_curve_finds_its_lock_within_five_seconds()
    {
        Scenario curve = Plain with { Curves = [new(Everywhere, 0.8)] };
        ChannelReading[] readings = EddyRuns.Read(curve)[EddyRuns.CycleAt(5)..];
        Assert.That(readings.Count(IsMeasuring), Is.GreaterThan(0.9 * readings.Length));
    }

    [Test]
    public void Slow_braking_in_strong_sway_does_not_leave_the_model_behind([Range(1, 4)] int seed)
    {
        Scenario braking = Plain with
        {
            Profile = SpeedProfile.From(4.5).Hold(6).To(1.5, 1.2, 2.3),
            Curves = [new(new(10, 200), 0.9)],
            Seed = (ulong)seed,
        };
        Assert.That(EddyRuns.Read(braking).Any(IsMeasuring));
    }

    [Test]
    public void In_a_curve_the_distance_bounds_grow_by_less_than_a_tenth_of_the_way()
    {
        ChannelReading[] readings = EddyRuns.Read(Lines["a bridge in a curve"])[EddyRuns.CycleAt(3.5)..];
        (DistanceCounters first, DistanceCounters last) = (readings[0].Distance, readings[^1].Distance);
        double growth = (last.MaxMetres - last.MinMetres - (first.MaxMetres - first.MinMetres)) / 2;
        Assert.That(growth / (last.EstimateMetres - first.EstimateMetres), Is.LessThan(0.1));
        Assert.That(readings.Max(reading => reading.Distance.ResolutionMetres), Is.InRange(1.5, 1.95));
    }

    [Test]
    [Category("SR03")]
    public void Clutter_without_fasteners_ends_a_lock_and_begins_none()
    {
        Scenario hidden = Plain with { Curves = [new(new(20, 200), 0.8)], HiddenFasteners = [new(60, 200)] };
        ChannelReading[] readings = EddyRuns.Read(hidden);
        Assert.That(readings[EddyRuns.CycleAt(2)..EddyRuns.CycleAt(3)].Count(IsMeasuring), Is.GreaterThan(15));
        Assert.That(
            readings[EddyRuns.CycleAt(3.7)..].Select(reading => reading.Status),
            Is.All.EqualTo(ChannelStatus.Predicting)
        );
    }

    [Test]
    [Category("SR27")]
    public void A_side_peak_is_not_followed_in_a_curve()
    {
        Scenario faulty = Plain with
        {
            Configuration = Plain.Configuration with { Eddy = new(0.26) },
            Curves = [new(new(20, 200), 0.6)],
            Faults = [new(FaultKind.SidePeak, 1, 3, 1.2)],
        };
        Assert.That(
            EddyRuns.Read(faulty).Where(IsMeasuring).Select(reading => reading.Speed.EstimateMps),
            Is.Not.Empty.And.All.EqualTo(20).Within(4)
        );
    }

    [Test]
    public void A_notch_takes_out_a_tone_and_finds_none_in_noise()
    {
        var notch = new ToneNotch();
        float[] rail = [.. Enumerable.Range(0, 120).Select(i => MathF.Sin(0.55f * i))];
        float[] front = [.. rail.Select((value, i) => value + (10 * MathF.Sin(0.27f * i)))];
        float[] rear = [.. rail];
        notch.Apply(front, rear);
        Assert.That(notch.FoundTone);
        Assert.That(front[..114], Is.EqualTo(rear[..114]).Within(0.2));

        var dice = new Dice(1);
        notch.Apply([.. rail.Select(value => value + (float)dice.Gauss())], rail);
        Assert.That(notch.FoundTone, Is.False);
    }

    private static bool IsMeasuring(ChannelReading reading) => reading.Status == ChannelStatus.Measuring;
}
