using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Sleepers;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

public class MagneticChannelTests
{
    private const string Figures = "tests/channel-b/figures.txt";

    private static readonly Interval Pitch = new(0.55, 0.7);

    [TestCaseSource(typeof(ChannelRuns), nameof(ChannelRuns.Names))]
    [Category("SR10")]
    public void The_bounds_hold_the_truth_and_are_those_on_record(string run)
    {
        Scenario scenario = ChannelRuns.ByName[run];
        ChannelReading[] readings = Read(scenario);
        ChannelRuns.ExpectContainment(run, readings);
        ChannelRuns.ExpectFigures(Figures, run, readings);
        Assert.That(
            readings.Where(
                (reading, i) =>
                    reading.Status == ChannelStatus.Standstill
                    && Math.Abs(scenario.TruthAt(0.05 * (i + 1)).SpeedMps) > 2 / 3.6
            ),
            Is.Empty
        );
    }

    [Test]
    [Category("SR12")]
    public void A_splice_ends_the_lock_and_its_longest_way_goes_into_the_upper_bound_of_a_run_forwards()
    {
        ChannelReading[] readings = Read(
            ChannelRuns.Plain with
            {
                Profile = SpeedProfile.From(15).Hold(1.6),
                Faults = [new(FaultKind.LostSamples, 0, 1.52)],
            }
        );
        (ChannelReading before, ChannelReading after) = (readings[29], readings[30]);
        Assert.That((before.Status, after.Status), Is.EqualTo((ChannelStatus.Measuring, ChannelStatus.Predicting)));
        Assert.That(
            after.Distance.MaxMetres - before.Distance.MaxMetres,
            Is.GreaterThanOrEqualTo((0.5 * after.Speed.BoundsMps.Max) + (0.05 * 15))
        );
    }

    [Test]
    public void The_sleeper_method_alone_gives_the_frequency_times_the_middle_pitch()
    {
        MethodReading[] readings =
        [
            .. ChannelRuns
                .Cycles("b reverse through a turnout")[..40]
                .Select(new SleeperMeter(2000, new EddySettings(), new VehicleLimits(), Pitch).Measure),
        ];
        Assert.That(
            readings[25..32].Select(reading => reading.SpeedMps),
            Is.All.InRange(12 * 0.625 / 0.7, 12 * 0.625 / 0.55)
        );
        ChannelRuns.ExpectFigures(
            Figures,
            "measure sleeper",
            [readings.Sum(reading => reading.SpeedMps), readings.Sum(reading => reading.Quality)]
        );
    }

    [Test]
    public void The_magnetic_method_alone_gives_the_signed_speed()
    {
        MethodReading[] readings =
        [
            .. ChannelRuns
                .Cycles("b reverse through a turnout")[..30]
                .Select(new FieldMeter(2000, new MagneticSettings(), new VehicleLimits()).Measure),
        ];
        Assert.That(readings[22..].Select(reading => reading.SpeedMps), Is.All.EqualTo(-12).Within(3).Percent);
        ChannelRuns.ExpectFigures(
            Figures,
            "measure magnetic",
            [readings.Sum(reading => reading.SpeedMps), readings.Sum(reading => reading.Quality)]
        );
    }

    [Test]
    public void A_car_past_a_slow_and_spiky_sensor_pair_is_timed_by_plain_correlation([Values(9, -14)] double speed)
    {
        var meter = new FieldMeter(
            200,
            new MagneticSettings(0.5) { TractionHz = 0 },
            new VehicleLimits { MaxSpeedKmh = 120 }
        );
        (CycleSamples cycle, Dice dice) = (new CycleSamples(200) { Usable = Sensors.Magnetometers }, new Dice(4));
        List<MethodReading> readings = [];
        for (int n = 0; n < 1200; n += 10)
        {
            cycle.Advance();
            for (int i = 0; i < 20; i++)
            {
                double x = (speed * (((n + (i % 10)) / 200.0) - 3.5)) - (0.5 * (i / 10));
                cycle[2 + (i / 10)][i % 10] = (float)(
                    500 + (200 * x * Math.Exp(-x * x / 8)) + dice.Gauss() + ((n + i) % 173 == 50 ? 4000 : 0)
                );
            }

            readings.Add(meter.Measure(cycle));
        }

        Assert.That(readings[..40], Is.All.EqualTo(default(MethodReading)));
        Assert.That(readings.MaxBy(reading => reading.Quality).SpeedMps, Is.EqualTo(speed).Within(5).Percent);
        ChannelRuns.ExpectFigures(
            Figures,
            $"measure car {speed}",
            [readings.Sum(reading => reading.SpeedMps), readings.Sum(reading => reading.Quality)]
        );
    }

    private static ChannelReading[] Read(Scenario scenario) =>
        [
            .. ChannelRuns
                .Cycles(scenario)
                .Select(
                    new MagneticChannel(
                        scenario.SampleRateHz,
                        scenario.Configuration.Eddy,
                        scenario.Configuration.Magnetic,
                        scenario.Configuration.Vehicle,
                        Pitch
                    ).Step
                ),
        ];
}
