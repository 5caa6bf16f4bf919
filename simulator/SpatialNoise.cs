using System.Numerics;
using FftFlat;

namespace Odometry.Simulator;

/// <summary>Draws Gaussian noise of unit variance and of one spectrum, on the grid of a spatial signal.</summary>
internal sealed class SpatialNoise
{
    /// <summary>Nothing in the track is shorter than a tenth of a metre, at the height of the sensors.</summary>
    private const double MostWavesPerMetre = 10;

    private readonly int length;
    private readonly double[] gains;
    private readonly double scale;
    private readonly RealFourierTransform transform;
    private readonly Complex[] spectrum;

    /// <param name="length">The number of values in a draw.</param>
    /// <param name="amplitude">The amplitude over waves a metre.</param>
    public SpatialNoise(int length, Func<double, double> amplitude)
    {
        this.length = length;
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, 4096));
        transform = new RealFourierTransform(size);
        spectrum = new Complex[(size / 2) + 1];
        gains = new double[(int)Math.Ceiling(MostWavesPerMetre * size * SpatialSignal.StepMetres)];
        double power = 0;
        for (int k = 1; k < gains.Length; k++)
        {
            gains[k] = amplitude(k / (size * SpatialSignal.StepMetres));
            power += 4 * gains[k] * gains[k];
        }

        scale = size / Math.Sqrt(power);
    }

    /// <summary>The dice's next noise, with every wave turned by a phase angle.</summary>
    public double[] Draw(Dice dice, double phase = 0)
    {
        Complex turn = Complex.FromPolarCoordinates(1, phase);
        Array.Clear(spectrum);
        for (int k = 1; k < gains.Length; k++)
        {
            ulong bits = dice.Bits();
            spectrum[k] = gains[k] * turn * new Complex(Dice.NormalOf(bits, 0), Dice.NormalOf(bits, 1));
        }

        Span<double> unscaled = transform.Inverse(spectrum);
        double[] noise = new double[length];
        for (int i = 0; i < length; i++)
        {
            noise[i] = unscaled[i] * scale;
        }

        return noise;
    }
}
