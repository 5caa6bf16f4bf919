using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Unit.Tests;

/// <summary>The coils of a fast vehicle give a broad signal, which neither channel may take for noise.</summary>
[Category("SR10")]
[Parallelizable(ParallelScope.Children)]
public class FastCoilTests
{
    [Test]
    public void A_cold_start_in_a_curve_at_75_m_per_s_is_no_fade()
    {
        Scenario drawn = RandomScenario.For(3040).With(FieldConditions.Curves | FieldConditions.Bridges);
        using var recording = new SimulatedRecording(drawn);
        float[] firstSeconds = new float[2 * drawn.SampleRateHz * recording.SamplesPerFrame];
        recording.Read(firstSeconds);
        List<double> greatestMps = [];
        new OdometryUnit(drawn.Configuration, drawn.SampleRateHz).Feed(firstSeconds, report =>
            greatestMps.Add(report.ChannelA.Speed.BoundsMps.Max)
        );
        Assert.That(greatestMps, Is.Not.Empty.And.All.GreaterThan(drawn.TruthAt(2).SpeedMps));
    }

    [Test]
    public void Clutter_is_not_silence(
        [Values(1600, 2500, 10_000)] int rateHz,
        [Values(60, 80, 110, 140)] double speedMps,
        [Values(0.06, 0.09)] double coilWidthMetres,
        [Values] bool fastenersHidden
    )
    {
        var everywhere = new Stretch(-200, 1000);
        AssertNeverSlow(
            new Scenario(SpeedProfile.From(speedMps).Hold(2))
            {
                SampleRateHz = rateHz,
                Sensors = new() { CoilWidthMetres = coilWidthMetres },
                Curves = [new Curve(everywhere, Clutter: 0.85)],
                HiddenFasteners = fastenersHidden ? [everywhere] : [],
            }
        );
    }

    private static void AssertNeverSlow(Scenario scenario)
    {
        List<ChannelStatus> seen = [];
        var trial = new Trial(scenario, report => seen.AddRange([report.ChannelA.Status, report.ChannelB.Status]));
        Assert.That(trial.Verdict.FirstChannelMiss, Is.Null);
        Assert.That(seen, Has.None.EqualTo(ChannelStatus.Slow));
    }
}
