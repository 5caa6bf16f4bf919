using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// One magnetometer with the traction and supply fields removed (Enotrac 5.1.1.6), in two ways. Both put a double zero
/// on every harmonic, so a hum that swells within a second still cancels, and both forget after two periods, so their
/// delay is exact. The comb keeps the fast waves of a moving train; the smooth field keeps the constant field of a
/// standing one.
/// </summary>
internal sealed class Magnetometer
{
    private const double SmoothRateHz = 200;

    /// <summary>Each of the two averages covers whole periods, and at least this long: about a cycle.</summary>
    private const double LeastAverageSeconds = 0.045;

    /// <summary>A hum within this much of a harmonic number of the traction is cancelled by the same zero.</summary>
    private const double HarmonicTolerance = 0.02;

    /// <summary>The newest values of a <see cref="Trace"/> cannot be read, so each stage lags by this many.</summary>
    private const int LagSteps = 3;

    // The smooth field must reach back over a search at the slowest speed.
    private const double RawHistorySeconds = 3;
    private const double AveragedHistorySeconds = 1;
    private const double SmoothHistorySeconds = 40;

    // The noise estimate follows each cycle with the usual weight. A cycle counts as at most a factor above it, so one
    // spike does not blunt the standstill proof, and one that is that factor below it pulls it down quickly.
    private const double NoiseOutlierFactor = 4;
    private const double UsualNoiseWeight = 0.1;
    private const double QuickNoiseWeight = 0.5;

    private readonly BandNoise bandNoise;
    private readonly Trace raw;
    private readonly Trace averaged;
    private readonly Trace smooth;
    private readonly double firstPeriod;
    private readonly double secondPeriod;
    private readonly double firstAverage;
    private readonly double secondAverage;
    private readonly double sampleRateHz;

    /// <summary>How far behind the present both sensors can be read, whichever of them is sampled first.</summary>
    private readonly double rawLagSeconds;
    private double noiseVariance;

    public Magnetometer(double sampleRateHz, MagneticSettings settings, bool isRear = false)
    {
        rawLagSeconds = (LagSteps / sampleRateHz) + Math.Max(0, -settings.RearDelaySeconds);
        this.sampleRateHz = sampleRateHz;
        (firstPeriod, secondPeriod) = HumPeriods(settings);
        firstAverage = firstPeriod * Math.Ceiling(LeastAverageSeconds / firstPeriod);
        secondAverage = secondPeriod * Math.Ceiling(LeastAverageSeconds / secondPeriod);
        Echoes = new CombEchoes(firstPeriod, secondPeriod);
        bandNoise = new BandNoise(sampleRateHz, hasHum: true);
        raw = new Trace(sampleRateHz, RawHistorySeconds, isRear ? settings.RearDelaySeconds : 0);
        averaged = new Trace(SmoothRateHz, AveragedHistorySeconds);
        smooth = new Trace(SmoothRateHz, SmoothHistorySeconds);
    }

    /// <summary>The time between the taps of the comb.</summary>
    public double CombSeconds => (firstPeriod + secondPeriod) / 2;

    public CombEchoes Echoes { get; }

    public double SampleRateHz => sampleRateHz;

    public double RawLatestSeconds => raw.LatestSeconds;

    public double RawEarliestSeconds => raw.EarliestSeconds;

    /// <summary>The standard deviation of the noise that is left in <see cref="Level"/>.</summary>
    public double LevelNoise =>
        Math.Sqrt(
            Math.Max(noiseVariance, bandNoise.Density) * 2 / (3 * Math.Min(firstAverage, secondAverage) * sampleRateHz)
        );

    public bool HasLevel => LatestSeconds(combed: false) - EarliestSeconds(combed: false) > 1 / SmoothRateHz;

    /// <summary>The newest value of the smooth field.</summary>
    public double Level => smooth.Average(smooth.LatestSeconds - (1 / SmoothRateHz), smooth.LatestSeconds);

