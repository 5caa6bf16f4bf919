using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>A straight line through some transits, carried to the present.</summary>
/// <param name="SpeedMps">Its speed now.</param>
/// <param name="AccelerationMps2">Its slope.</param>
/// <param name="SpeedBoundsMps">What it allows the true speed to be.</param>
/// <param name="AccelerationBoundsMps2">What it allows the true acceleration to be.</param>
/// <param name="ExpectedErrorMps">The likely error of its speed, for choosing the best estimate.</param>
internal readonly record struct FittedLine(
    double SpeedMps,
    double AccelerationMps2,
    Interval SpeedBoundsMps,
    Interval AccelerationBoundsMps2,
    double ExpectedErrorMps
);

/// <summary>
/// Weighted least squares of the transits' speeds over their age. "The speed now" in docs/bounds.md derives the terms.
/// </summary>
internal struct TransitFit(PresentLimits vehicle)
{
    /// <summary>
    /// Random errors count with this many standard deviations, on top of the other terms' worst case.
    /// </summary>
    public const double Sigmas = 5;

    /// <summary>Ages that differ by less than rounding give no slope.</summary>
    private const double LeastLeverageShare = 1e-9;

    /// <summary>
    /// Trains mostly use a small part of the jerk limit, so the best estimate comes from a longer fit than the best
    /// bound. An empirical share, which no bound depends on.
    /// </summary>
    private const double UsualJerkShare = 0.15;

    // Each field is the weighted sum of what it names.
    private double weights;
    private double ages;
    private double ages2;
    private double ages3;
    private double speeds;
    private double ageSpeeds;
    private double biases;
    private double ageBiases;
    private double spreads;

    private readonly double MeanAge => ages / weights;

    private readonly double MeanSpeed => speeds / weights;

    private readonly double MeanBias => biases / weights;

    public void Add(Transit transit, double ageSeconds)
    {
        double weight = 1 / transit.Variance;
        weights += weight;
        ages += weight * ageSeconds;
        ages2 += weight * ageSeconds * ageSeconds;
        ages3 += weight * ageSeconds * ageSeconds * ageSeconds;
        speeds += weight * transit.SpeedMps;
        ageSpeeds += weight * ageSeconds * transit.SpeedMps;
        biases += weight * transit.BiasMps;
        ageBiases += weight * ageSeconds * transit.BiasMps;
        spreads += weight * transit.SpreadSeconds2;
    }

    /// <summary>
    /// The present speed from the mean alone: its noise, its bias, and full acceleration since its time.
    /// </summary>
    public readonly Interval BoundsFromMean() =>
        Interval.Around(MeanSpeed, (Sigmas / Math.Sqrt(weights)) + MeanBias + (vehicle.MaxAccelerationMps2 * MeanAge));

    /// <summary>The line through the transits. Null if they all have the same age.</summary>
    public readonly FittedLine? Line()
    {
        double leverage = ages2 - (ages * MeanAge);
        bool agesDiffer = leverage > LeastLeverageShare * ages2;
        if (!agesDiffer)
        {
            return null;
        }

        double acceleration = -(ageSpeeds - (speeds * MeanAge)) / leverage;
        double speed = MeanSpeed + (acceleration * MeanAge);
        double sigma = Math.Sqrt((1 / weights) + (MeanAge * MeanAge / leverage));

        // The same fit of age²/2, which is how the speed departs from its tangent at full jerk.
        double curveSlope = (ages3 - (ages2 * MeanAge)) / leverage / 2;
        double curveNow = (ages2 / weights / 2) - (curveSlope * MeanAge);
        double jerkError = vehicle.MaxJerkMps3 * (Math.Abs(curveNow) + (spreads / weights));

        // A bias that differs between the transits tilts the line as well as lifting it.
        double biasSlope = Math.Abs(ageBiases - (biases * MeanAge)) / leverage;
        Interval speedBounds = Interval.Around(speed, (Sigmas * sigma) + jerkError + MeanBias + (biasSlope * MeanAge));
        Interval accelerationBounds = Interval.Around(
            acceleration,
            (Sigmas / Math.Sqrt(leverage)) + (vehicle.MaxJerkMps3 * curveSlope) + biasSlope
        );

        // A braking line runs on through zero, where the vehicle may have stopped instead.
        bool passesZero = speedBounds.Min * MeanSpeed < 0 || speedBounds.Max * MeanSpeed < 0;
        if (passesZero)
        {
            speedBounds = speedBounds.Hull(new Interval(0, 0));
        }

        return new FittedLine(
            speed,
            acceleration,
            speedBounds,
            accelerationBounds,
            sigma + (UsualJerkShare * jerkError)
        );
    }
}
