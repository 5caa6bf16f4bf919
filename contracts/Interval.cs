namespace Odometry.Contracts;

/// <summary>A closed, finite interval: both bounds are inclusive. The default value is the single point zero.</summary>
public readonly record struct Interval
{
    /// <exception cref="ArgumentException">A bound is not finite, or the bounds are in the wrong order.</exception>
    public Interval(double min, double max)
    {
        if (!double.IsFinite(min) || !double.IsFinite(max) || min > max)
        {
            throw new ArgumentException($"[{min}, {max}] is not an interval.");
        }

        Min = min;
        Max = max;
    }

    public double Min { get; }

    public double Max { get; }

    public double Width => Max - Min;

    internal double Middle => (Min + Max) / 2;

    /// <summary>The largest absolute value inside.</summary>
    internal double Magnitude => Math.Max(-Min, Max);

    public bool Contains(double value) => Min <= value && value <= Max;

    internal static Interval Around(double middle, double halfWidth) => new(middle - halfWidth, middle + halfWidth);

    internal bool Overlaps(Interval other) => Min <= other.Max && other.Min <= Max;

    /// <summary>The smallest interval that covers both.</summary>
    internal Interval Hull(Interval other) => new(Math.Min(Min, other.Min), Math.Max(Max, other.Max));

    /// <summary>The part inside <paramref name="limits"/>; the nearest limit if there is none.</summary>
    internal Interval Within(Interval limits) => new(limits.Clamp(Min), limits.Clamp(Max));

    internal Interval Widened(double margin) => new(Min - margin, Max + margin);

    /// <summary>Each bound moved outwards by a share of its own size.</summary>
    internal Interval Inflated(double share) => new(Min - (share * Math.Abs(Min)), Max + (share * Math.Abs(Max)));

    internal Interval Mirrored() => new(-Max, -Min);

    internal double Clamp(double value) => Math.Clamp(value, Min, Max);
}
