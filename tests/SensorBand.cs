namespace Odometry.Tests;

/// <summary>A sensor's bandwidth: a fourth-order Butterworth low-pass, as two sections.</summary>
internal sealed class SensorBand(double bandwidthHz, double sampleRateHz)
{
    private static readonly double[] Dampings = [0.7654, 1.8478];

    private readonly double warp = Math.Tan(Math.PI * bandwidthHz / sampleRateHz);
    private readonly double[] slopes = new double[2];
    private readonly double[] levels = new double[2];

    /// <summary>The next output. Each section is two trapezoidal integrators in a loop.</summary>
    public double Pass(double value)
    {
        for (int i = 0; i < Dampings.Length; i++)
        {
            double slope = (slopes[i] + (warp * (value - levels[i]))) / (1 + (warp * (warp + Dampings[i])));
            value = levels[i] + (warp * slope);
            slopes[i] = (2 * slope) - slopes[i];
            levels[i] = (2 * value) - levels[i];
        }

        return value;
    }
}
