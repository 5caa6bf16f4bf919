using Odometry.Contracts;
using Odometry.Localisation.Odometers;
using Odometry.Unit;

namespace Odometry.Host.Positioning;

/// <summary>Gives a wheel monitor the count of pulses at the end of each cycle.</summary>
internal sealed class WheelWatch(UnitConfiguration configuration)
{
    private readonly WheelMonitor? monitor = configuration.MetresPerPulse is double metres ? new(metres) : null;
    private AuxSample? last;

    public void AddAux(AuxSample sample) => last = sample;

    public WheelState Step(OdometryReport report) => monitor?.Step(PulsesAt(report), report) ?? WheelState.Unknown;

    /// <summary>
    /// The last count, carried on to the end of the cycle at the unit's speed; null if it is too old.
    /// </summary>
    private double? PulsesAt(OdometryReport report)
    {
        double? age = report.TimeSeconds - last?.Seconds;
        return age < Positioner.AuxSeconds
            ? last?.WheelPulses + (age * report.Speed.EstimateMps / configuration.MetresPerPulse)
            : null;
    }
}
