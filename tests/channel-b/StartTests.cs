using Odometry.ChannelB.Standstill;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>The way from a standstill to the first lock, on track that is not as even as the simulator's.</summary>
public class StartTests
{
    private const int RateHz = 2000;
    private const double PitchMetres = 0.7;

    private static readonly VehicleLimits Tram = new() { MaxAccelerationMps2 = 5, MaxJerkMps3 = 12 };

    [Test]
    [Category("SR10")]
    public void A_missing_fastener_leaves_the_speed_within_its_bounds(
        [Values(1, 2, 3, 4)] int missing,
        [Values(1, 2.4)] double accelerationMps2
    )
    {
        SpeedProfile profile = SpeedProfile.From(0).Hold(2).To(3.5, accelerationMps2, 2.4);

        // The sensors see unrelated fields, so that no lock takes over from the coils.
        ChannelReading[] readings = Run(
            profile,
            metres => Fasteners(metres, widthMetres: 0.11, missing),
            metres => (300 * FieldBench.Waves(6 * metres), 300 * FieldBench.Waves((7 * metres) + 20))
        );
        ChannelRuns.ExpectContainment(new Scenario(profile), readings);
        Assert.That(readings[45..].Count(reading => reading.Status == ChannelStatus.Slow), Is.AtLeast(20));
    }

    [Test]
    [Category("SR10")]
    public void A_field_in_the_rhythm_of_the_sleepers_gives_the_true_first_lock_and_no_fault([Values(1, -1)] int sign)
    {
        SpeedProfile profile = SpeedProfile.From(0).Hold(2).To(sign * 4.8, 1, 1).Hold(1);
        double Field(double metres) =>
            (150 * Math.Sin(2 * Math.PI * metres / PitchMetres)) + (60 * FieldBench.Waves(7 * metres));
        ChannelReading[] readings = Run(
            profile,
            metres => Fasteners(metres, widthMetres: 0.075),
            metres => (Field(metres), Field(metres - 0.488))
        );
        ChannelRuns.ExpectContainment(new Scenario(profile), readings);
        Assert.That(readings.Select(reading => reading.Implausible), Is.All.False);
        Assert.That(readings[^1].Status, Is.EqualTo(ChannelStatus.Measuring));
    }

    [Test]
    [Category("SR10")]
    public void A_first_lock_that_outruns_the_sleepers_is_refused_without_a_fault([Values(-2.3, 2.3)] double factor)
    {
        SpeedProfile profile = SpeedProfile.From(0).Hold(2).To(4, 1, 1);

        // For the first 2 m the sensors see unrelated fields. From then on they match at the wrong speed.
        ChannelReading[] readings = Run(
            profile,
            metres => Fasteners(metres, widthMetres: 0.065),
            metres => (TrackField(factor * metres).Front, TrackField(factor * Math.Max(metres, 1 + (metres / 2))).Rear)
        );
        ChannelRuns.ExpectContainment(new Scenario(profile), readings);
        Assert.That(readings.Select(reading => reading.Status), Has.None.EqualTo(ChannelStatus.Measuring));
        Assert.That(readings.Select(reading => reading.Implausible), Is.All.False);
    }

    [Test]
    [Category("SR10")]
    public void The_sleepers_rule_out_a_side_peak_and_not_the_true_speed(
        [Values(2.3, 4, 9)] double speedMps,
        [Values(0.06, 0.12)] double widthMetres,
        [Values(0.95, 1.05, 2.2, 7)] double factor
    )
    {
        var rhythm = new SleeperRhythm(PitchMetres);
        var highpass = new Highpass(3.3, RateHz);
        for (int cycle = 0; cycle < 80; cycle++)
        {
            float[] samples =
            [
                .. Enumerable
                    .Range(100 * cycle, 100)
                    .Select(i => (float)highpass.Filter(Fasteners(speedMps * i / RateHz, widthMetres))),
            ];
            rhythm.Append(samples, usable: true);
        }

        Assert.That(rhythm.RulesOut(Trajectory.Of(4, factor * speedMps, 0)), Is.EqualTo(factor > 2));
    }

    [Test]
    [Category("SR10")]
    public void A_window_counts_until_a_vehicle_at_its_speed_has_crossed_two_pitches()
    {
        var gap = new FastenerGap(PitchMetres);
        double After(int cycles, double? maxMps)
        {
            for (int i = 0; i < cycles; i++)
            {
                gap.Add(maxMps);
            }

            return gap.PassedAtMps();
        }

        double[] found = [After(20, 0.6), After(30, 0.6), After(1, 2), After(14, 0.6), After(14, 0.6)];
        Assert.That(found, Is.EqualTo(new[] { 1.4, 0.6, 2, 2, 1 }).Within(1e-9));
    }

    [TestCase(2.5, 2.5, 0.091, 0.55, 0.6633)]
    [TestCase(2.5, 2.5, 0.4, 0.8323, 0.8160)]
    [TestCase(5, 12, 0.091, 0.6839, 0.3376)]
    [TestCase(5, 12, 0.046, 0.55, 0.3028)]
    [TestCase(2.5, 50, 0.1, 0.6356, 0.2792)]
    [Category("SR03")]
    public void A_start_shows_after_three_centimetres_and_the_age_of_the_field(
        double accelerationMps2,
        double jerkMps3,
        double ageSeconds,
        double speedMps,
        double seconds
    )
    {
        var limits = new VehicleLimits { MaxAccelerationMps2 = accelerationMps2, MaxJerkMps3 = jerkMps3 };
        (double foundMps, double foundSeconds) = new HiddenStart(0.03, ageSeconds).AtLimits(limits);
        Assert.That(new[] { foundMps, foundSeconds }, Is.EqualTo(new[] { speedMps, seconds }).Within(0.001));
    }

