using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Bounds a low speed from one coil, where too few sleepers pass for a spectrum. The high-pass lets little of the fundamental through,
/// so the mean frequency of what is left lies well above the sleeper frequency, and a coil that shows only noise is slower still.
/// </summary>
internal sealed class CrawlGauge(double highpassHz, double longestPitchMetres)
{
    /// <summary>The bound held this long ago at the latest: part of the window, and the delay of the high-pass.</summary>
    public const double AgeSeconds = 0.3;

    /// <summary>The second harmonic of the fasteners has at least this share of the fundamental's amplitude.</summary>
    private const double LeastHarmonic = 0.25;

    /// <summary>
    /// Slow fasteners come out of the high-pass weakened. A signal with more than this share of their usual power may be a frog or a blade,
    /// whose long waves ring in the high-pass at any speed, so it is only taken to have half a wave a metre.
    /// </summary>
    private const double LoudFactor = 0.7,
        LoudWaveMetres = 2;

    /// <summary>Until fasteners have shown their power it is taken as this many times the noise, 30 dB: the first signal may be a frog's.</summary>
    private const double FirstPowerFactor = 1000;

    /// <summary>After a signal with this many times the usual power, the high-pass takes a second to ring down into the noise.</summary>
    private const double RingingFactor = 6;
    private const int RingingHalves = 40;

    /// <summary>A coil that has changed by this many times its noise within half a cycle was not fading.</summary>
    private const double StrongFactor = 20;
    private const int CutOffHalves = 16,
        StoppingHalves = 36;

    /// <summary>Up to this multiple of the noise's estimate, a power may be the noise itself.</summary>
    private const double NoiseFactor = 1.5;

    public const int WindowCycles = 7;
    private const int Halves = 2 * WindowCycles;
    private const double HalfSeconds = CycleSamples.CycleSeconds / 2;

    private readonly (double Mean, double Variance, double Noise)[] halves = new (double, double, double)[Halves];
    private long taken,
        run,
        ringingUntil,
        cutOffUntil,
        strongAt = int.MinValue,
        fastAt = int.MinValue;
    private double usualPower;

    /// <summary>Below this speed the fasteners may vanish in the noise: their second harmonic is at half the corner frequency, 24 dB down.</summary>
    public double SilentMps { get; } = highpassHz * longestPitchMetres / 4;

    /// <summary>The coil shows nothing but noise.</summary>
    public bool Silent { get; private set; }

    /// <summary>It has just fallen silent too quickly for a stop.</summary>
    public bool CutOff => taken < cutOffUntil;

    /// <summary>The most that the size of the speed can be; infinite if the coil is unusable or the signal is fast.</summary>
    public double BoundMps { get; private set; } = double.PositiveInfinity;

    /// <summary>A guess of that size; 0 where there is no bound or no signal.</summary>
    public double LikelyMps { get; private set; }

    public void Step(ReadOnlySpan<float> samples, bool usable)
    {
        (Silent, BoundMps, LikelyMps, run) = (false, double.PositiveInfinity, 0, usable ? run + 2 : 0);
        if (!usable)
        {
            return;
        }

        int size = samples.Length / 2;
        double noise = Kernels.NoiseVariance(samples);
        for (int i = 0; i < 2; i++)
        {
            (double mean, double variance) = Kernels.Moments(samples.Slice(i * size, size));
            strongAt =
                Math.Pow(mean - halves[(taken + Halves - 1) % Halves].Mean, 2) + variance > StrongFactor * noise
                && taken > 0
                    ? taken
                    : strongAt;
            halves[taken++ % Halves] = (mean, variance, noise);
        }

        if (run >= Halves)
        {
            Judge(size);
        }
    }

    private void Judge(int size)
    {
        double level = 0,
            within = 0,
            noise = 0,
            power = 0,
            steps = 0;
        foreach ((double mean, double variance, double own) in halves)
        {
            (level, within, noise) = (level + (mean / Halves), within + (variance / Halves), noise + (own / Halves));
        }

        for (int i = 0; i < Halves; i++)
        {
            double value = halves[(taken + i) % Halves].Mean;
            power += (value - level) * (value - level) / Halves;
            steps += i == 0 ? 0 : Math.Pow(value - halves[(taken + i - 1) % Halves].Mean, 2) / (Halves - 1);
        }

        double usual = usualPower > 0 ? usualPower : FirstPowerFactor * noise;
        ringingUntil = power + within > RingingFactor * usual ? taken + RingingHalves : ringingUntil;
        if (within > (NoiseFactor * noise) + (0.25 * power))
        {
            Learn(power + within, noise);
            return;
        }

        Silent = power < 4 * noise / size;

        // Not even an emergency stop silences a coil within one window, or within 0.9 s of passing fasteners at speed. It has been cut off, and the monitors need a moment to say so.
        cutOffUntil =
            Silent && (taken - strongAt <= Halves + 2 || taken - fastAt <= StoppingHalves)
                ? taken + CutOffHalves
                : cutOffUntil;
        if (CutOff)
        {
            return;
        }

        double hertz = Silent ? 0 : Math.Asin(Math.Min(1, Math.Sqrt(steps / power) / 2)) / (Math.PI * HalfSeconds);
        if (hertz > 1.7 * highpassHz)
        {
            Learn(power + within, noise);
        }

        if (hertz < 7)
        {
            bool loud =
                !Silent
                && (taken < ringingUntil || power > LoudFactor * usual * Math.Clamp(1.3 * Passed(hertz), 0.1, 1));
            BoundMps = Math.Max(
                SilentMps,
                loud ? LoudWaveMetres * hertz : 1.1 * longestPitchMetres * FastestFundamental(hertz)
            );

            // What passes lies between the second and the third harmonic, and a typical pitch is a little below the longest.
            LikelyMps = Silent ? 0 : Math.Max(0.7 * SilentMps, 0.9 * longestPitchMetres * hertz / 2.3);
        }
    }

    /// <summary>Steps of a few per cent follow the typical power and not its peaks.</summary>
    private void Learn(double power, double noise)
    {
        usualPower =
            usualPower == 0
                ? Math.Min(power, FirstPowerFactor * noise)
                : usualPower * (power > usualPower ? 1.01 : 0.97);

        // Noise has a high mean frequency too, and sets the usual power until fasteners have passed at speed.
        fastAt = power > Math.Max(usualPower / 2, NoiseFactor * noise) ? taken : fastAt;
    }

    /// <summary>The highest sleeper frequency whose two lines, after the high-pass, have no more than this mean frequency.</summary>
    private double FastestFundamental(double meanHz)
    {
        for (double hz = meanHz; hz > meanHz / 2; hz *= 0.97)
        {
            double first = Passed(hz),
                second = LeastHarmonic * LeastHarmonic * Passed(2 * hz);
            if (hz * hz * (first + (4 * second)) <= meanHz * meanHz * (first + second))
            {
                return hz;
            }
        }

        return meanHz / 2;
    }

    /// <summary>The power gain of a fourth-order Butterworth high-pass.</summary>
    private double Passed(double hz)
    {
        double ratio = highpassHz * highpassHz / (hz * hz);
        return 1 / (1 + (ratio * ratio * ratio * ratio));
    }
}
