namespace Odometry.Simulator.Conditions;

/// <summary>What a scenario's bridges and curves do at each place.</summary>
internal sealed class Structures(Scenario scenario)
{
    /// <summary>A bridge's steel comes into view within this length.</summary>
    private const double AbutmentMetres = 2;

    /// <summary>The sway builds up along a transition curve of this length.</summary>
    private const double TransitionMetres = 15;

    private readonly SteelBridge[] bridges = [.. scenario.Bridges];
    private readonly Curve[] curves = [.. scenario.Curves];

    /// <summary>1 away from bridges.</summary>
    public double Gain(double metres)
    {
        double gain = 1;
        foreach (SteelBridge bridge in bridges)
        {
            gain = Math.Max(gain, 1 + ((bridge.Gain - 1) * Inside(bridge.Where, metres, AbutmentMetres)));
        }

        return gain;
    }

    /// <summary>0 on straight track.</summary>
    public double Clutter(double metres)
    {
        double clutter = 0;
        foreach (Curve curve in curves)
        {
            clutter = Math.Max(clutter, curve.Clutter * Inside(curve.Where, metres, TransitionMetres));
        }

        return clutter;
    }

    private static double Inside(Stretch stretch, double metres, double edgeMetres) =>
        SpatialSignal.Ramp(Math.Min(metres - stretch.FromMetres, stretch.ToMetres - metres) / edgeMetres);
}
