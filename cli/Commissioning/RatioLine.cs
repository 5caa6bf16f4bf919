namespace Odometry.Cli.Commissioning;

/// <summary>
/// The true speed v over a pair's speed u, as a line over v. A pair with the spacing L whose rear input is sampled d
/// later than configured shows a transit of L / v - d, and divides the configured spacing C by it. So
/// v / u = L / C - v d / C: the spacing is the line's height at a standstill, and the delay is its slope.
/// </summary>
/// <param name="Line">The fit.</param>
/// <param name="Bias">
/// The most that the ratio is off by for other reasons. It keeps a narrow range of speeds from passing for a slope.
/// </param>
internal sealed record RatioLine(WeightedLine Line, double Bias)
{
    /// <summary>Standard errors that a figure must reach to count.</summary>
    public const double Sigmas = 3;

    /// <summary>Up to 25 km/h a delay of 100 µs moves the ratio less than the coils' high-pass does.</summary>
    private const double ShuntingMps = 7;

    /// <summary>The ratio at the run's mean speed.</summary>
    public double Mean => Line.MeanY;

    public double MeanSigma => double.Hypot(Line.SigmaY, Bias / Sigmas);

    /// <summary>
    /// The standard error of the slope; infinite at one speed. At worst the bias goes from one sign to the other over
    /// the range of speeds, half of which is the root of 3 times their spread.
    /// </summary>
    public double SlopeSigma => double.Hypot(Line.SigmaY, Bias / Sigmas / Math.Sqrt(3)) / Line.SpreadX;

    /// <summary>The run shows a delay.</summary>
    public bool Slopes =>
        Math.Abs(Line.Slope) > Sigmas * SlopeSigma && double.Hypot(Line.MeanX, Line.SpreadX) > ShuntingMps;

    /// <summary>The ratio that is left when the delay is taken out.</summary>
    public double AtStandstill => Line.At(0);

    public double AtStandstillSigma => double.Hypot(MeanSigma, SlopeSigma * Line.MeanX);

    /// <summary>The slope if the spacing is right, which makes the ratio 1 at a standstill.</summary>
    public double SlopeIfSpacingIsRight
    {
        get
        {
            double variance = Line.SpreadX * Line.SpreadX;
            return ((Line.MeanX * (Mean - 1)) + (variance * Line.Slope)) / ((Line.MeanX * Line.MeanX) + variance);
        }
    }

    public double SlopeIfSpacingIsRightSigma => MeanSigma / double.Hypot(Line.MeanX, Line.SpreadX);

    /// <summary>A delay alone, with the spacing as configured, explains the run.</summary>
    public bool SpacingMayBeRight => Math.Abs(AtStandstill - 1) <= Sigmas * AtStandstillSigma;
}
