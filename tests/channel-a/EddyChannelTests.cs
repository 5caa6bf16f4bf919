namespace Odometry.ChannelA.Tests;

public class EddyChannelTests
{
    [TestCaseSource(typeof(ChannelRuns), nameof(ChannelRuns.Names))]
    [Category("SR10")]
    public void The_bounds_hold_the_truth(string run) => EddyRuns.Read(run);

    [Test]
    [Category("SR25")]
    public void At_500_kmh_the_delay_is_good_to_a_small_part_of_a_sample()
    {
        // The transit takes 5.18 samples here, so the nearest whole sample would be 3.6 % off.
        ChannelReading[] readings = EddyRuns.Read("c top speed")[20..];
        Assert.That(readings.Select(reading => reading.Status), Is.All.EqualTo(ChannelStatus.Measuring));
        Assert.That(readings.Average(reading => reading.Speed.EstimateMps), Is.EqualTo(500 / 3.6).Within(0.5).Percent);
    }

    [Test]
    [Category("SR27")]
    public void A_side_peak_is_not_followed()
    {
        ChannelReading[] readings = EddyRuns.Read("k side peak on wide coils");
        Assert.That(readings[30..42].Select(reading => reading.Status), Is.All.EqualTo(ChannelStatus.Predicting));
        Assert.That(readings[^1].Speed.EstimateMps, Is.EqualTo(20).Within(0.5));
    }

    [Test]
    [Category("SR03")]
    public void Hidden_fasteners_are_no_stop() =>
        Assert.That(
            EddyRuns.Read("d nothing to see").Select(reading => reading.Status),
            Has.None.EqualTo(ChannelStatus.Slow)
        );

    [Test]
    public void The_correlator_alone_gives_the_signed_speed_and_nothing_without_a_signal()
    {
        const string Run = "b reverse through a turnout";
        MethodReading[] readings =
        [
            .. ChannelRuns.Cycles(Run)[..30].Select(EddyRuns.Channel(ChannelRuns.ByName[Run]).Measure),
        ];
        Assert.That(readings[20..].Select(reading => reading.SpeedMps), Is.All.EqualTo(-12).Within(3).Percent);
        Assert.That(readings[20..].Select(reading => reading.Quality), Is.All.InRange(0.9, 1));
        Assert.That(
            ChannelRuns.Cycles("a launch and a stop")[..20].Select(EddyRuns.Channel(ChannelRuns.ByName[Run]).Measure),
            Is.All.EqualTo(default(MethodReading))
        );
    }
}
