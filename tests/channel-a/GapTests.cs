using Odometry.Simulator;

namespace Odometry.ChannelA.Tests;

/// <summary>What channel A concludes when its signal ends, and what it asks of the next lock.</summary>
public class GapTests
{
    private static readonly Scenario Plain = ChannelRuns.Plain;

    // An odd seed leaves the coils silent over hidden fasteners, and an even one leaves their clutter.
    private static readonly Dictionary<string, Scenario> Hidden = new()
    {
        ["silent at 1.8 m/s"] = Plain with { Profile = SpeedProfile.From(1.8).Hold(9), HiddenFasteners = [new(8, 6)] },
        ["silent at 3.5 m/s"] = Plain with { Profile = SpeedProfile.From(3.5).Hold(7), HiddenFasteners = [new(8, 12)] },
        ["clutter at 6 m/s"] = Plain with
        {
            Profile = SpeedProfile.From(6).Hold(7),
            HiddenFasteners = [new(10, 24)],
            Seed = 2,
        },
        ["two stretches with a glimpse between"] = Plain with
        {
            Profile = SpeedProfile.From(8).Hold(10),
            HiddenFasteners = [new(12, 32), new(44.5, 26)],
        },
    };

    private static readonly Scenario StopAfterHidden = Plain with
    {
        Profile = SpeedProfile.From(5).Hold(5).To(0, 2, 2).Hold(1),
        HiddenFasteners = [new(8, 8)],
    };
    private static readonly Scenario StopOverHidden = Plain with
    {
        Profile = SpeedProfile.From(6).Hold(3).To(0, 2, 2).Hold(16),
        HiddenFasteners = [new(10, 60)],
    };
    private static readonly Scenario Reversal = Plain with
    {
        Profile = SpeedProfile.From(3).Hold(2).To(-3, 1.5, 2).Hold(1),
    };
    private static readonly Scenario Swap = Plain with
    {
        Profile = SpeedProfile.From(3).Hold(7),
        Faults = [new(FaultKind.Swapped, 0, 3, 0)],
    };
    private static readonly Scenario SampleGap = Plain with
    {
        Profile = SpeedProfile.From(15).Hold(3),
        Faults = [new(FaultKind.LostSamples, 0, 1.52)],
    };

    private static IEnumerable<string> HiddenNames => Hidden.Keys;

    [TestCaseSource(nameof(HiddenNames))]
    [Category("SR03")]
    [Category("SR25")]
    public void Fasteners_that_vanish_are_no_fade_and_the_lock_returns_with_them(string run)
    {
        ChannelStatus[] statuses =
        [
            .. EddyRuns
                .Read(Hidden[run])
                .Select(reading => reading.Status)
                .SkipWhile(status => status != ChannelStatus.Measuring),
        ];
        Assert.That(statuses, Has.None.EqualTo(ChannelStatus.Slow));
        Assert.That(
            statuses.Count(status => status == ChannelStatus.Predicting),
            Is.GreaterThan(2 * CycleSamples.CyclesPerSecond)
        );
        Assert.That(statuses[^1], Is.EqualTo(ChannelStatus.Measuring));
    }

    [Test]
    [Category("SR25")]
    public void A_stop_after_hidden_fasteners_is_a_fade_again() =>
        Assert.That(
            EddyRuns.Read(StopAfterHidden)[^20..].Select(reading => reading.Status),
            Is.All.EqualTo(ChannelStatus.Slow)
        );

    [Test]
    [Category("SR03")]
    public void A_stop_over_hidden_fasteners_is_believed_after_twenty_seconds()
    {
        ChannelReading[] readings = EddyRuns.Read(StopOverHidden);
        int blind = Array.FindIndex(readings, IsSlow) - Array.FindLastIndex(readings, IsMeasuring);
        Assert.That(blind * CycleSamples.CycleSeconds, Is.InRange(20, 20 + FadeDetector.DelaySeconds + 0.1));
        Assert.That(readings[^1].Status, Is.EqualTo(ChannelStatus.Slow));
    }

    [Test]
    [Category("SR27")]
    public void A_lock_that_reverses_without_a_fade_needs_six_metres_of_proof()
    {
        ChannelReading[] readings = EddyRuns.Read(Swap);
        Assert.That(Swap.TruthAt(FirstReverseLock(readings)).Metres - Swap.TruthAt(3).Metres, Is.GreaterThan(6));
        Assert.That(readings[60..].Any(reading => reading.Implausible), Is.True);
    }

    [Test]
    [Category("SR10")]
    public void A_lock_that_reverses_after_a_fade_needs_no_such_proof()
    {
        ChannelReading[] readings = EddyRuns.Read(Reversal);
        double turnMetres = Enumerable
            .Range(0, readings.Length)
            .Max(cycle => Reversal.TruthAt(cycle * CycleSamples.CycleSeconds).Metres);
        Assert.That(turnMetres - Reversal.TruthAt(FirstReverseLock(readings)).Metres, Is.InRange(1.2, 4));
    }

    [Test]
    [Category("SR12")]
    public void The_distance_in_a_sample_gap_goes_into_the_upper_bound_of_a_run_forwards()
    {
        ChannelReading[] readings = EddyRuns.Read(SampleGap);
        double growth =
            readings[30].Distance.MaxMetres
            - readings[30].Distance.EstimateMetres
            - (readings[29].Distance.MaxMetres - readings[29].Distance.EstimateMetres);
        Assert.That(growth, Is.GreaterThan(0.5 * readings[29].Speed.BoundsMps.Max));
    }

    private static bool IsSlow(ChannelReading reading) => reading.Status == ChannelStatus.Slow;

    private static bool IsMeasuring(ChannelReading reading) => reading.Status == ChannelStatus.Measuring;

    private static double FirstReverseLock(ChannelReading[] readings) =>
        (readings.Index().First(cycle => IsMeasuring(cycle.Item) && cycle.Item.Speed.EstimateMps < 0).Index + 1)
        * CycleSamples.CycleSeconds;
}
