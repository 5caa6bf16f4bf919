using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Sleepers;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

public class MagneticChannelTests
{
    private static readonly Interval Pitch = new(0.55, 0.7);

    [TestCaseSource(typeof(ChannelRuns), nameof(ChannelRuns.Names))]
    [Category("SR10")]
    public void The_bounds_hold_the_truth_and_no_standstill_is_claimed_above_2_kmh(string run)
    {
        Scenario scenario = ChannelRuns.ByName[run];
        ChannelReading[] readings = Read(scenario);
        ChannelRuns.ExpectContainment(run, readings);
        Assert.That(
            readings.Where(
                (reading, i) =>
                    reading.Status == ChannelStatus.Standstill
                    && Math.Abs(scenario.TruthAt(0.05 * (i + 1)).SpeedMps) > 2 / 3.6
            ),
            Is.Empty
        );
    }

    [TestCase("a launch and a stop", 4.5)]
    [TestCase("b reverse through a turnout", 6)]
    [TestCase("c top speed", 1.25)]
    [TestCase("e track circuit", 3)]
    [TestCase("h stop on one coil", 4.5)]
    [TestCase("j stop without coils", 2.5)]
    public void The_lock_measures_for_most_of_the_time_in_motion(string run, double leastSeconds) =>
        Assert.That(
            0.05 * Read(ChannelRuns.ByName[run]).Count(reading => reading.Status == ChannelStatus.Measuring),
            Is.AtLeast(leastSeconds)
        );

    [TestCase("a launch and a stop")]
    [TestCase("h stop on one coil")]
    [TestCase("j stop without coils")]
    [Category("SR03")]
    public void A_stop_is_a_standstill_for_the_last_second_with_bounds_within_2_kmh(string run)
    {
        ChannelReading[] last = Read(ChannelRuns.ByName[run])[^20..];
        Assert.That(last.Select(reading => reading.Status), Is.All.EqualTo(ChannelStatus.Standstill));
        Assert.That(last.Select(reading => reading.Speed.BoundsMps.Magnitude), Is.All.AtMost(2 / 3.6));
    }

    [Test]
    public void The_sleepers_carry_the_speed_for_over_three_seconds_after_a_magnetometer_dies() =>
        Assert.That(
            0.05
                * Read(ChannelRuns.ByName["i stop without magnetometers"])[50..]
                    .Count(reading => reading.Status == ChannelStatus.Coarse),
            Is.GreaterThan(3)
        );

    [Test]
    public void Swapped_sensors_are_implausible_and_a_clean_run_is_not()
    {
        Assert.That(Read(ChannelRuns.ByName["f lost samples and a swap"])[60..].Any(reading => reading.Implausible));
        Assert.That(Read(ChannelRuns.ByName["a launch and a stop"]).Where(reading => reading.Implausible), Is.Empty);
    }

    [Test]
    [Category("SR12")]
    public void A_sample_gap_ends_the_lock_and_its_longest_distance_goes_into_the_upper_bound_of_a_run_forwards()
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
