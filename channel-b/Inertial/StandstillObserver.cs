using Odometry.ChannelB.Standstill;
using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>Turns a standstill into observations of zero speed, from which the offset is learnt.</summary>
internal sealed class StandstillObserver(InertialRecord record, Observations observations)
{
    private const int EveryCycles = (int)(Observations.SwaySeconds * CycleSamples.CyclesPerSecond);

    /// <summary>A start shows late in the field, so a moment counts only once the stop has lasted 0.5 s more.</summary>
    private const int DelayCycles = 10;

    /// <summary>
    /// The noise of one observation, for each metre of creep that the standstill allows for. It lets a line of any
    /// length cover a creep of that distance at its newest end; docs/bounds.md has the comparison.
    /// </summary>
    private const double SigmaPerCreepMetre = 0.15;

    private int stoodCycles;

    /// <summary>Whether an observation was made in this cycle.</summary>
    public bool Step(double nowSeconds, StandstillState state, double creepMetres, Interval? carriedMps)
    {
        // Beside a foreign field a start can stay hidden for a metre, so there the accelerometer must consent.
        bool consents = carriedMps is Interval bounds && bounds.Contains(0);
        bool stands = state == StandstillState.Proven || (state == StandstillState.InPlace && consents);
        stoodCycles = stands ? stoodCycles + 1 : 0;
        if (stoodCycles < DelayCycles + EveryCycles)
        {
            return false;
        }

        stoodCycles = DelayCycles;
        double age = (DelayCycles + (EveryCycles / 2.0)) * CycleSamples.CycleSeconds;
        record.MarkStanding(DelayCycles, EveryCycles);
        observations.AddStandstill(nowSeconds - age, SigmaPerCreepMetre * creepMetres, nowSeconds);
        return true;
    }
}
