using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace Odometry.Simulator;

/// <summary>
/// Seeded random numbers (SplitMix64) that stay the same on every platform and runtime, so that a seed names a scenario
/// for good.
/// </summary>
internal sealed class Dice(ulong seed)
{
    private const int Quantiles = 1 << 16;

    private static readonly float[] NormalTable =
    [
        .. Enumerable.Range(0, Quantiles).Select(i => (float)Normal.InvCDF(0, 1, (i + 0.5) / Quantiles)),
    ];

    private ulong state = Mix(seed);

    /// <summary>An independent sequence for a named part of a scenario.</summary>
    public static Dice For(ulong seed, string part) => new(part.Aggregate(Mix(seed), (hash, c) => Mix(hash + c)));

    /// <summary>One of the four normal values in 64 random bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float NormalOf(ulong bits, int which) => NormalTable[(ushort)(bits >> (16 * which))];

    public ulong Bits() => Mix(state += 0x9E3779B97F4A7C15);

    public double Between(double least, double most) => least + ((most - least) * (Bits() >> 11) / (1UL << 53));

    /// <summary>Between two positive values, with every ratio as likely as any other.</summary>
    public double InRatio(double least, double most) => least * Math.Pow(most / least, Between(0, 1));

    public double Gauss() => NormalOf(Bits(), 0);

    public bool Chance(double probability) => Between(0, 1) < probability;

    public int Sign() => Chance(0.5) ? 1 : -1;

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[(int)(Bits() % (ulong)choices.Count)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
