using System.Runtime.CompilerServices;

namespace Odometry.Simulator;

/// <summary>A signal over distance, on a grid fine enough for cubic interpolation.</summary>
internal sealed class SpatialSignal(double fromMetres, double toMetres)
{
    public const double StepMetres = 0.02;

    public float[] Values { get; } = new float[(int)((toMetres - fromMetres) / StepMetres) + 4];

    public double MetresAt(int index) => fromMetres + (index * StepMetres);

    public int IndexAt(double metres) => Math.Clamp((int)((metres - fromMetres) / StepMetres), 0, Values.Length - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float At(double metres)
    {
        double place = (metres - fromMetres) * (1 / StepMetres);
        int i = double.ConvertToIntegerNative<int>(place);
        float t = (float)(place - i);
        float a = Values[i - 1];
        float b = Values[i];
        float c = Values[i + 1];
        float d = Values[i + 2];
        return b + (0.5f * t * (c - a + (t * ((2 * a) - (5 * b) + (4 * c) - d + (t * ((3 * (b - c)) + d - a))))));
    }

    /// <summary>1 outside a stretch and 0 inside, with a metre of smooth edge.</summary>
    public static double Outside(ReadOnlySpan<Stretch> stretches, double metres)
    {
        double share = 1;
        for (int i = 0; i < stretches.Length; i++)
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
