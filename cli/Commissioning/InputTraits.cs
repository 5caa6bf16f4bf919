using System.Numerics.Tensors;

namespace Odometry.Cli.Commissioning;

/// <summary>How one input's signal looks, whatever its gain.</summary>
/// <param name="LevelShare">The part of its RMS that is slower than a few hertz, from 0 to 1.</param>
/// <param name="Roughness">
/// The step between neighbouring samples over their scatter, in its smoother stretches; at most <see cref="Noise"/>.
/// </param>
/// <param name="Constant">Its value never changes.</param>
/// <param name="NoiseShare">The level share that white noise has at this sample rate.</param>
internal sealed record InputTraits(double LevelShare, double Roughness, bool Constant, double NoiseShare)
{
    /// <summary>White noise has √2, and its estimate scatters. Everything from here on counts as the same.</summary>
    private const double Noise = 1.1;

    /// <summary>The coils' amplifier starts at 3.3 Hz, so it leaves next to nothing in the mean of a block.</summary>
    private const double BlockSeconds = 0.5;

    /// <summary>Coils have up to 0.1, and an accelerometer at a steady speed on level track has 0.4.</summary>
    private const double LeastLevelShare = 0.25;

    /// <summary>The level share of white noise scatters, but not by this factor.</summary>
    private const double NoiseMargin = 3;

    /// <summary>It passes DC, as a magnetometer and an accelerometer do.</summary>
    public bool HasLevel => !Constant && LevelShare >= LeastLevelShare;

    /// <summary>Nothing seems to be connected. A coil at a standstill looks the same.</summary>
    public bool Silent => Roughness >= Noise && LevelShare < NoiseMargin * NoiseShare;

    public static InputTraits Of(IEnumerable<float> samples, double sampleRateHz)
    {
        double[] all = [.. samples.Where(float.IsFinite).Select(sample => (double)sample)];
        int blockLength = Math.Max(2, (int)(BlockSeconds * sampleRateHz));
        double noiseShare = 1 / Math.Sqrt(blockLength);
        double[][] blocks = [.. all.Chunk(blockLength)];
        double[] roughness = [.. blocks.Where(block => block.Min() < block.Max()).Select(RoughnessOf).Order()];
        if (roughness.Length == 0)
        {
            return new InputTraits(0, Noise, Constant: true, noiseShare);
        }

        double levelPower = blocks.Sum(block => block.Length * Math.Pow(block.Average(), 2));
        return new InputTraits(
            Math.Sqrt(levelPower / TensorPrimitives.SumOfSquares<double>(all)),
            Math.Min(Noise, roughness[roughness.Length / 10]),
            Constant: false,
            noiseShare
        );
    }

    private static double RoughnessOf(double[] block)
    {
        double stepRms =
            TensorPrimitives.Distance<double>(block.AsSpan(1), block.AsSpan(..^1)) / Math.Sqrt(block.Length - 1);
        return stepRms / TensorPrimitives.StdDev<double>(block);
    }
}
