namespace Odometry.Cli.Commissioning;

/// <summary>What a run says about one sensor pair.</summary>
/// <param name="Pair">The pair as it was run.</param>
/// <param name="Scale">
/// The true distance over the measured one; negative if the pair sees the other direction, null if it measured too
/// little.
/// </param>
/// <param name="Metres">The distance that it rests on.</param>
internal sealed record PairScale(SensorPair Pair, double? Scale, double Metres)
{
    /// <summary>The true spacing over the configured one, with the delay taken out.</summary>
    public double SpacingScale { get; init; } = Math.Abs(Scale ?? 1);

    /// <summary>The standard error of that; null where the run cannot show it.</summary>
    public double? Sigma { get; init; }

    /// <summary>The delay that belongs to that spacing.</summary>
    public double DelayMicroseconds { get; init; } = Pair.DelayMicroseconds;

    /// <summary>How the delay was found, or why it was not.</summary>
    public string DelayNote { get; init; } = "as configured";

    /// <summary>The lines for the configuration, and what the user must know about them.</summary>
    public IEnumerable<string> Lines()
    {
        if (Scale is null)
        {
            yield return $"[{Pair.Section}] measured too little of the run: {Metres:0} m";
            yield break;
        }

        yield return $"[{Pair.Section}] spacing_m = {Pair.SpacingMetres * SpacingScale:0.0000}   "
            + $"# {100 * (SpacingScale - 1):+0.00;-0.00} % from {Pair.SpacingMetres}, over {Metres:0} m"
            + (Sigma is null ? "" : $", standard error {100 * Sigma:0.00} %");
        yield return Scale < 0
            ? $"[{Pair.Section}] sees the opposite direction: its cables are swapped. Exchange front and rear."
            : $"[{Pair.Section}] rear_delay_us = {Math.Round(DelayMicroseconds, 1) + 0}   # {DelayNote}";
    }
}