    /// <summary>How long ago the smooth field held what it shows as its newest value.</summary>
    public double LevelAgeSeconds => SmoothDelay + (LagSteps / SmoothRateHz);

    /// <summary>How long ago the field held what <see cref="QuickLevel"/> shows as its newest value.</summary>
    public double QuickAgeSeconds =>
        firstPeriod == secondPeriod
            ? (firstAverage / 2) + (firstPeriod / 4) + (raw.NextSeconds - raw.LatestSeconds)
            : LevelAgeSeconds;

    private double SmoothDelay => ((firstAverage + secondAverage) / 2) + (LagSteps / SmoothRateHz) + rawLagSeconds;

    /// <summary>
    /// The newest time that can be read. Times are those of the field itself, with the filter's delay taken out.
    /// </summary>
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

        double late = seconds + CombSeconds;
        double middle = raw.Integral(late - firstPeriod);
        double other = firstPeriod == secondPeriod ? middle : raw.Integral(late - secondPeriod);
        return raw.Integral(late) - middle - other + raw.Integral(seconds - CombSeconds);
    }

    /// <summary>
    /// The field with half the delay of <see cref="Level"/>, so long before its newest value: the mean of two averages
    /// half a period apart. Its zeros are double on the odd harmonics only. Two unrelated hums need the smooth field.
    /// </summary>
    public double QuickLevel(double agoSeconds)
    {
        if (firstPeriod != secondPeriod)
        {
            double latest = smooth.LatestSeconds - agoSeconds;
            return smooth.Average(latest - (1 / SmoothRateHz), latest);
        }

        double end = raw.LatestSeconds - agoSeconds;
        double earlier = end - (firstPeriod / 2);
        return (raw.Average(end - firstAverage, end) + raw.Average(earlier - firstAverage, earlier)) / 2;
    }

    /// <summary>The integral of the field as it was sampled, hum included.</summary>
    public double RawIntegral(double seconds) => raw.Integral(seconds);

    public void Append(ReadOnlySpan<float> samples, bool usable)
    {
        raw.Append(samples, usable);
        bandNoise.Append(samples, usable);
        if (usable)
        {
            TrackNoise(Kernels.NoiseVariance(samples));
        }

        while (smooth.NextSeconds <= raw.NextSeconds)
        {
            double time = smooth.NextSeconds;
            AppendAverage(raw, averaged, time - rawLagSeconds, firstAverage);
            AppendAverage(averaged, smooth, time - (LagSteps / SmoothRateHz), secondAverage);
        }
    }

    /// <summary>
    /// The period of the lowest traction frequency, and that of the next hum which is no harmonic of it. If there is
    /// none, the first is cancelled twice.
    /// </summary>
    private static (double First, double Second) HumPeriods(MagneticSettings settings)
    {
        double[] hums = [.. settings.TractionSystemsHz.Where(hertz => hertz > 0).Order(), settings.SupplyHz];
        double baseHz = hums[0];
        double otherHz = hums.FirstOrDefault(
            hertz => Math.Abs((hertz / baseHz) - Math.Round(hertz / baseHz)) >= HarmonicTolerance,
            baseHz
        );
        return (1 / baseHz, 1 / otherHz);
    }

    private void TrackNoise(double variance)
    {
        // From zero, as at power-up or after a constant signal, the capped estimate could never rise.
        bool canRise = noiseVariance > 0;
        if (!canRise)
        {
            noiseVariance = variance;
            return;
        }

        double weight = variance < noiseVariance / NoiseOutlierFactor ? QuickNoiseWeight : UsualNoiseWeight;
        noiseVariance += weight * (Math.Min(variance, NoiseOutlierFactor * noiseVariance) - noiseVariance);
    }

    /// <summary>Adds one moving average to the next stage, or passes a break in the signal on to it.</summary>
    private static void AppendAverage(Trace from, Trace to, double endSeconds, double seconds)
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
