using System.Numerics;
using FftFlat;

namespace Odometry.Simulator;

/// <summary>A signal over distance, on a grid fine enough for cubic interpolation.</summary>
internal sealed class SpatialSignal(double fromMetres, double toMetres)
{
    public const double StepMetres = 0.02;

    public float[] Values { get; } = new float[(int)((toMetres - fromMetres) / StepMetres) + 4];

    public double MetresAt(int index) => fromMetres + (index * StepMetres);

    public int IndexAt(double metres) => Math.Clamp((int)((metres - fromMetres) / StepMetres), 0, Values.Length - 1);

    public float At(double metres)
    {
        double place = (metres - fromMetres) * (1 / StepMetres);
        int i = (int)place;
        float t = (float)(place - i);
        float a = Values[i - 1];
        float b = Values[i];
        float c = Values[i + 1];
        float d = Values[i + 2];
        return b + (0.5f * t * (c - a + (t * ((2 * a) - (5 * b) + (4 * c) - d + (t * ((3 * (b - c)) + d - a))))));
    }

    /// <summary>
    /// Gaussian noise of unit variance with the given amplitude over waves a metre, turned by a phase angle.
    /// </summary>
    public static double[] Noise(Dice dice, int length, Func<double, double> amplitude, double phase = 0)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, 4096));
        var spectrum = new Complex[(size / 2) + 1];
        Complex turn = Complex.FromPolarCoordinates(1, phase);
        double power = 0;

        // Nothing in the track is shorter than a tenth of a metre, at the height of the sensors.
        for (int k = 1; k < 10 * size * StepMetres; k++)
        {
            double gain = amplitude(k / (size * StepMetres));
            ulong bits = dice.Bits();
            spectrum[k] = gain * turn * new Complex(Dice.NormalOf(bits, 0), Dice.NormalOf(bits, 1));
            power += (4 * gain * gain);
        }

        double[] noise = new RealFourierTransform(size).Inverse(spectrum)[..length].ToArray();
        double scale = size / Math.Sqrt(power);
        for (int i = 0; i < length; i++)
        {
            noise[i] *= scale;
        }

        return noise;
    }

    /// <summary>1 outside a stretch and 0 inside, with a metre of smooth edge.</summary>
    public static double Outside(IReadOnlyList<Stretch> stretches, double metres)
    {
        double share = 1;
        for (int i = 0; i < stretches.Count; i++)
        {
            share *=
                1
                - Ramp(
                    Math.Min(
                        metres - stretches[i].FromMetres,
                        stretches[i].FromMetres + stretches[i].LengthMetres - metres
                    ) + 0.5
                );
        }

        return share;
    }

    /// <summary>Rises smoothly from 0 to 1 as its argument does.</summary>
    public static double Ramp(double x) =>
        x <= 0 ? 0
        : x >= 1 ? 1
        : x * x * x * (10 + (x * ((6 * x) - 15)));
}
