using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>Short synthetic runs through the whole unit, with accelerometers.</summary>
[Parallelizable(ParallelScope.Children)]
public class SixSensorTests
{
    private static readonly Scenario Braking = Six(SpeedProfile.From(25).Hold(7).To(8, 1.8, 1.5).Hold(3));

    [Test]
    [Category("SR30")]
    public void A_healthy_run_with_quiet_coils_keeps_both_tolerances_with_its_bounds()
    {
        Verdict verdict = Healthy(
            Braking with
            {
                Sensors = new() { CoilDecorrelation = 0.03, CoilNoise = 1e-4 },
            }
        ).Verdict;
        Assert.That(verdict.Tally.NarrowAtAnySpeed.Percent, Is.GreaterThan(95));
        Assert.That(verdict.BoundsOverMetres, Is.Zero);
    }

    [Test]
    [Category("SR32")]
    public void A_track_brake_is_followed() => Healthy(Six(SpeedProfile.From(15).Hold(6).To(0, 4, 15, 22).Hold(3)));

    [Test]
    [Category("SR32")]
    public void A_shunting_impact_is_followed([Values(0, 3)] double fromMps) =>
        Healthy(Six(SpeedProfile.From(fromMps).Hold(8).To(1.5, 12, 600).Hold(4)));

    [Test]
    [Category("SR34")]
    public void A_vehicle_that_rolls_away_has_its_direction_within_a_metre([Values(-1, 1)] double speedMps) =>
        Assert.That(
            Healthy(Six(SpeedProfile.From(0).Hold(10).To(speedMps, 0.2).Hold(3))).Verdict.Tally.DirectionAfterMetres,
            Is.InRange(0.01, 1)
        );

    [Test]
    [Category("SR35")]
    public void A_step_of_the_clock_is_the_safe_state_without_a_host_clock([Values(-0.1, 0.1)] double share)
    {
        var trial = new Trial(Braking with { Faults = [new(FaultKind.WrongClock, 0, 6, share)] }, hostClock: false);
        Assert.That(
            (trial.Verdict.FirstHazard, trial.Raised.HasFlag(Faults.SampleClock)),
            Is.EqualTo(((string?)null, true))
        );
        Assert.That(trial.Verdict.SafeAtSeconds, Is.InRange(6, 9));
    }

    [Test]
    [Category("SR31")]
    public void A_faulty_accelerometer_is_reported_and_the_unit_stays_valid(
        [Values("Dead", "Stuck", "Saturated", "Offset", "MisScaled", "Reversed")] string kind,
        [Values(CycleSamples.RowOfAccelerometerA, CycleSamples.RowOfAccelerometerB)] int row
    )
    {
        var trial = new Trial(Braking with { Faults = [new(Enum.Parse<FaultKind>(kind), row, 6)] });
        Assert.That((trial.Verdict.FirstHazard, trial.Verdict.Tally.Valid.Percent), Is.EqualTo(((string?)null, 100.0)));
        Assert.That(trial.ExtendedRaised, Is.Not.EqualTo(ExtendedFaults.None));
        Assert.That(
            trial.ExtendedRaised.ToString(),
            Does.Not.Contain(row == CycleSamples.RowOfAccelerometerA ? "AccelerometerB" : "AccelerometerA")
        );
    }

    [Test]
    [Category("SR30")]
    public void One_accelerometer_alone_carries_its_channel([Values] bool inA)
    {
        InertialSettings one = Braking.Configuration.Inertial! with
        {
            Fitted = inA ? Sensors.AccelerometerA : Sensors.AccelerometerB,
        };
        List<OdometryReport> reports = [];
        Healthy(Braking with { Told = Braking.Configuration with { Inertial = one } }, reports.Add);
        OdometryReport last = reports[^1];

        // In some cycles the bounds from the vehicle's limits are the narrower ones.
        int carried = reports.Count(report =>
            (inA ? report.ChannelA : report.ChannelB).Inertial.Status == InertialStatus.Carrying
        );
        Assert.That(carried, Is.GreaterThan(reports.Count / 4));
        Assert.That((inA ? last.ChannelB : last.ChannelA).Inertial.Status, Is.EqualTo(InertialStatus.Absent));
    }

    [Test]
    [Category("SR31")]
    public void One_absurd_sample_leaves_the_unit_valid_and_its_bounds_sensible(
        [Values(float.MaxValue, -1e6f, float.PositiveInfinity)] float value,
        [Values(CycleSamples.RowOfAccelerometerA, CycleSamples.RowOfAccelerometerB)] int row
    )
    {
        Scenario run = Six(SpeedProfile.From(20).Hold(12));
        float[] samples = Samples(run);
        samples[(6 * 6 * run.SampleRateHz) + row] = value;
        var verdict = new Verdict();
        double widestMps = 0;
        double widestMps2 = 0;
        new OdometryUnit(run.Configuration, run.SampleRateHz).Feed(samples, report =>
        {
            verdict.Add(report, run.TruthAt(report.TimeSeconds));
            widestMps = Math.Max(widestMps, report.Valid ? report.Speed.BoundsMps.Width : 0);
            widestMps2 = Math.Max(widestMps2, report.Valid ? report.AccelerationBoundsMps2.Width : 0);
        });
        Assert.That((verdict.FirstHazard, verdict.FirstChannelMiss), Is.EqualTo(((string?)null, (string?)null)));
        Assert.That(verdict.Tally.Valid.Percent, Is.EqualTo(100));
        Assert.That(new[] { widestMps, widestMps2 }, Is.All.LessThan(30));
    }

    [Test]
    [Category("SR20")]
    public void A_stop_a_start_and_a_crawl_allocate_nothing()
    {
        Scenario run = Six(SpeedProfile.From(6).Hold(4).To(0, 2, 2).Hold(5).To(1, 0.5).Hold(4).To(6, 2, 2));
        float[] samples = Samples(run);
        Action<OdometryReport> ignore = _ => { };

        // The first unit runs every static constructor.
        new OdometryUnit(run.Configuration, run.SampleRateHz).Feed(samples, ignore);
        var unit = new OdometryUnit(run.Configuration, run.SampleRateHz);
        long before = GC.GetAllocatedBytesForCurrentThread();
        unit.Feed(samples, ignore);
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
    }

    private static Scenario Six(SpeedProfile profile) => new Scenario(profile).WithAccelerometers();

    private static float[] Samples(Scenario scenario)
    {
        using var recording = new SimulatedRecording(scenario);
        float[] samples = new float[6 * scenario.Frames];
        recording.Read(samples);
        return samples;
    }

    private static Trial Healthy(Scenario scenario, Action<OdometryReport>? onReport = null)
    {
        var trial = new Trial(scenario, onReport);
        Verdict verdict = trial.Verdict;
        Assert.That(
            (verdict.FirstHazard, verdict.FirstChannelMiss, trial.FalseAlarmNames, verdict.Tally.Valid.Percent),
            Is.EqualTo(((string?)null, (string?)null, "", 100.0))
        );
        return trial;
    }
}
