using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// Checks each accelerometer and then the two together, before the channels see a cycle. It also keeps what the
/// channels have found, and so knows the whole second word of faults.
/// </summary>
internal sealed class AccelerometerDiagnostics
{
    /// <summary>Above a walking pace, the track shakes the vehicle.</summary>
    private const double ShakingMps = 1.5;

    /// <summary>Within the 2 km/h of a standstill, it does not.</summary>
    private const double StandingMps = 0.56;

    private readonly double mps2PerUnit;
    private readonly Input a;
    private readonly Input b;
    private readonly AccelerometerComparator comparator;
    private bool disagree;
    private bool moving;
    private bool standing;

    public AccelerometerDiagnostics(InertialSettings settings, VehicleLimits vehicle)
    {
        mps2PerUnit = settings.Mps2PerUnit;
        double serviceMps2 = vehicle.MaxAccelerationMps2 + settings.MaxOffsetMps2;
        a = new Input(CycleSamples.RowOfAccelerometerA, AccelerometerFaults.OfA, settings.Fitted, serviceMps2);
        b = new Input(CycleSamples.RowOfAccelerometerB, AccelerometerFaults.OfB, settings.Fitted, serviceMps2);
        comparator = new AccelerometerComparator(settings);
    }

    /// <summary>The active faults, without those that follow from another.</summary>
    public ExtendedFaults Faults =>
        FaultCatalogue.RootCauses(
            a.Faults | b.Faults | (disagree ? ExtendedFaults.AccelerometersDisagree : ExtendedFaults.None)
        );

    /// <summary>
    /// Sets <see cref="CycleSamples.UsableAccelerometers"/> and <see cref="CycleSamples.Comparison"/>. The rail sensors
    /// must have been screened.
    /// </summary>
    public void Screen(CycleSamples samples)
    {
        AccelerometerView? viewA = a.Fitted ? AccelerometerView.Of(samples[a.Row], mps2PerUnit) : null;
        AccelerometerView? viewB = b.Fitted ? AccelerometerView.Of(samples[b.Row], mps2PerUnit) : null;

        // Each is held against the other only if that was usable in the cycle before, so the order does not matter.
        AccelerometerView? partnerOfA = b.Usable ? viewB : null;
        AccelerometerView? partnerOfB = a.Usable ? viewA : null;
        a.Check(samples, viewA, partnerOfA, moving, standing);
        b.Check(samples, viewB, partnerOfB, moving, standing);

        samples.UsableAccelerometers =
            (a.Usable ? Sensors.AccelerometerA : Sensors.None) | (b.Usable ? Sensors.AccelerometerB : Sensors.None);
        samples.Comparison = comparator.Step(
            a.Usable ? viewA?.Mean : null,
            b.Usable ? viewB?.Mean : null,
            samples.SampleGapSeconds
        );

        // Each channel soon learns a new offset, but the accelerometer that has slipped must still be inspected.
        disagree |= samples.Comparison.Agreement == Agreement.Disagree;
    }

    /// <summary>
    /// Takes in the result of the cycle. It shows in <see cref="Faults"/> at once, and acts in the next.
    /// </summary>
    public void Learn(InertialStatus inA, InertialStatus inB, Interval? validSpeedMps)
    {
        a.FailedInChannel |= inA == InertialStatus.Failed;
        b.FailedInChannel |= inB == InertialStatus.Failed;
        moving = validSpeedMps is Interval speed && !speed.Overlaps(Interval.Around(0, ShakingMps));
        standing = validSpeedMps is { Min: >= -StandingMps, Max: <= StandingMps };
    }

    /// <summary>One of the two accelerometer inputs.</summary>
    private sealed class Input(int row, AccelerometerFaults flags, Sensors fitted, double serviceMps2)
    {
        private readonly AccelerometerMonitors monitors = new(flags, serviceMps2);

        public int Row => row;

        public bool Fitted { get; } = (fitted & CycleSamples.SensorAt(row)) != Sensors.None;

        /// <summary>Its channel has found it offset, mis-scaled or reversed. That holds until a restart.</summary>
        public bool FailedInChannel { get; set; }

        public bool Usable => monitors.Usable && !FailedInChannel;

        public ExtendedFaults Faults => monitors.Faults | (FailedInChannel ? flags.Implausible : ExtendedFaults.None);

        public void Check(
            CycleSamples samples,
            AccelerometerView? view,
            AccelerometerView? partner,
            bool moving,
            bool standing
        )
        {
            if (view is AccelerometerView whole)
            {
                monitors.Step(samples[row], whole, partner, moving, standing);
            }
            else if (Fitted)
            {
                monitors.StepWithoutSamples(othersDeliver: samples.Usable != Sensors.None);
            }
        }
    }
}
