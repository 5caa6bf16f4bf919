using System.Numerics;

namespace Odometry.Simulator.Conditions;

/// <summary>
/// The ringing of the sensors' bracket after the wheel has struck a joint. It changes the height of both coils at once,
/// so it has no transit time.
/// </summary>
internal sealed class JointShocks(JointedRail rail, Scenario scenario)
{
    /// <summary>The blow grows with the speed up to here. A faster wheel flies over the dip.</summary>
    private const double FullBlowMps = 25;

    /// <summary>The wheel runs this far ahead of the front sensors.</summary>
    private const double WheelAheadMetres = 0.9;

    /// <summary>The floor's speed along the track for a strength of 1; one of 9 at 60 Hz gives 1.7 m/s².</summary>
    private const double FloorMps = 5e-4;

    /// <summary>Far below the ADC's step. Ending here keeps the ringing out of the slow denormal range.</summary>
    private const double Silent = 1e-9;

    private readonly Complex turn = Complex.Exp(
        new Complex(-1 / rail.DecaySeconds, Math.Tau * rail.RingHz) / scenario.SampleRateHz
    );
    private Complex ringing;
    private double? railUnderWheel;

    /// <summary>The fishplates, which the sensors pass like any other steel.</summary>
    public static IEnumerable<RailPart> Fishplates(JointedRail rail, double fromMetres, double toMetres) =>
        Enumerable
            .Range(0, (int)(rail.Where.LengthMetres / rail.RailMetres) + 1)
            .Select(joint => new RailPart(rail.Where.FromMetres + (joint * rail.RailMetres), Strength: 2))
            .Where(part => part.Metres > fromMetres && part.Metres < toMetres);

    /// <summary>What the next sample adds to the front coil, in full scales, and to the floor's acceleration.</summary>
    public (double Coil, double FloorMps2) Next(Kinematics state)
    {
        double before = ringing.Imaginary;
        ringing = Math.Abs(ringing.Real) + Math.Abs(before) < Silent ? Complex.Zero : ringing * turn;
        double along = state.Metres + WheelAheadMetres - rail.Where.FromMetres;
        double now = Math.Floor(Math.Clamp(along, -rail.RailMetres, rail.Where.LengthMetres) / rail.RailMetres);
        if (railUnderWheel is double last && last != now)
        {
            ringing += rail.Strength * Math.Min(1, Math.Abs(state.SpeedMps) / FullBlowMps);
        }

        railUnderWheel = now;
        return (
            scenario.Sensors.CoilLevel * ringing.Imaginary,
            FloorMps * (ringing.Imaginary - before) * scenario.SampleRateHz
        );
    }
}
