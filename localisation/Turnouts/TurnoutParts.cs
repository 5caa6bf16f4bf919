namespace Odometry.Localisation.Turnouts;

/// <summary>
/// Reads a turnout without any reference from the order of its parts (Geistler 3.1, 4.4.3). The blades show over a
/// long, weak stretch; the crossing is short and stronger, and a frog is far stronger than a check rail.
/// </summary>
internal static class TurnoutParts
{
    /// <summary>
    /// The crossing's power over the blades' is above the first for a frog, and below the second for a check rail.
    /// </summary>
    private const double FrogRatio = 7;
    private const double CheckRailRatio = 3;

    /// <summary>One end must have this many times the power of the other to be called the crossing.</summary>
    private const double OrderRatio = 1.5;

    // A turnout is 15 to 60 m long.
    private const int LeastBlocks = 20;
    private const int MostBlocks = 80;

    /// <summary>
    /// Tells the parts from the power of each block. A turnout is calm in its middle.
    /// </summary>
    public static (bool? Facing, CrossingPart Part) Identify(ReadOnlySpan<double> powers)
    {
        if (powers.Length is < LeastBlocks or > MostBlocks)
        {
            return (null, CrossingPart.Unclear);
        }

        double first = Sum(powers[..(powers.Length / 2)]);
        double second = Sum(powers[(powers.Length / 2)..]);
        double ratio = Math.Max(first / second, second / first);
        return ratio < OrderRatio
            ? (null, CrossingPart.Unclear)
            : (
                second > first,
                ratio > FrogRatio ? CrossingPart.Frog
                : ratio < CheckRailRatio ? CrossingPart.CheckRail
                : CrossingPart.Unclear
            );
    }

    /// <summary>The power beyond that of the fasteners.</summary>
    private static double Sum(ReadOnlySpan<double> powers) =>
        Math.Max(1, System.Numerics.Tensors.TensorPrimitives.Sum(powers) - powers.Length);
}
