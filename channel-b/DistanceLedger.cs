using Odometry.Contracts;

namespace Odometry.ChannelB;

/// <summary>
/// The way travelled in each of the last cycles. A cycle is first entered from the speed corridor, and corrected when a passage, a sleeper
/// count or a standstill tells better. The resolution covers exactly what corrections have taken back from counters already given out.
/// </summary>
internal sealed class DistanceLedger
{
    private const double Cycle = CycleSamples.CycleSeconds;

    /// <summary>Covers the random walk of the passages, which leaves it with a probability below e^-16, and the edges of a passage.</summary>
    private const double WalkMetres = 0.15,
        EdgeMetres = 0.1,
        WalkExponent = 16;

    /// <summary>Leaves the voter a margin below its own 2 m.</summary>
    private const double MaxResolutionMetres = 1.7;

    /// <summary>What was taken back moves into the bounds at this share of the distance, to be free again for the next stop.</summary>
    private const double RepaymentShare = 0.01;

    private readonly Entry[] entries = new Entry[256];
    private long newest;
    private double closedLow,
        closedEstimate,
        closedHigh,
        closedUnder,
        closedOver,
        extraLow,
        extraHigh;
    private double coveredSeconds;

    /// <summary>Opens the entry of a cycle, with the speeds that the vehicle can have had in it.</summary>
    public void Open(long sequence, Interval speedMps, double estimateMps)
    {
        newest = sequence;
        ref Entry entry = ref At(sequence);
        (closedLow, closedEstimate, closedHigh) = (
            closedLow + entry.Low - entry.UnseenBehind,
            closedEstimate + entry.Estimate,
            closedHigh + entry.High + entry.UnseenAhead
        );
        (closedUnder, closedOver) = (
            Math.Max(closedUnder, closedLow - entry.GivenMin),
            Math.Max(closedOver, entry.GivenMax - closedHigh)
        );
        entry = new Entry
        {
            Low = speedMps.Min * Cycle,
            High = speedMps.Max * Cycle,
            Estimate = speedMps.Clamp(estimateMps) * Cycle,
        };
    }

    /// <summary>Widens the newest entry by a way that no sensor has shown.</summary>
    public void AddUnseen(Interval metres)
    {
        ref Entry entry = ref At(newest);
        (entry.UnseenBehind, entry.UnseenAhead) = (
            entry.UnseenBehind + Math.Max(0, -metres.Min),
            entry.UnseenAhead + Math.Max(0, metres.Max)
        );
    }

    /// <summary>Replaces the entries that passages cover in full.</summary>
    public void Settle(Passage passage, double accelerationMps2)
    {
        // Neighbouring passages meet up to the small change of course between them.
        double length = passage.EndSeconds - passage.StartSeconds;
        double from = passage.StartSeconds - coveredSeconds < 0.3 * length ? coveredSeconds : passage.StartSeconds;
        double doubtMps =
            passage.SystematicMps + (passage.SigmaMps * passage.SigmaMps * length * WalkExponent / (2 * WalkMetres));
        for (
            long k = Math.Max(CycleAt(from), newest - entries.Length + 1);
            k <= Math.Min(newest, CycleAt(passage.EndSeconds));
            k++
        )
        {
            double start = Math.Max(from, (k - 1) * Cycle),
                end = Math.Min(passage.EndSeconds, k * Cycle);
            if (end > start)
            {
                ref Entry entry = ref At(k);
                entry.Passed +=
                    (end - start) * (passage.SpeedMps + (accelerationMps2 * (((start + end) / 2) - passage.Seconds)));
                entry.PassedDoubt += (end - start) * doubtMps;
                entry.PassedSeconds += end - start;
                if (entry.PassedSeconds > 0.999 * Cycle && entry.High - entry.Low > 2 * entry.PassedDoubt)
                {
                    (entry.Low, entry.Estimate, entry.High, entry.Measured) = (
                        entry.Passed - entry.PassedDoubt,
                        entry.Passed,
                        entry.Passed + entry.PassedDoubt,
                        true
                    );
                }
            }
        }

        coveredSeconds = Math.Max(coveredSeconds, passage.EndSeconds);
    }

