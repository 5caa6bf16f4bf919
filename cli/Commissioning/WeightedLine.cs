namespace Odometry.Cli.Commissioning;

/// <summary>A least-squares line, held by its centre, where the errors of height and slope are independent.</summary>
/// <param name="MeanX">The weighted mean of x.</param>
/// <param name="MeanY">The line's height there.</param>
/// <param name="Slope">Its slope; 0 if all points have the same x.</param>
/// <param name="SpreadX">The weighted standard deviation of x.</param>
/// <param name="SigmaY">The standard error of the height, from the scatter about the line.</param>
internal readonly record struct WeightedLine(double MeanX, double MeanY, double Slope, double SpreadX, double SigmaY)
{
    public double At(double x) => MeanY + (Slope * (x - MeanX));

    /// <summary>Fits at least one point of positive weight.</summary>
    public static WeightedLine Through(IReadOnlyList<(double X, double Y, double Weight)> points)
    {
        double weight = points.Sum(point => point.Weight);
        double Mean(Func<double, double, double> of) =>
            points.Sum(point => point.Weight * of(point.X, point.Y)) / weight;

        double meanX = Mean((x, _) => x);
        double meanY = Mean((_, y) => y);
        double variance = Mean((x, _) => Math.Pow(x - meanX, 2));
        double slope = variance > 0 ? Mean((x, y) => (x - meanX) * (y - meanY)) / variance : 0;
        double scatter = Mean((x, y) => Math.Pow(y - meanY - (slope * (x - meanX)), 2));
        double sigma = Math.Sqrt(scatter / Math.Max(1, points.Count - 2));
        return new WeightedLine(meanX, meanY, slope, Math.Sqrt(variance), sigma);
    }
}
