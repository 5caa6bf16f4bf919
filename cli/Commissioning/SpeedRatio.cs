using MathNet.Numerics.Statistics;
using Odometry.Contracts;

namespace Odometry.Cli.Commissioning;

/// <summary>A few seconds in which a pair and its reference have both measured.</summary>
/// <param name="Mps">The reference's speed, with the sign that the pair has seen.</param>
/// <param name="Ratio">The reference's speed over the pair's, without a sign.</param>
/// <param name="Bias">The share by which lag, and a tilt that is not yet learnt, may have moved the ratio.</param>
internal readonly record struct RatioBlock(double Mps, double Ratio, double Bias);

/// <summary>Holds a pair's speed against a reference: a file of speeds, or the other pair.</summary>
/// <param name="withMagnetometers">One of the two speeds is channel B's.</param>
internal sealed class SpeedRatio(bool withMagnetometers)
{
    /// <summary>The least run for a calibration. Less has too few blocks to show their scatter.</summary>
    public const double LeastMetres = 50;

    /// <summary>Below this the coils' high-pass and the magnetometers' tilt bend the ratio.</summary>
    public const double LeastMps = 3;

    // A block outlasts the fits behind a channel's estimate, so that neighbours are nearly independent.
    private const double BlockMetres = 10;
    private const int BlockCycles = CycleSamples.CyclesPerSecond;
    private const int MaxBlocks = 4096;

    /// <summary>A block this many median deviations off the line, or 4.7 sigma, is a turnout or a false lock.</summary>
    private const double OutlierDeviations = 7;

    // Until channel B has learnt the tilt, its speed is off by up to this share, which halves over this distance. Both
    // are empirical. A run that gains speed meanwhile would show that as a delay.
    private const double UnlearntTiltShare = 0.006;
    private const double TiltLearningMetres = 700;

    // What any channel may be off by however long the run, from the lag of its estimate: a share, and a speed.
    // Empirical.
    private const double LeastBias = 0.0015;
    private const double LagMps = 0.03;

    /// <summary>The random error of a block's ratio, much the same at every speed. It only sets weights.</summary>
    private const double BlockNoise = 0.003;

    private readonly EvenSample<RatioBlock> blocks = new(MaxBlocks);
    private (double OwnMetres, double ReferenceMetres, int Cycles) open;
    private double agreeingMetres;

    public IReadOnlyList<RatioBlock> Blocks => blocks.Items;

    /// <summary>The distance over which both have measured.</summary>
    public double Metres { get; private set; }

    /// <summary>For most of the way the two have seen opposite directions.</summary>
    public bool Opposed => agreeingMetres < -BlockMetres;

    /// <summary>The speed of a channel that measures; null otherwise.</summary>
    public static double? Measured(ChannelReading reading) =>
        reading.Status == ChannelStatus.Measuring ? reading.Speed.EstimateMps : null;

    public void Add(double? ownMps, double? referenceMps)
    {
        if (ownMps is not double own || referenceMps is not double reference || Math.Abs(reference) < LeastMps)
        {
            return;
        }

        double metres = Math.Abs(reference) * CycleSamples.CycleSeconds;
        Metres += metres;
        agreeingMetres += Math.Sign(own * reference) * metres;
        if (own * open.OwnMetres < 0)
        {
            open = default;
        }

        open.OwnMetres += own * CycleSamples.CycleSeconds;
        open.ReferenceMetres += metres;
        open.Cycles++;
        if (Math.Abs(open.OwnMetres) >= BlockMetres && open.Cycles >= BlockCycles)
        {
            double mps = Math.CopySign(open.ReferenceMetres / (open.Cycles * CycleSamples.CycleSeconds), own);
            double tilt = withMagnetometers ? UnlearntTiltShare / (1 + (Metres / TiltLearningMetres)) : 0;
            double ratio = open.ReferenceMetres / Math.Abs(open.OwnMetres);
            blocks.Add(new RatioBlock(mps, ratio, double.Hypot(Math.Max(LeastBias, LagMps / Math.Abs(mps)), tilt)));
            open = default;
        }
    }

    /// <summary>The ratio as a line over the signed speed; null without a whole block.</summary>
    public RatioLine? Fit()
    {
        if (Blocks.Count == 0)
        {
            return null;
        }

        (double X, double Y, double Weight)[] points =
        [
            .. Blocks.Select(block => (block.Mps, block.Ratio, Weight(block))),
        ];
        var rough = WeightedLine.Through(points);
        double usual = points.Select(point => Math.Abs(point.Y - rough.At(point.X))).Median();
        points = [.. points.Where(point => Math.Abs(point.Y - rough.At(point.X)) <= OutlierDeviations * usual)];
        double bias = Blocks.Sum(block => Weight(block) * block.Bias) / Blocks.Sum(Weight);
        return new RatioLine(WeightedLine.Through(points), bias);
    }

    private static double Weight(RatioBlock block) => 1 / Math.Pow(double.Hypot(BlockNoise, block.Bias), 2);
}
