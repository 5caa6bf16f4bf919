using Odometry.Contracts;
using Odometry.Localisation.Odometers;
using Odometry.Unit;

namespace Odometry.Host.Positioning;

/// <summary>Gives a wheel monitor the count of pulses at the end of each cycle.</summary>
internal sealed class WheelWatch(UnitConfiguration configuration, IEnumerable<AuxSample> samples) : IDisposable
{
    private readonly Timeline<AuxSample> timeline = new(samples, sample => sample.Seconds);
    private readonly WheelMonitor monitor = new(configuration.MetresPerPulse ?? double.NaN);
    private AuxSample last = new(double.NaN, double.NaN, double.NaN);

    public WheelState Step(OdometryReport report)
    {
        last = timeline.Until(report.TimeSeconds).LastOrDefault(last);
        double age = report.TimeSeconds - last.Seconds;
        return monitor.Step(
            age < Positioner.AuxSeconds
                ? last.WheelPulses + (age * report.Speed.EstimateMps / configuration.MetresPerPulse ?? double.NaN)
                : double.NaN,
            report
        );
    }

    public void Dispose() => timeline.Dispose();
}