    /// <summary>Narrows the entries of a time to the given speeds, unless a passage has measured them.</summary>
    public void Confine(double fromSeconds, double toSeconds, Interval speedMps)
    {
        var metres = new Interval(speedMps.Min * Cycle, speedMps.Max * Cycle);
        for (
            long k = Math.Max(CycleAt(fromSeconds), newest - entries.Length + 1);
            k <= Math.Min(newest, CycleAt(toSeconds));
            k++
        )
        {
            ref Entry entry = ref At(k);
            if (!entry.Measured)
            {
                (entry.Low, entry.Estimate, entry.High) = (
                    metres.Clamp(entry.Low),
                    metres.Clamp(entry.Estimate),
                    metres.Clamp(entry.High)
                );
            }
        }
    }

    /// <summary>
    /// Moves the estimates of the last metres onto a course, within their bounds, and turns those before them its way.
    /// This recovers the way travelled before a first match.
    /// </summary>
    public void Retrace(Course course, double metres)
    {
        for (
            long k = newest;
            k > Math.Max(0, newest - entries.Length) && !At(k).Measured && At(k).High > At(k).Low;
            k--
        )
        {
            ref Entry entry = ref At(k);
            double step = metres > 0 ? Math.Max(0, course.PaceAt((k - 0.5) * Cycle)) * Cycle : Math.Abs(entry.Estimate);
            entry.Estimate = Math.Clamp(course.Direction * step, entry.Low, entry.High);
            metres -= step;
        }
    }

    /// <summary>The counters at the end of the newest cycle.</summary>
    /// <param name="creepMetres">How far the vehicle may have crept without showing it yet.</param>
    /// <param name="repayNow">Whether to leave nothing in the resolution that has been taken back, as at power-up.</param>
    public DistanceCounters Close(double creepMetres, bool repayNow)
    {
        double low = closedLow,
            estimate = closedEstimate,
            high = closedHigh,
            under = closedUnder,
            over = closedOver;
        for (long k = newest - entries.Length + 1; k <= newest; k++)
        {
            ref Entry entry = ref At(k);
            (low, estimate, high) = (
                low + entry.Low - entry.UnseenBehind,
                estimate + entry.Estimate,
                high + entry.High + entry.UnseenAhead
            );
            if (k < newest)
            {
                under = low - entry.GivenMin > under ? low - entry.GivenMin : under;
                over = entry.GivenMax - high > over ? entry.GivenMax - high : over;
            }
        }

        double fixedPart = WalkMetres + EdgeMetres + creepMetres,
            room = repayNow ? 0 : MaxResolutionMetres - fixedPart;
        double repayment = RepaymentShare * Math.Abs(At(newest).Estimate);
        extraLow = Math.Max(extraLow, Math.Max(under - room, Math.Min(under, extraLow + repayment)));
        extraHigh = Math.Max(extraHigh, Math.Max(over - room, Math.Min(over, extraHigh + repayment)));
        double min = At(newest).GivenMin = low - extraLow,
            max = At(newest).GivenMax = high + extraHigh;
        return new DistanceCounters(
            Math.Clamp(estimate, min, max),
            min,
            max,
            fixedPart + Math.Max(0, Math.Max(under - extraLow, over - extraHigh))
        );
    }

    private static long CycleAt(double seconds) => Math.Max(1, (long)Math.Ceiling(seconds / Cycle));

    private ref Entry At(long sequence) => ref entries[sequence & (entries.Length - 1)];

    private struct Entry
    {
        /// <summary>The way of this cycle as known now.</summary>
        public double Low,
            Estimate,
            High;

        /// <summary>A way beyond those bounds, which no correction takes back.</summary>
        public double UnseenBehind,
            UnseenAhead;

        /// <summary>The counters as they were given out at the end of this cycle.</summary>
        public double GivenMin,
            GivenMax;

        /// <summary>The part of the cycle that passages have covered so far.</summary>
        public double Passed,
            PassedDoubt,
            PassedSeconds;

        public bool Measured;
    }
}
