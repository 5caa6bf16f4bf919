using Odometry.Simulator;

namespace Odometry.ChannelA.Tests;

public class EddyChannelTests
{
    private const string Figures = "tests/channel-a/figures.txt";

    [TestCaseSource(typeof(ChannelRuns), nameof(ChannelRuns.Names))]
    [Category("SR10")]
    public void The_bounds_hold_the_truth_and_are_those_on_record(string run)
    {
        ChannelReading[] readings = Read(run);
        ChannelRuns.ExpectContainment(run, readings);
        ChannelRuns.ExpectFigures(Figures, run, readings);
    }

    [Test]
    [Category("SR25")]
    public void At_500_kmh_the_delay_is_good_to_a_small_part_of_a_sample()
    {
        // The transit takes 5.18 samples here, so the nearest whole sample would be 3.6 % off.
        ChannelReading[] readings = Read("c top speed")[20..];
        Assert.That(readings.Select(reading => reading.Status), Is.All.EqualTo(ChannelStatus.Measuring));
        Assert.That(readings.Average(reading => reading.Speed.EstimateMps), Is.EqualTo(500 / 3.6).Within(0.5).Percent);
    }

    [Test]
    [Category("SR27")]
    public void A_side_peak_is_not_followed()
    {
        ChannelReading[] readings = Read("k side peak on wide coils");
        Assert.That(readings[30..42].Select(reading => reading.Status), Is.All.EqualTo(ChannelStatus.Predicting));
        Assert.That(readings[^1].Speed.EstimateMps, Is.EqualTo(20).Within(0.5));
    }

    [Test]
    [Category("SR03")]
    public void Hidden_fasteners_are_no_stop() =>
        Assert.That(Read("d nothing to see").Select(reading => reading.Status), Has.None.EqualTo(ChannelStatus.Slow));

    [Test]
    public void The_correlator_alone_gives_the_signed_speed_and_nothing_without_a_signal()
    {
        const string Run = "b reverse through a turnout";
        MethodReading[] readings = [.. ChannelRuns.Cycles(Run)[..30].Select(Channel(Run).Measure)];
        Assert.That(readings[20..].Select(reading => reading.SpeedMps), Is.All.EqualTo(-12).Within(3).Percent);
        ChannelRuns.ExpectFigures(
            Figures,
            "measure",
            [readings.Sum(reading => reading.SpeedMps), readings.Sum(reading => reading.Quality)]
        );
        Assert.That(
            ChannelRuns.Cycles("a launch and a stop")[..20].Select(Channel(Run).Measure),
            Is.All.EqualTo(default(MethodReading))
        );
    }

    internal static ChannelReading[] Read(Scenario scenario) =>
        [.. ChannelRuns.Cycles(scenario).Select(Channel(scenario).Step)];

    private static EddyChannel Channel(Scenario scenario) =>
        new(
            scenario.SampleRateHz,
            scenario.Configuration.Eddy!,
            scenario.Configuration.Vehicle,
            scenario.Configuration.SleeperPitchMetres
        );

    private static EddyChannel Channel(string run) => Channel(ChannelRuns.ByName[run]);

    private static ChannelReading[] Read(string run) => Read(ChannelRuns.ByName[run]);
}
