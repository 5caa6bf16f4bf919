namespace Odometry.ChannelA.Inertial;

/// <summary>
/// Weighted least squares of carried transits over their age. With a perfect accelerometer they would all be the
/// present speed. Its offset makes them a straight line, whose slope is that offset.
/// </summary>
internal struct CarriedLine
{
    // Each field is the weighted sum of what it names.
    private double weights;
    private double ages;
    private double ages2;
    private Carried values;
    private Carried ageValues;

    public readonly CarriedTransit Mean => new(ages / weights, 1 / weights, 1 / weights * values);

    /// <summary>The weighted standard deviation of the ages.</summary>
    public readonly double SpreadSeconds => Math.Sqrt(Math.Max(0, Leverage) / weights);

    /// <summary>The change of each term for a second more of age.</summary>
    public readonly Carried Slope => 1 / Leverage * (ageValues - (ages / weights * values));

    public readonly double SlopeVariance => 1 / Leverage;

    private readonly double Leverage => ages2 - (ages * ages / weights);

    public void Add(in CarriedTransit transit)
    {
        double weight = 1 / transit.Variance;
        weights += weight;
        ages += weight * transit.AgeSeconds;
        ages2 += weight * transit.AgeSeconds * transit.AgeSeconds;
        values += weight * transit.Value;
        ageValues += weight * transit.AgeSeconds * transit.Value;
    }

    /// <summary>The line at an age. A bias that differs between the transits tilts it as well as lifting it.</summary>
    public readonly CarriedTransit At(double ageSeconds)
    {
        CarriedTransit mean = Mean;
        double fromMean = ageSeconds - mean.AgeSeconds;
        Carried tilt = fromMean * Slope;
        return new CarriedTransit(
            ageSeconds,
            mean.Variance + (fromMean * fromMean * SlopeVariance),
            mean.Value + (tilt with { BiasMps = Math.Abs(tilt.BiasMps) })
        );
    }
}
