namespace Odometry.Cli.Commissioning;

/// <summary>
/// Tells a pair's delay from its spacing. A reference speed shows both, if the speed varies. A known distance is one
/// figure for each pair, and the pairs against each other add one slope, so there the delay is taken to be the same in
/// both. The sleeper frequency adds nothing: the pitch is known to a tenth, and steps along the line.
/// </summary>
internal static class SpacingAndDelay
{
    /// <summary>
    /// A run tells the two apart if its line gives the ratio to this share at any speed up to <see cref="FastMps"/>. It
    /// is the coils' default tolerance.
    /// </summary>
    private const double UsefulShare = 0.005;

    /// <summary>180 km/h.</summary>
    private const double FastMps = 50;

    private const string TooNarrow =
        "as configured: the run's range of speed is too small to tell a delay from a spacing";

    public static PairScale ByReferenceSpeed(SensorPair pair, SpeedRatio ratio)
    {
        if (ratio.Metres < SpeedRatio.LeastMetres || ratio.Fit() is not { } line)
        {
            return new PairScale(pair, null, ratio.Metres);
        }

        var result = new PairScale(pair, ratio.Opposed ? -line.Mean : line.Mean, ratio.Metres)
        {
            Sigma = line.MeanSigma,
        };
        double delay = Math.Round(pair.DelayFor(line.Line.Slope));
        if (line.Slopes && !ratio.Opposed)
        {
            return result with
            {
                SpacingScale = line.AtStandstill,
                Sigma = line.AtStandstillSigma,
                DelayMicroseconds = delay,
                DelayNote = $"standard error {pair.DelaySigma(line):0}" + Alternative(line, pair),
            };
        }

        return result with
        {
            DelayNote = TellsApart(line)
                ? $"as configured: measured {delay + 0}, standard error {pair.DelaySigma(line):0}"
                : TooNarrow + Alternative(line, pair),
        };
    }

    /// <param name="pair">The pair.</param>
    /// <param name="travel">What it has measured.</param>
    /// <param name="knownMetres">The signed length of the run.</param>
    /// <param name="pairs">Every fitted pair.</param>
    /// <param name="between">The magnetometers' speed over the coils'; null if they could not be compared.</param>
    public static PairScale ByDistance(
        SensorPair pair,
        Travel travel,
        double knownMetres,
        SensorPair[] pairs,
        RatioLine? between
    )
    {
        var result = new PairScale(
            pair,
            travel.MeasuredEnough ? knownMetres / travel.SignedMetres : null,
            travel.MeasuredMetres
        );
        if (
            result.Scale is not > 0
            || between is null
            || SensorPair.CommonDelayMicroseconds(pairs[0], pairs[1], between.Line.Slope) is not double common
        )
        {
            return result with
            {
                DelayNote =
                    "as configured: a distance shows a delay only with two pairs of unlike spacing. Use --truth",
            };
        }

        double sigma = Math.Abs(
            SensorPair.CommonDelayMicroseconds(pairs[0], pairs[1], between.Line.Slope + between.SlopeSigma)!.Value
                - common
        );
        if (!between.Slopes)
        {
            return result with
            {
                DelayNote = TellsApart(between)
                    ? $"as configured: the pairs agree at every speed, standard error {sigma:0}"
                    : TooNarrow,
            };
        }

        // The distance is the integral of v = u (s + slope v), where v is about u times the scale.
        double delay = Math.Round(common);
        double delayMetres = pair.SlopeFor(delay) * travel.SquaredSpeedIntegral * result.Scale.Value;
        return result with
        {
            SpacingScale = (knownMetres - delayMetres) / travel.SignedMetres,
            DelayMicroseconds = delay,
            DelayNote = $"standard error {sigma:0}, if both pairs have the same delay; --truth measures each",
        };
    }

    /// <summary>Whether a line without a slope rules out any delay that would matter.</summary>
    public static bool TellsApart(RatioLine line) => line.SlopeSigma * FastMps <= UsefulShare;

    /// <summary>A spacing that was measured with a rule may be better evidence than the run.</summary>
    private static string Alternative(RatioLine line, SensorPair pair) =>
        line.SpacingMayBeRight && 100 * Math.Abs(line.Mean - 1) > pair.TolerancePercent
            ? "; if the configured spacing_m is right, keep it and write "
                + $"{pair.DelayFor(line.SlopeIfSpacingIsRight):0} here"
            : "";
}
