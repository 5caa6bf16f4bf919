using Odometry.Contracts;

namespace Odometry.ChannelA.Inertial;

/// <summary>The speed and the acceleration that the channel reports, and what the voter must know of them.</summary>
internal readonly record struct ReportedMotion(BoundedSpeed Speed, double AccelerationMps2, InertialReading Inertial);

/// <summary>
/// Channel A's accelerometer from samples to bounds. It works beside the bounds that rest on the vehicle's limits and
/// never narrows those, so the channel can go back to them in any cycle.
/// </summary>
internal sealed class InertialBounds
{
    /// <summary>An impact can clip the accelerometer. For this long, what is left of it still shows a jolt.</summary>
    private const int ClippedCycles = 5;

    /// <summary>The estimate of the acceleration is the mean of this time, which takes out most of the sway.</summary>
    private const double AccelerationSeconds = 0.3;

    private readonly PresentLimits limits;
    private readonly Accelerometer accelerometer;
    private readonly JoltWatch jolts;
    private readonly CarriedTransits transits;
    private readonly CarriedFit fit;
    private readonly AccelerometerCheck check;
    private int unusableCycles = ClippedCycles;
    private double offsetMps2;

    public InertialBounds(
        double sampleRateHz,
        EddySettings eddy,
        InertialSettings settings,
        TrackLimits track,
        PresentLimits limits
    )
    {
        this.limits = limits;
        accelerometer = new Accelerometer(sampleRateHz, settings, track);
        jolts = new JoltWatch(limits);
        transits = new CarriedTransits(accelerometer, eddy, settings);
        fit = new CarriedFit(eddy, settings);
        check = new AccelerometerCheck(fit, settings);
    }

    /// <summary>Takes in the cycle's samples. It comes first, so that a jolt has raised the limits in time.</summary>
    /// <param name="samples">The cycle.</param>
    /// <param name="speedMps">The channel's bounds at its beginning.</param>
    public void BeginCycle(CycleSamples samples, Interval speedMps)
    {
        double readingMps2 = accelerometer.MeanMps2(samples);
        bool believable = double.IsFinite(readingMps2) && !check.Blamed;
        bool inRange = Math.Abs(readingMps2) <= PresentLimits.HardestJoltMps2;
        bool usable = believable && inRange && samples.UsableAccelerometers.HasFlag(Sensors.AccelerometerA);
        unusableCycles = usable ? 0 : Math.Min(unusableCycles + 1, ClippedCycles);
        bool showsJolts = believable && unusableCycles < ClippedCycles && samples.SampleGapSeconds == 0;
        jolts.Step(showsJolts ? readingMps2 : null, offsetMps2);
        if (usable && samples.SampleGapSeconds == 0)
        {
            accelerometer.Append(readingMps2, samples.Comparison.DifferenceMps, speedMps);
            transits.Advance();
        }
        else
        {
            accelerometer.Break();
            transits.Clear();
        }
    }

    /// <summary>Chooses the bounds to report.</summary>
    /// <param name="samples">The cycle.</param>
    /// <param name="accepted">The transits that the channel has accepted in it.</param>
    /// <param name="byLimits">The channel's result without an accelerometer.</param>
    public ReportedMotion EndCycle(CycleSamples samples, ReadOnlySpan<Transit> accepted, ReportedMotion byLimits)
    {
        foreach (Transit transit in accepted)
        {
            transits.Add(transit, samples.EndSeconds);
        }

        CarriedSpeed? carried = fit.Speed(transits.NewestFirst);
        check.Step(transits.NewestFirst, carried, samples.Comparison.Agreement);
        InertialStatus status = Status(carried, byLimits.Speed.BoundsMps);
        var reading = new InertialReading(status)
        {
            MaxAccelerationMps2 = limits.MaxAccelerationMps2,
            MeanAccelerationMps2 = status is InertialStatus.Carrying or InertialStatus.Learning
                ? MeanAcceleration()
                : null,
            StepShare = samples.Comparison.Agreement == Agreement.Agree ? check.WorstShare : null,
        };
        return (status, carried) switch
        {
            (InertialStatus.Carrying, { } speed) => Carry(speed, byLimits.Speed.BoundsMps, reading),
            (InertialStatus.Contradicted, _) => new(CoverBoth(byLimits.Speed), byLimits.AccelerationMps2, reading),
            _ => byLimits with { Inertial = reading },
        };
    }

    /// <summary>The one place that decides the status.</summary>
    private InertialStatus Status(CarriedSpeed? carried, Interval byLimitsMps)
    {
        if (check.Blamed)
        {
            return InertialStatus.Failed;
        }

        if (unusableCycles > 0)
        {
            return InertialStatus.Absent;
        }

        if (check.Contradicted)
        {
            return InertialStatus.Contradicted;
        }

        return carried?.BoundsMps.Width < byLimitsMps.Width ? InertialStatus.Carrying : InertialStatus.Learning;
    }

    private ReportedMotion Carry(CarriedSpeed carried, Interval byLimitsMps, InertialReading reading)
    {
        offsetMps2 = carried.OffsetMps2.Middle;
        double seconds = Math.Min(AccelerationSeconds, accelerometer.KnownSeconds);
        return new ReportedMotion(
            new BoundedSpeed(carried.BoundsMps.Middle, carried.BoundsMps),
            (accelerometer.Since(seconds).GainedMps / seconds) - offsetMps2,
            reading with
            {
                WithoutAccelerometerMps = byLimitsMps,
                DiscrepancyMps = carried.DifferenceMps,
                GainedMps = carried.GainedMps,
            }
        );
    }

    private Interval? MeanAcceleration() =>
        accelerometer.KnownSeconds >= 1 ? fit.MeanAcceleration(transits.NewestFirst, accelerometer.Since(1)) : null;

    /// <summary>Either the newest transits are right, or the accelerometer with those from before them.</summary>
    private BoundedSpeed CoverBoth(BoundedSpeed byLimits)
    {
        ReadOnlySpan<CarriedTransit> all = transits.NewestFirst;
        CarriedSpeed? undisputed = fit.Speed(all[check.DisputedCount..]) ?? fit.Speed(all);
        Interval otherMps = undisputed?.BoundsMps.Within(limits.SpeedRange) ?? byLimits.BoundsMps;
        return new BoundedSpeed(byLimits.EstimateMps, byLimits.BoundsMps.Hull(otherMps));
    }
}
