using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// The early warning from the host's clock. A sample clock that has changed its rate makes the lag of the samples leave its level on a
/// straight line. Each start within the last 3 s is tried against the 2 s before those. It proves nothing: <see cref="HostClockMonitor"/> does.
/// </summary>
internal sealed class LagRamp
{
    /// <summary>A smaller error stays inside the channels' bounds. A steeper line is a stall or a backlog.</summary>
    public const double LeastError = 0.01,
        GreatestError = 0.5;

    /// <summary>
    /// With 20 ms of jitter, a line stands out by this many standard deviations after about 0.35 s at 3 %, before the channels have followed it.
    /// Jitter alone does so now and then, which only widens the bounds for a cycle or two.
    /// </summary>
    public const double Sigmas = 3;

    public const int LevelCycles = 40,
        ShortestCycles = 3,
        LongestCycles = 60;

    /// <summary>A line that has run for the whole 3 s is kept for 7 s more, by when even the least error is proven.</summary>
    public const int KeptCycles = 140;

    /// <summary>A host that is merely busy scatters the lag more than before. A line must leave no more than this multiple of the usual variance.</summary>
    private const double MisfitFactor = 4;

    /// <summary>No host keeps time better than its timer's tick.</summary>
    private const double LeastJitterSeconds = 0.001;

    /// <summary>Newest first.</summary>
    private readonly double[] lags = new double[LongestCycles + LevelCycles];
    private int count,
        keptCycles;
    private double kept;

    /// <summary>Takes in the lag of a cycle. Returns the share by which the clock may be off, or 0.</summary>
    public double Step(double lagSeconds)
    {
        Array.Copy(lags, 0, lags, 1, lags.Length - 1);
        (lags[0], count) = (lagSeconds, Math.Min(count + 1, lags.Length));
        (double error, int cycles) =
            count < LevelCycles
                ? default
                : Fit(lags.AsSpan(0, count - LevelCycles), lags.AsSpan(count - LevelCycles, LevelCycles));
        (kept, keptCycles) =
            cycles == LongestCycles && keptCycles == 0 ? (error, KeptCycles) : (kept, Math.Max(0, keptCycles - 1));
        return keptCycles > 0 ? Math.Max(kept, error) : error;
    }

    /// <summary>The error and the length of the line that explains the most, if it is one.</summary>
    private static (double Error, int Cycles) Fit(ReadOnlySpan<double> recent, ReadOnlySpan<double> before)
    {
        double level = 0,
            variance = 0,
            sum = 0,
            squares = 0,
            pull = 0,
            leverage = 0,
            most = 0;
        foreach (double lag in before)
        {
            level += lag / before.Length;
        }

        foreach (double lag in before)
        {
            variance += (lag - level) * (lag - level) / before.Length;
        }

        variance = Math.Max(variance, LeastJitterSeconds * LeastJitterSeconds);
        (double, int) found = default;
        for (int cycles = 1; cycles <= recent.Length; cycles++)
        {
            // A start one cycle earlier lifts the line by one step in every cycle since.
            double rise = recent[cycles - 1] - level;
            (sum, squares, leverage) = (sum + rise, squares + (rise * rise), leverage + (cycles * cycles));
            pull += sum;
            (double slope, double explained) = (pull / leverage / CycleSamples.CycleSeconds, pull * pull / leverage);
            if (explained > most)
            {
                // The level is itself a mean of noisy lags, and its error lifts every cycle alike.
                double noise = variance * (leverage + (Math.Pow(cycles * (cycles + 1) / 2.0, 2) / before.Length));
                bool standsOut =
                    cycles >= ShortestCycles
                    && pull * pull > Sigmas * Sigmas * noise
                    && Math.Abs(slope) is > LeastError and < GreatestError;
                bool fits = squares - explained < MisfitFactor * cycles * variance,
                    beatsNewLevel = explained > sum * sum / cycles;

                // A speed that is low by a share is corrected by a larger one.
                (most, found) = (
                    explained,
                    standsOut && fits && beatsNewLevel ? (Math.Abs(slope) / Math.Min(1, 1 + slope), cycles) : default
                );
            }
        }

        return found;
    }
}
