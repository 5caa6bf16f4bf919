using System.Numerics;
using FftFlat;

namespace Odometry.ChannelB.Sleepers;

/// <summary>
/// The power spectrum of a coil's newest window. The window is resampled to a fixed number of cells for each expected
/// sleeper, so one transform serves every speed, and a change of speed does not smear the line.
/// </summary>
internal sealed class PowerSpectrum
{
    public const double WindowSleepers = (double)Cells / CellsPerSleeper;

    /// <summary>The bin of the expected sleeper frequency.</summary>
    public const double ExpectedBin = (double)Padded / CellsPerSleeper;

    /// <summary>Half the main lobe of the Hann window, in bins of the padded transform.</summary>
    public const int LobeBins = 2 * Padded / Cells;

    private const int Cells = 128;
    private const int CellsPerSleeper = 12;
    private const int Padded = 512;

    private static readonly double[] Hann = Kernels.HannWindow(Cells);

    private readonly RealFourierTransform transform = new(Padded);
    private readonly double[] buffer = new double[Padded + 2];
    private readonly double[] power = new double[(Padded / 2) + 1];
    private readonly double[] cumulative = new double[(Padded / 2) + 2];

    public double Total => cumulative[^1];

    public double this[int bin] => power[bin];

    /// <summary>The power of a line at a bin: that of the main lobe around it.</summary>
    public double Around(int bin) => cumulative[bin + LobeBins] - cumulative[Math.Max(0, bin - LobeBins + 1)];

    /// <summary>Transforms the window that ends at the trajectory's time.</summary>
    /// <param name="coil">The signal.</param>
    /// <param name="sleepers">The expected motion, with distances in sleepers in place of metres.</param>
    public void Compute(Trace coil, Trajectory sleepers)
    {
        double newer = sleepers.Seconds;
        double newerIntegral = coil.Integral(newer);
        double mean = 0;
        for (int i = 0; i < Cells; i++)
        {
            double older = sleepers.TimeBehind((i + 1.0) / CellsPerSleeper);
            double olderIntegral = coil.Integral(older);
            buffer[i] = (newerIntegral - olderIntegral) / (newer - older);
            mean += 2 * Hann[i] * buffer[i] / Cells;
            newer = older;
            newerIntegral = olderIntegral;
        }

        for (int i = 0; i < Cells; i++)
        {
            buffer[i] = (buffer[i] - mean) * Hann[i];
        }

        buffer.AsSpan(Cells).Clear();
        Span<Complex> spectrum = transform.Forward(buffer);
        for (int k = 0; k < power.Length; k++)
        {
            power[k] = (spectrum[k].Real * spectrum[k].Real) + (spectrum[k].Imaginary * spectrum[k].Imaginary);
            cumulative[k + 1] = cumulative[k] + power[k];
        }
    }
}
