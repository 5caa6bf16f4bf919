using Odometry.Contracts;
using Odometry.Diagnostics;

namespace Odometry.Unit;

/// <summary>The signal monitors behind a guard. Once they have thrown, nothing vouches for any sensor again.</summary>
internal sealed class GuardedMonitors(SignalDiagnostics monitors, AccelerometerDiagnostics? accelerometers)
{
    public bool Failed { get; private set; }

    public double ClockError => monitors.ClockError;

    public bool ClockJumped => monitors.ClockJumped;

    public void RelyOnHostClock() => monitors.RelyOnHostClock();

    public Faults Screen(CycleSamples samples)
    {
        try
        {
            if (!Failed)
            {
                Faults faults = monitors.Screen(samples);
                accelerometers?.Screen(samples);
                return faults;
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Failed = true;
        }

        samples.Usable = Sensors.None;
        samples.UsableAccelerometers = Sensors.None;
        samples.Comparison = default;
        samples.SampleGapSeconds = 0;
        return Faults.InternalError;
    }
}
