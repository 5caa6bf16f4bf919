using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// One magnetometer with the traction and supply fields removed (Enotrac 5.1.1.6), in two ways. Both put a double zero on every harmonic,
/// so a hum that swells within a second still cancels, and both forget after two periods, so their delay is exact.
/// The comb keeps the fast waves of a moving train; the smooth field keeps the constant field of a standing one.
/// </summary>
internal sealed class Magnetometer
{
    private const double SmoothRateHz = 200;

    private readonly Trace raw,
        averaged,
        smooth;
    private readonly double firstPeriod,
        secondPeriod,
        firstAverage,
        secondAverage,
        sampleRateHz;
    private double noiseVariance;

    public Magnetometer(double sampleRateHz, MagneticSettings settings)
    {
        this.sampleRateHz = sampleRateHz;
        double baseHz = settings.TractionHz > 0 ? settings.TractionHz : settings.SupplyHz;
        double harmonic = settings.SupplyHz / baseHz;
        firstPeriod = 1 / baseHz;
        secondPeriod = Math.Abs(harmonic - Math.Round(harmonic)) < 0.02 ? firstPeriod : 1 / settings.SupplyHz;
        firstAverage = firstPeriod * Math.Ceiling(0.045 / firstPeriod);
        secondAverage = secondPeriod * Math.Ceiling(0.045 / secondPeriod);
        raw = new Trace(sampleRateHz, 3);
        averaged = new Trace(SmoothRateHz, 1);
        smooth = new Trace(SmoothRateHz, 40);
    }

    /// <summary>The time between the taps of the comb.</summary>
    public double CombSeconds => (firstPeriod + secondPeriod) / 2;

    /// <summary>The standard deviation of the noise that is left in <see cref="Level"/>.</summary>
    public double LevelNoise =>
        Math.Sqrt(noiseVariance * 2 / (3 * Math.Min(firstAverage, secondAverage) * sampleRateHz));

    public bool HasLevel => LatestSeconds(combed: false) - EarliestSeconds(combed: false) > 1 / SmoothRateHz;

    /// <summary>The newest value of the smooth field.</summary>
    public double Level => smooth.Average(smooth.LatestSeconds - (1 / SmoothRateHz), smooth.LatestSeconds);

    /// <summary>How long ago the smooth field held what it shows as its newest value.</summary>
    public double LevelAgeSeconds => SmoothDelay + (3 / SmoothRateHz);

    private double SmoothDelay => ((firstAverage + secondAverage) / 2) + (3 / SmoothRateHz) + (3 / sampleRateHz);

    /// <summary>The newest time that can be read. Times are those of the field itself, with the filter's delay taken out.</summary>
    public double LatestSeconds(bool combed) =>
        combed ? raw.LatestSeconds - CombSeconds : smooth.LatestSeconds - SmoothDelay;

    public double EarliestSeconds(bool combed) =>
        combed ? raw.EarliestSeconds + CombSeconds : smooth.EarliestSeconds - SmoothDelay;

    /// <summary>The integral of the combed or the smooth field up to a time.</summary>
    public double Integral(double seconds, bool combed)
    {
        if (!combed)
        {
            return smooth.Integral(seconds + SmoothDelay);
        }

        double late = seconds + CombSeconds,
            middle = raw.Integral(late - firstPeriod);
        double other = firstPeriod == secondPeriod ? middle : raw.Integral(late - secondPeriod);
        return raw.Integral(late) - middle - other + raw.Integral(seconds - CombSeconds);
    }

    public void Append(ReadOnlySpan<float> samples, bool usable)
    {
        raw.Append(samples, usable);
        if (usable)
        {
            // The estimate is capped on its way up, so that one spike does not blunt the standstill proof.
            double variance = Kernels.NoiseVariance(samples);
            noiseVariance =
                noiseVariance > 0
                    ? noiseVariance
                        + (
                            (variance < noiseVariance / 4 ? 0.5 : 0.1)
                            * (Math.Min(variance, 4 * noiseVariance) - noiseVariance)
                        )
                    : variance;
        }

        while (smooth.NextSeconds <= raw.NextSeconds)
        {
            double time = smooth.NextSeconds;
            Pass(raw, averaged, time - (3 / sampleRateHz), firstAverage);
            Pass(averaged, smooth, time - (3 / SmoothRateHz), secondAverage);
        }
    }

    private static void Pass(Trace from, Trace to, double endSeconds, double seconds)
    {
        if (endSeconds - seconds < from.EarliestSeconds)
        {
            to.Skip(1);
        }
        else
        {
            to.Add(from.Average(endSeconds - seconds, endSeconds));
        }
    }
}
