namespace Odometry.Tests;

/// <summary>
/// A ride on which the accelerometer errs as far as the default settings allow, in closed form. The vehicle changes
/// its speed in a slow wave. The gradient changes one way at the rate of the tightest curve, and so does the drift.
/// </summary>
/// <param name="MeanMps">The mean speed, which the wave must not bring to zero.</param>
/// <param name="WaveMps">The wave's amplitude.</param>
/// <param name="Bend">The sign of the offset's change; 0 for none.</param>
/// <param name="Scale">The sign of the scale's error; 0 for none.</param>
/// <param name="Pair">The sign of the pair's errors of spacing and bias; 0 for none.</param>
/// <param name="SwayHz">The frequency of the sway; 0 for none.</param>
internal sealed record WorstRide(double MeanMps, double WaveMps, int Bend, int Scale, int Pair, double SwayHz)
{
    public const int Cycles = 160;

    private const double WaveRadiansPerSecond = 0.5;
    private const double Cycle = CycleSamples.CycleSeconds;

    private static readonly InertialSettings Settings = new();
    private static readonly TrackLimits Track = new();
    private static readonly Gen<int> Sign = Gen.Bool.Select(up => up ? 1 : -1);

    /// <summary>Level track and perfect sensors.</summary>
    public static WorstRide Calm { get; } = new(15, 3, 0, 0, 0, 0);

    public static Gen<WorstRide> Any { get; } =
        Gen.Select(
            Gen.Select(Sign, Gen.Int[6, 60], (sign, mps) => sign * mps),
            Gen.Int[-3, 3],
            Sign,
            Sign,
            Sign,
            Gen.Int[10, 30],
            (mean, wave, bend, scale, pair, tenths) => new WorstRide(mean, wave, bend, scale, pair, tenths / 10.0)
        );

    public double SpeedAt(double seconds) => MeanMps + (WaveMps * Math.Sin(WaveRadiansPerSecond * seconds));

    /// <summary>The accelerometer's mean over the cycle that ends at a time.</summary>
    public double ReadingAt(double seconds)
    {
        double bodyMps2 = (BodySpeedAt(seconds) - BodySpeedAt(seconds - Cycle)) / Cycle;
        double offsetMps2 = Bend * OffsetRateMps3() * (seconds - (Cycle / 2) - (Cycles * Cycle / 2));
        return (1 + (Scale * Settings.ScaleTolerancePercent / 100)) * (bodyMps2 + offsetMps2);
    }

    private double BodySpeedAt(double seconds) =>
        SpeedAt(seconds) + (Settings.MaxSwayMps * Math.Sin(2 * Math.PI * SwayHz * seconds));

    /// <summary>The highest rate that the track allows at every speed of the ride.</summary>
    private double OffsetRateMps3()
    {
        double byRadius = (Math.Abs(MeanMps) - Math.Abs(WaveMps)) / Track.MinVerticalRadiusMetres;
        double byComfort = Track.MaxVerticalAccelerationMps2 / (Math.Abs(MeanMps) + Math.Abs(WaveMps));
        return (9.81 * Math.Min(byRadius, byComfort)) + Settings.MaxDriftMps3;
    }
}
