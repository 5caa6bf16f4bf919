using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// Proves a wrong sample rate by the host's clock. Samples arrive late by a varying time but never early, so the least
/// lag of a span shows the clocks alone. A wrong rate moves it by the same amount span after span; a stall or a late
/// start moves it once.
/// </summary>
internal sealed class LagTrend(int spanCycles, bool allowsBacklog)
{
    /// <summary>A rate this far off uses up the spacing tolerance. Quartz clocks differ by a fiftieth of it.</summary>
    private const double Tolerance = 0.005;

    /// <summary>What blocks of up to 0.1 s and a busy host can leave in the least lag of a span.</summary>
    private const double JitterSeconds = 0.008;

    /// <summary>
    /// A backlog that the host works off makes the lag fall by nearly the span itself, which no clock does. This
    /// empirical share of the span divides the two.
    /// </summary>
    private const double BacklogShare = 0.7;

    /// <summary>What that share leaves of a span. It keeps the error finite however fast the lag falls.</summary>
    private const double LeastHostShare = 0.3;

    private const int Spans = 4;

    private readonly double[] leastLags = new double[Spans];
    private long cycles;

    /// <summary>
    /// The share by which the rate is off, where a span ends and three changes in a row agree; else null.
    /// </summary>
    public double? Step(double lagSeconds)
    {
        bool spanStarts = cycles % spanCycles == 0;
        if (spanStarts)
        {
            Array.Copy(leastLags, 1, leastLags, 0, Spans - 1);
            leastLags[^1] = lagSeconds;
        }

        leastLags[^1] = Math.Min(leastLags[^1], lagSeconds);
        cycles++;
        bool spanEnds = cycles % spanCycles == 0;
        return spanEnds && cycles >= Spans * spanCycles ? RateError() : null;
    }

    private double? RateError()
    {
        double first = leastLags[1] - leastLags[0];
        double second = leastLags[2] - leastLags[1];
        double third = leastLags[3] - leastLags[2];
        double mean = (first + second + third) / 3;
        double scatter = Math.Max(first, Math.Max(second, third)) - Math.Min(first, Math.Min(second, third));
        double spanSeconds = spanCycles * CycleSamples.CycleSeconds;

        bool beyondTolerance = Math.Abs(mean) > (Tolerance * spanSeconds) + JitterSeconds;
        bool changesAgree = scatter < Math.Abs(mean);
        bool backlog = allowsBacklog && mean <= -BacklogShare * spanSeconds;
        if (!beyondTolerance || !changesAgree || backlog)
        {
            return null;
        }

        // A speed that is low by a share is corrected by a larger one.
        return Math.Abs(mean) / spanSeconds / Math.Clamp(1 + (mean / spanSeconds), LeastHostShare, 1);
    }
}
