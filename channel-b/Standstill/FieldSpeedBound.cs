using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Bounds a low speed from the mean frequency of the field. It backs up silent coils, which prove nothing where the
/// fasteners are hidden.
/// </summary>
internal static class FieldSpeedBound
{
    /// <summary>
    /// The field's slope along a track has at least this many waves a metre; twice as many are usual.
    /// </summary>
    private const double LeastWavesPerMetre = 0.7;

    /// <summary>The window, 0.8 s. Its second differences need two more levels.</summary>
    private const int Cycles = 16;

    /// <summary>Beyond this frequency one level a cycle no longer follows the field.</summary>
    private const double FastestHz = 2;

    /// <summary>
    /// A second difference has about 5 times the variance of the noise. Three times that is taken off.
    /// </summary>
    private const int NoiseVariances = 15;

    /// <summary>The most that the absolute speed can be; null if the field is fast or its history too short.</summary>
    public static double? MaxMps(FieldHistory history)
    {
        if (history.Count < Cycles + 2)
        {
            return null;
        }

        double slopes = 0;
        double bends = 0;
        for (int age = 0; age < Cycles; age++)
        {
            FieldLevel newer = history[age];
            FieldLevel middle = history[age + 1];
            FieldLevel older = history[age + 2];
            slopes += (Math.Pow(newer.Front - older.Front, 2) + Math.Pow(newer.Rear - older.Rear, 2)) / 4;
            bends +=
                Math.Pow(newer.Front - (2 * middle.Front) + older.Front, 2)
                + Math.Pow(newer.Rear - (2 * middle.Rear) + older.Rear, 2);
        }

        // Each derivative multiplies a wave by its angular frequency.
        bends -= 2 * Cycles * NoiseVariances * history.Noise * history.Noise;
        double hertz = bends <= 0 ? 0 : Math.Sqrt(bends / slopes) / (2 * Math.PI * CycleSamples.CycleSeconds);
        return hertz < FastestHz ? hertz / LeastWavesPerMetre : null;
    }
}
