namespace Odometry.Cli.Installation;

/// <summary>A row of the tables by speed. A delay changes sign with the direction, so each has its own bands.</summary>
internal readonly record struct SpeedBand(int FromKmh, int ToKmh, bool Backwards)
{
    private static readonly int[] EdgesKmh = [10, 20, 40, 80, 120, 160, 220, 280, 360, 440, 520, 1000];

    /// <summary>Sorts from the fastest band backwards to the fastest forwards.</summary>
    public int Order => Backwards ? -ToKmh : ToKmh;

    public static SpeedBand Of(double mps)
    {
        int above = Math.Clamp(EdgesKmh.Count(edge => edge <= 3.6 * Math.Abs(mps)), 1, EdgesKmh.Length - 1);
        return new SpeedBand(EdgesKmh[above - 1], EdgesKmh[above], mps < 0);
    }

    public override string ToString() => $"{FromKmh}-{ToKmh}{(Backwards ? " back" : "")}";
}
