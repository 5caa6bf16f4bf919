using Odometry.Unit;

namespace Odometry.Cli.Commissioning;

/// <summary>A pair of rail sensors as it is configured.</summary>
/// <param name="Section">Its table in the configuration.</param>
/// <param name="Sensor">What one of its sensors is called.</param>
/// <param name="FrontRow">Its front sensor's place in a frame. The rear one follows it.</param>
/// <param name="SpacingMetres">Its spacing_m.</param>
/// <param name="DelayMicroseconds">Its rear_delay_us.</param>
/// <param name="TolerancePercent">Its spacing_tolerance_percent.</param>
internal sealed record SensorPair(
    string Section,
    string Sensor,
    int FrontRow,
    double SpacingMetres,
    double DelayMicroseconds,
    double TolerancePercent
)
{
    private const double Microseconds = 1e6;

    /// <summary>Spacings closer than this share answer a common delay so much alike that it does not show.</summary>
    private const double LeastSpacingDifference = 0.2;

    public bool IsCoils => FrontRow == 0;

    /// <summary>The fitted pairs, the coils first.</summary>
    public static SensorPair[] Of(UnitConfiguration configuration)
    {
        SensorPair?[] pairs =
        [
            configuration.Eddy is { } e
                ? new("eddy", "coil", 0, e.SpacingMetres, e.RearDelayMicroseconds, e.SpacingTolerancePercent)
                : null,
            configuration.Magnetic is { } m
                ? new(
                    "magnetic",
                    "magnetometer",
                    2,
                    m.SpacingMetres,
                    m.RearDelayMicroseconds,
                    m.SpacingTolerancePercent
                )
                : null,
        ];
        return [.. pairs.OfType<SensorPair>()];
    }

    /// <summary>
    /// The delay of both pairs if it is the same, as on one ADC, from the slope of the magnetometers' speed over the
    /// coils'. That slope is the coils' own less the magnetometers'. Null if the spacings are too much alike.
    /// </summary>
    public static double? CommonDelayMicroseconds(SensorPair coils, SensorPair magnetometers, double slope)
    {
        double leverage = (1 / coils.SpacingMetres) - (1 / magnetometers.SpacingMetres);
        double slopeWithNoDelay = coils.SlopeFor(0) - magnetometers.SlopeFor(0);
        return Math.Abs(leverage) * coils.SpacingMetres < LeastSpacingDifference
            ? null
            : Microseconds * (slopeWithNoDelay - slope) / leverage;
    }

    /// <summary>The true delay that gives a <see cref="RatioLine"/> this slope.</summary>
    public double DelayFor(double slope) => DelayMicroseconds - (Microseconds * slope * SpacingMetres);

    /// <summary>The slope that a true delay gives.</summary>
    public double SlopeFor(double delayMicroseconds) =>
        (DelayMicroseconds - delayMicroseconds) / (Microseconds * SpacingMetres);

    /// <summary>The standard error of the delay that a line of this pair shows.</summary>
    public double DelaySigma(RatioLine line) => Microseconds * line.SlopeSigma * SpacingMetres;
}
