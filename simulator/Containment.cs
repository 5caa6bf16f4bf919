using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>Holds a run of speed intervals and distance counters against the truth, between every two cycles.</summary>
internal sealed class Containment
{
    private const double Rounding = 1e-6;

    private double mostAbove = double.MinValue;
    private double mostBelow = double.MaxValue;

    /// <summary>What this cycle asserts that is untrue, or null.</summary>
    public string? Check(BoundedSpeed speed, DistanceCounters distance, Kinematics truth)
    {
        // The upper counter may lose on the truth by no more than the resolution, from whichever earlier cycle; the
        // lower one likewise.
        double above = distance.MaxMetres - truth.Metres;
        double below = distance.MinMetres - truth.Metres;
        mostAbove = Math.Max(mostAbove, above);
        mostBelow = Math.Min(mostBelow, below);
        return !speed.BoundsMps.Widened(Rounding).Contains(truth.SpeedMps) ? "speed outside its interval"
            : Math.Max(mostAbove - above, below - mostBelow) > distance.ResolutionMetres + Rounding
                ? "distance outside its interval"
            : null;
    }
}
