namespace Odometry.ChannelB.Inertial;

/// <summary>
/// The weights that a straight line gives to observations. They taper with age, which gives the least error for a
/// given change of gradient.
/// </summary>
internal readonly ref struct LineWeights
{
    /// <summary>Observations whose times have less variance than this are of one moment, and give no slope.</summary>
    private const double LeastSpreadSeconds2 = 1e-4;

    private readonly ReadOnlySpan<Observation> observations;
    private readonly double endAge;
    private readonly double total;
    private readonly double meanAge;
    private readonly double spread;

    /// <param name="newestFirst">At least one observation.</param>
    /// <param name="seconds">How far before the newest one the taper reaches zero.</param>
    public LineWeights(ReadOnlySpan<Observation> newestFirst, double seconds)
    {
        endAge = newestFirst[0].AgeSeconds + seconds;

        // The sums are locals because fields would pass through memory at every step of these hot loops.
        double trusts = 0;
        double ages = 0;
        double squares = 0;
        int count = 0;
        for (; count < newestFirst.Length && newestFirst[count].AgeSeconds < endAge; count++)
        {
            double trust = Trust(newestFirst[count]);
            trusts += trust;
            ages += trust * newestFirst[count].AgeSeconds;
        }

        observations = newestFirst[..count];
        total = trusts;
        meanAge = ages / trusts;
        foreach (ref readonly Observation observation in observations)
        {
            double fromMean = observation.AgeSeconds - meanAge;
            squares += Trust(observation) * fromMean * fromMean;
        }

        spread = squares;
    }

    public bool GivesSlope => spread > LeastSpreadSeconds2 * total;

    /// <summary>The weighted variance of the observations' times.</summary>
    public double SpreadSeconds2 => spread / total;

    /// <summary>Adds a multiple of the line's value at an age.</summary>
    public void AddValue(ref Combination sum, double factor, double ageSeconds)
    {
        foreach (ref readonly Observation observation in observations)
        {
            double tilt = (observation.AgeSeconds - meanAge) * (ageSeconds - meanAge) / spread;
            sum.Add(factor * Trust(observation) * ((1 / total) + tilt), observation);
        }
    }

    /// <summary>Adds a multiple of the line's rise for a second of age, which is the accelerometer's offset.</summary>
    public void AddOffset(ref Combination sum, double factor)
    {
        foreach (ref readonly Observation observation in observations)
        {
            sum.Add(factor * Trust(observation) * (observation.AgeSeconds - meanAge) / spread, observation);
        }
    }

    private double Trust(in Observation observation) => (endAge - observation.AgeSeconds) * observation.Precision;
}
