using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// The early warning from the host's clock. A sample clock that has changed its rate makes the lag of the samples leave
/// its level on a straight line, a ramp. Each start within the last 3 s is tried against the 2 s before those. It
/// proves nothing: <see cref="LagTrend"/> does.
/// </summary>
internal sealed class LagRamp
{
    /// <summary>A smaller error stays inside the channels' bounds.</summary>
    private const double LeastError = 0.01;

    /// <summary>A steeper ramp is a stall or a backlog.</summary>
    private const double GreatestError = 0.5;

    /// <summary>
    /// With 20 ms of jitter, a ramp stands out by this many standard deviations after about 0.35 s at 3 %, before the
    /// channels have followed it. Jitter alone does so now and then, which only widens the bounds for a cycle or two.
    /// </summary>
    private const double Sigmas = 3;

    private const int LevelCycles = 40;
    private const int ShortestCycles = 3;
    private const int LongestCycles = 60;

    /// <summary>
    /// A ramp that has run for the whole 3 s is held for 7 s more, by when even the least error is proven.
    /// </summary>
    private const int HoldCycles = 140;

    /// <summary>
    /// A host that is merely busy scatters the lag more than before. A ramp must leave no more than this multiple of
    /// the usual variance.
    /// </summary>
    private const double MisfitFactor = 4;

    /// <summary>No host keeps time better than its timer's tick.</summary>
    private const double LeastJitterSeconds = 0.001;

    /// <summary>Newest first.</summary>
    private readonly double[] lags = new double[LongestCycles + LevelCycles];
    private int count;
    private RampMemory memory = RampMemory.Fitting;
    private int heldCycles;
    private double heldError;

    private enum RampMemory
    {
        /// <summary>The suspicion is what the fit finds in this cycle.</summary>
        Fitting,

        /// <summary>A ramp has outgrown the window, where the fit loses it. Its error stays suspected.</summary>
        Holding,
    }

    /// <summary>Takes in the lag of a cycle. Returns the share by which the clock may be off.</summary>
    public double Step(double lagSeconds)
    {
        Array.Copy(lags, 0, lags, 1, lags.Length - 1);
        lags[0] = lagSeconds;
        count = Math.Min(count + 1, lags.Length);
        int recent = count - LevelCycles;
        Ramp? ramp = recent > 0 ? Fit(lags.AsSpan(0, recent), lags.AsSpan(recent, LevelCycles)) : null;
        Advance(ramp);
        double error = ramp?.Error ?? 0;
        return memory == RampMemory.Holding ? Math.Max(heldError, error) : error;
    }

    /// <summary>Every transition of <see cref="RampMemory"/>.</summary>
    private void Advance(Ramp? ramp)
    {
        if (memory == RampMemory.Fitting && ramp is { Cycles: LongestCycles } longest)
        {
            memory = RampMemory.Holding;
            heldError = longest.Error;
            heldCycles = 0;
        }
        else if (memory == RampMemory.Holding && ++heldCycles == HoldCycles)
        {
            memory = RampMemory.Fitting;
        }
    }

    /// <summary>
    /// The least-squares line from the level that explains the most; null unless it is a clock's ramp.
    /// </summary>
    private static Ramp? Fit(ReadOnlySpan<double> recent, ReadOnlySpan<double> before)
    {
        (double level, double variance) = LevelOf(before);
        double riseSum = 0;
        double riseSquares = 0;
        double riseTimesStep = 0;
        double stepSquares = 0;
        double mostExplained = 0;
        Ramp? found = null;
        for (int cycles = 1; cycles <= recent.Length; cycles++)
        {
            // A start one cycle earlier lifts the line by one step in every cycle since.
            double rise = recent[cycles - 1] - level;
            riseSum += rise;
            riseSquares += rise * rise;
            riseTimesStep += riseSum;
            stepSquares += cycles * cycles;
            double explained = riseTimesStep * riseTimesStep / stepSquares;
            if (explained > mostExplained)
            {
                mostExplained = explained;
                double slope = riseTimesStep / stepSquares / CycleSamples.CycleSeconds;

                // The level is itself a mean of noisy lags, and its error lifts every cycle alike.
                double stepSum = cycles * (cycles + 1) / 2.0;
                double noise = variance * (stepSquares + (Math.Pow(stepSum, 2) / before.Length));
                bool standsOut = cycles >= ShortestCycles && riseTimesStep * riseTimesStep > Sigmas * Sigmas * noise;
                bool slopeOfAClock = Math.Abs(slope) is > LeastError and < GreatestError;
                bool straight = riseSquares - explained < MisfitFactor * cycles * variance;
                bool beatsNewLevel = explained > riseSum * riseSum / cycles;
                found = standsOut && slopeOfAClock && straight && beatsNewLevel ? new Ramp(slope, cycles) : null;
            }
        }

        return found;
    }

    private static (double Mean, double Variance) LevelOf(ReadOnlySpan<double> before)
    {
        double mean = 0;
        foreach (double lag in before)
        {
            mean += lag / before.Length;
        }

        double variance = 0;
        foreach (double lag in before)
        {
            variance += (lag - mean) * (lag - mean) / before.Length;
        }

        return (mean, Math.Max(variance, LeastJitterSeconds * LeastJitterSeconds));
    }

    private readonly record struct Ramp(double Slope, int Cycles)
    {
        /// <summary>A speed that is low by a share is corrected by a larger one.</summary>
        public double Error => Math.Abs(Slope) / Math.Min(1, 1 + Slope);
    }
}
