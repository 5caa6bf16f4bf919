using Odometry.Contracts;

namespace Odometry.ChannelB.Bounds;

/// <summary>
/// A weighted straight line through the speeds of the latest passages, read at the present. Its error is bounded term
/// by term: noise, systematic error, and how far the jerk limit lets the speed bend away from a line.
/// </summary>
/// <param name="Speed">The bounds of the present speed.</param>
/// <param name="Acceleration">The bounds of the present acceleration.</param>
/// <param name="UsualErrorMps">The error to expect in service. It only chooses the fit that gives the estimate.</param>
internal readonly record struct SpeedFit(Interval Speed, Interval Acceleration, double UsualErrorMps)
{
    /// <summary>
    /// Standard deviations of noise added to the worst case of all else. docs/bounds.md gives the odds.
    /// </summary>
    public const double Confidence = 4.5;

    /// <summary>Service braking uses about this share of the jerk limit.</summary>
    private const double UsualJerkShare = 0.12;

    /// <summary>Passages whose times have less variance than this are of one moment, and give no slope.</summary>
    private const double LeastSpreadSeconds2 = 1e-9;

    /// <summary>The line through passages, newest first; null if they are all of one moment.</summary>
    public static SpeedFit? Through(ReadOnlySpan<Passage> passages, double nowSeconds, double maxJerkMps3)
    {
        // The weights taper with age, which gives the least error for a given jerk.
        Span<double> weights = stackalloc double[passages.Length];
        double totalWeight = 0;
        double meanAge = 0;
        double meanSystematic = 0;
        for (int i = 0; i < passages.Length; i++)
        {
            weights[i] = (passages.Length - i) / (passages[i].SigmaMps * passages[i].SigmaMps);
            totalWeight += weights[i];
            meanAge += weights[i] * (nowSeconds - passages[i].Seconds);
            meanSystematic += weights[i] * passages[i].SystematicMps;
        }

        meanAge /= totalWeight;
        meanSystematic /= totalWeight;
        double spread = 0;
        for (int i = 0; i < passages.Length; i++)
        {
            double fromMean = nowSeconds - passages[i].Seconds - meanAge;
            spread += weights[i] * fromMean * fromMean;
        }

        bool givesSlope = spread > LeastSpreadSeconds2 * totalWeight;
        if (!givesSlope)
        {
            return null;
        }

        WeightedSum speed = default;
        WeightedSum slope = default;
        for (int i = 0; i < passages.Length; i++)
        {
            double age = nowSeconds - passages[i].Seconds;
            double weightInSlope = weights[i] * (meanAge - age) / spread;
            slope.Add(weightInSlope, passages[i], age);
            speed.Add((weights[i] / totalWeight) + (weightInSlope * meanAge), passages[i], age);
        }

        // A passage averages over its blur, which counts as a little more age.
        double jerkError =
            maxJerkMps3 * Math.Max(Math.Abs(speed.SquaredAge), Math.Abs(speed.SquaredAge + speed.Blur)) / 2;
        double noise = Math.Sqrt(speed.Variance);
        double speedError = (Confidence * noise) + meanSystematic + (Math.Abs(slope.Systematic) * meanAge) + jerkError;
        double slopeError =
            (Confidence * Math.Sqrt(slope.Variance))
            + Math.Abs(slope.Systematic)
            + (maxJerkMps3 * (Math.Abs(slope.SquaredAge) + Math.Abs(slope.Blur)) / 2);
        return new SpeedFit(
            Interval.Around(speed.Value, speedError),
            Interval.Around(slope.Value, slopeError),
            noise + (UsualJerkShare * jerkError)
        );
    }

    /// <summary>A weighted sum of the passages' speeds, with the sums from which its error terms follow.</summary>
    private struct WeightedSum
    {
        public double Value;
        public double Variance;
        public double Systematic;
        public double SquaredAge;
        public double Blur;

        public void Add(double weight, in Passage passage, double age)
        {
            Value += weight * passage.SpeedMps;
            Variance += weight * weight * (passage.SigmaMps * passage.SigmaMps);
            Systematic += weight * passage.SystematicMps;
            SquaredAge += weight * age * age;
            Blur += weight * passage.BlurSeconds2;
        }
    }
}
