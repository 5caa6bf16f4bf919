using Odometry.ChannelB.Standstill;
using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>Turns a standstill into observations of zero speed, from which the offset is learnt.</summary>
internal sealed class StandstillObserver(Observations observations)
{
    private const int EveryCycles = (int)(Observations.SwaySeconds * CycleSamples.CyclesPerSecond);

    /// <summary>A start shows late in the field, so a moment counts only once the stop has lasted 0.5 s more.</summary>
    private const int DelayCycles = 10;

    /// <summary>
    /// The noise of one observation, for each metre of creep that the standstill allows for. A line of any length then
    /// covers the 0.03 m that ordinary track can hide. Beyond that it is an empirical margin; see docs/bounds.md.
    /// </summary>
    private const double SigmaPerCreepMetre = 0.15;

    /// <summary>The newest cycles of the standstill, which no observation has covered yet; null in motion.</summary>
    private int? uncoveredCycles;

    public void Step(double nowSeconds, LowSpeedMethod lowSpeed, Interval? carriedMps)
    {
        // Beside a foreign field a start can stay hidden for a metre, so there the accelerometer must consent.
        bool consents = carriedMps is Interval bounds && bounds.Contains(0);
        bool proven = lowSpeed.Standstill == StandstillState.Proven;
        if (!proven && !(lowSpeed.Standstill == StandstillState.InPlace && consents))
        {
            uncoveredCycles = null;
            return;
        }

        // A standstill is proven only after the field has been steady for a time, and that time belongs to it.
        int steadyCycles = proven ? (int)Math.Round(lowSpeed.SteadySeconds * CycleSamples.CyclesPerSecond) : 0;
        int cycles = uncoveredCycles + 1 ?? steadyCycles;
        for (; cycles >= DelayCycles + EveryCycles; cycles -= EveryCycles)
        {
            double ageSeconds = (cycles - EveryCycles) * CycleSamples.CycleSeconds;
            observations.AddStandstill(ageSeconds, SigmaPerCreepMetre * lowSpeed.CreepMetres, nowSeconds);
        }

        uncoveredCycles = cycles;
    }
}