    [Test]
    [Category("SR03")]
    public void A_tram_stands_within_2_kmh_until_it_starts_at_its_limits([Values(0, 16.7, 50)] double tractionHz)
    {
        SpeedProfile profile = SpeedProfile.From(0).Hold(3).To(2.5, 4.9, 11.8);
        ChannelReading[] readings = Run(
            profile,
            metres => Fasteners(metres, widthMetres: 0.08),
            TrackField,
            seconds => (Hum(seconds, tractionHz), 0.9 * Hum(seconds, tractionHz)),
            tractionHz,
            Tram
        );
        ChannelRuns.ExpectContainment(new Scenario(profile), readings);
        Assert.That(readings[40..60].Select(ShowsStandstill), Is.All.True);
    }

    [TestCase(3)]
    [TestCase(-5)]
    [TestCase(10)]
    [TestCase(double.PositiveInfinity, Description = "A motor's field, which both sensors see at once")]
    [Category("SR03")]
    public void A_standstill_outlasts_a_long_passing_field_and_ends_with_a_start(double trainMps)
    {
        double Foreign(double seconds) =>
            400
            * Math.Pow(Math.Sin(Math.PI / 2 * Math.Clamp((seconds - 2) / 3, 0, 1)), 2)
            * FieldBench.Waves(Math.Min(Math.Abs(trainMps), 20) * seconds);
        SpeedProfile profile = SpeedProfile.From(0).Hold(15).To(2.5, 2.4, 2.4);
        ChannelReading[] readings = Run(
            profile,
            metres => Fasteners(metres, widthMetres: 0.08),
            TrackField,
            seconds => (Foreign(seconds), 1.1 * Foreign(seconds - (0.488 / trainMps)))
        );
        ChannelRuns.ExpectContainment(new Scenario(profile), readings);
        Assert.That(readings[100..300].Count(ShowsStandstill), Is.AtLeast(195));
        Assert.That(readings[310..].Select(ShowsStandstill), Is.All.False);
    }

    private static bool ShowsStandstill(ChannelReading reading) =>
        reading.Status == ChannelStatus.Standstill && reading.Speed.BoundsMps.Magnitude <= 2 / 3.6;

    private static double Hum(double seconds, double hertz) =>
        (150 + (30 * Math.Sin(2 * seconds))) * Math.Cos(2 * Math.PI * hertz * seconds);

    private static (double Front, double Rear) TrackField(double metres) =>
        (200 * FieldBench.Waves(10 * metres), 200 * FieldBench.Waves(10 * (metres - 0.488)));

    /// <summary>What a coil sees before the high-pass. The vehicle begins half a pitch before fastener 1.</summary>
    private static double Fasteners(double metres, double widthMetres, int? missing = null)
    {
        int nearest = (int)Math.Round((metres / PitchMetres) + 0.5);
        return Enumerable
            .Range(nearest - 1, 3)
            .Where(index => index != missing)
            .Select(index => (metres - ((index - 0.5) * PitchMetres)) / widthMetres)
            .Sum(u => -1000 * u * Math.Exp(-u * u / 2));
    }

    private static ChannelReading[] Run(
        SpeedProfile profile,
        Func<double, double> coil,
        Func<double, (double Front, double Rear)> track,
        Func<double, (double Front, double Rear)>? foreign = null,
        double tractionHz = 16.7,
        VehicleLimits? limits = null
    )
    {
        var channel = new MagneticChannel(
            RateHz,
            new EddySettings(),
            new MagneticSettings { TractionHz = tractionHz },
            limits ?? new VehicleLimits(),
            new Interval(0.55, PitchMetres)
        );
        var cycle = new CycleSamples(RateHz) { Usable = Sensors.All };
        var dice = new Dice(3);
        Highpass[] highpasses = [new(3.3, RateHz), new(3.3, RateHz)];
        var readings = new ChannelReading[(int)(profile.Seconds * CycleSamples.CyclesPerSecond)];
        for (int n = 0; n < readings.Length; n++)
        {
            cycle.Advance();
            for (int i = 0; i < cycle.Count; i++)
            {
                double seconds = (double)((n * cycle.Count) + i) / RateHz;
                double metres = profile.At(seconds).Metres;
                for (int row = 0; row < 2; row++)
                {
                    double change = coil(metres - (0.18 * row)) - coil(-0.18 * row);
                    cycle[row][i] = (float)(highpasses[row].Filter(change) + (25 * dice.Gauss()));
                }

                (double Front, double Rear) own = track(metres);
                (double Front, double Rear) other = foreign?.Invoke(seconds) ?? default;
                cycle[2][i] = (float)(own.Front + other.Front + (3 * dice.Gauss()));
                cycle[3][i] = (float)(own.Rear + other.Rear + (3 * dice.Gauss()));
            }

            readings[n] = channel.Step(cycle);
        }

        return readings;
    }
}
