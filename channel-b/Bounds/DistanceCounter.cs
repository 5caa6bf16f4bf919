using Odometry.Contracts;

namespace Odometry.ChannelB.Bounds;

/// <summary>
/// Adds up the distance of each cycle. A cycle is first entered from the speed bounds, and corrected when a later
/// measurement knows better. A correction takes back distance from counters that have already been published. The
/// resolution covers exactly that amount until the bounds have caught up with it.
/// </summary>
internal sealed class DistanceCounter
{
    private const double Cycle = CycleSamples.CycleSeconds;

    /// <summary>
    /// The passages' noise is a random walk. It passes this distance, plus the share that each passage adds to the
    /// bounds, with a probability below e^-<see cref="RandomWalkExponent"/>. docs/bounds.md derives it.
    /// </summary>
    private const double RandomWalkMetres = 0.15;
    private const double RandomWalkExponent = 16;

    /// <summary>Covers the edges of a passage, within which the speed is known only as an average.</summary>
    private const double EdgeMetres = 0.1;

    /// <summary>Leaves the voter a margin below its own 2 m.</summary>
    private const double MaxResolutionMetres = 1.7;

    /// <summary>
    /// The bounds catch up at this share of the distance, which frees the resolution for the next stop.
    /// </summary>
    private const double CatchUpShare = 0.01;

    /// <summary>
    /// Neighbouring passages meet up to the small change of trajectory between them. A hole below this share of a
    /// passage is taken for that, and closed. Empirical.
    /// </summary>
    private const double JoinShare = 0.3;

    /// <summary>A cycle is covered in full from this share on; what is missing is rounding.</summary>
    private const double FullCoverShare = 0.999;

    /// <summary>A correction can reach back 12.8 s. A power of two, for the ring.</summary>
    private const int KeptCycles = 256;

    private readonly Entry[] entries = new Entry[KeptCycles];
    private long newest;

    /// <summary>The sum of the cycles that have left the ring.</summary>
    private Totals retired;

    /// <summary>How much of what was taken back each bound has caught up with.</summary>
    private double lowCaughtUp;
    private double highCaughtUp;

    /// <summary>The end of the latest passage.</summary>
    private double coveredSeconds;

    private long Oldest => newest - KeptCycles + 1;

    /// <summary>Enters a cycle, with the speeds that the vehicle can have had in it.</summary>
    public void BeginCycle(long sequence, Interval speedMps, double estimateMps)
    {
        newest = sequence;
        ref Entry entry = ref At(sequence);
        retired.Add(entry);
        retired.CompareWithPublished(entry);
        entry = new Entry
        {
            Low = speedMps.Min * Cycle,
            High = speedMps.Max * Cycle,
            Estimate = speedMps.Clamp(estimateMps) * Cycle,
        };
    }

    /// <summary>Widens the newest cycle by a distance that no sensor has shown.</summary>
    public void AddUnmeasured(Interval metres)
    {
        ref Entry entry = ref At(newest);
        entry.UnmeasuredBehind += Math.Max(0, -metres.Min);
        entry.UnmeasuredAhead += Math.Max(0, metres.Max);
    }

    /// <summary>Replaces each cycle that passages now cover in full, if that narrows it.</summary>
    public void ApplyPassage(Passage passage, double accelerationMps2)
    {
        double length = passage.EndSeconds - passage.StartSeconds;
        bool joinsPrevious = passage.StartSeconds - coveredSeconds < JoinShare * length;
        double from = joinsPrevious ? coveredSeconds : passage.StartSeconds;
        double randomWalkMps =
            passage.SigmaMps * passage.SigmaMps * length * RandomWalkExponent / (2 * RandomWalkMetres);
        double uncertaintyMps = passage.SystematicMps + randomWalkMps;
        for (long k = Math.Max(CycleAt(from), Oldest); k <= Math.Min(newest, CycleAt(passage.EndSeconds)); k++)
        {
            double start = Math.Max(from, (k - 1) * Cycle);
            double end = Math.Min(passage.EndSeconds, k * Cycle);
            if (end > start)
            {
                double speedMps = passage.SpeedMps + (accelerationMps2 * (((start + end) / 2) - passage.Seconds));
                At(k).Cover(end - start, speedMps, uncertaintyMps);
            }
        }

        coveredSeconds = Math.Max(coveredSeconds, passage.EndSeconds);
    }

    /// <summary>Narrows the cycles of a period to the given speeds, unless passages have measured them.</summary>
    public void Confine(double fromSeconds, double toSeconds, Interval speedMps)
    {
        var metres = new Interval(speedMps.Min * Cycle, speedMps.Max * Cycle);
        for (long k = Math.Max(CycleAt(fromSeconds), Oldest); k <= Math.Min(newest, CycleAt(toSeconds)); k++)
        {
            ref Entry entry = ref At(k);
            if (!entry.Measured)
            {
                entry.Low = metres.Clamp(entry.Low);
                entry.Estimate = metres.Clamp(entry.Estimate);
                entry.High = metres.Clamp(entry.High);
            }
        }
    }

    /// <summary>
    /// Recovers the distance travelled before a first match. The estimates of the last metres move onto the
    /// trajectory, and those before them, back to the stop, take its direction. The bounds stay as they are.
    /// </summary>
    public void ReviseEstimates(Trajectory trajectory, double metres)
    {
        for (long k = newest; k >= Math.Max(1, Oldest); k--)
        {
            ref Entry entry = ref At(k);
            bool exact = entry.High <= entry.Low;
            if (entry.Measured || exact)
            {
                return;
            }

            double step =
                metres > 0 ? Math.Max(0, trajectory.AbsSpeedAt((k - 0.5) * Cycle)) * Cycle : Math.Abs(entry.Estimate);
            entry.Estimate = Math.Clamp(trajectory.Direction * step, entry.Low, entry.High);
            metres -= step;
        }
    }

    /// <summary>The counters to publish at the end of the newest cycle.</summary>
    /// <param name="creepMetres">How far the vehicle may have crept without showing it yet.</param>
    /// <param name="catchUpNow">Whether to move all that was taken back into the bounds, as at power-up.</param>
    public DistanceCounters EndCycle(double creepMetres, bool catchUpNow)
    {
        Totals totals = retired;
        for (long k = Oldest; k < newest; k++)
        {
            totals.Add(At(k));
            totals.CompareWithPublished(At(k));
        }

        ref Entry current = ref At(newest);
        totals.Add(current);

        double fixedResolution = RandomWalkMetres + EdgeMetres + creepMetres;
        double allowedLag = catchUpNow ? 0 : MaxResolutionMetres - fixedResolution;
        double step = CatchUpShare * Math.Abs(current.Estimate);
        lowCaughtUp = CatchUp(lowCaughtUp, totals.LowTakenBack, step, allowedLag);
        highCaughtUp = CatchUp(highCaughtUp, totals.HighTakenBack, step, allowedLag);
        double lag = Math.Max(0, Math.Max(totals.LowTakenBack - lowCaughtUp, totals.HighTakenBack - highCaughtUp));

        current.PublishedMin = totals.Low - lowCaughtUp;
        current.PublishedMax = totals.High + highCaughtUp;
        return new DistanceCounters(
            Math.Clamp(totals.Estimate, current.PublishedMin, current.PublishedMax),
            current.PublishedMin,
            current.PublishedMax,
            fixedResolution + lag
        );
    }

    /// <summary>A bound catches up by one step, or by as much as keeps its lag allowed. It never goes back.</summary>
    private static double CatchUp(double caughtUp, double takenBack, double step, double allowedLag) =>
        Math.Max(caughtUp, Math.Max(takenBack - allowedLag, Math.Min(takenBack, caughtUp + step)));

    private static long CycleAt(double seconds) => Math.Max(1, (long)Math.Ceiling(seconds / Cycle));

    private ref Entry At(long sequence) => ref entries[sequence & (KeptCycles - 1)];

    /// <summary>One cycle, in metres.</summary>
    private struct Entry
    {
        // Its distance as known now.
        public double Low;
        public double Estimate;
        public double High;

        // A distance beyond those bounds, which no correction takes back.
        public double UnmeasuredBehind;
        public double UnmeasuredAhead;

        // The counters as they were published at its end.
        public double PublishedMin;
        public double PublishedMax;

        // The part of it that passages have covered so far.
        private double coveredMetres;
        private double coveredUncertainty;
        private double coveredSeconds;

        /// <summary>Whether its distance comes from passages.</summary>
        public bool Measured { get; private set; }

        public void Cover(double seconds, double speedMps, double uncertaintyMps)
        {
            coveredMetres += seconds * speedMps;
            coveredUncertainty += seconds * uncertaintyMps;
            coveredSeconds += seconds;
            bool complete = coveredSeconds > FullCoverShare * Cycle;
            bool narrower = High - Low > 2 * coveredUncertainty;
            if (complete && narrower)
            {
                Low = coveredMetres - coveredUncertainty;
                Estimate = coveredMetres;
                High = coveredMetres + coveredUncertainty;
                Measured = true;
            }
        }
    }

    /// <summary>The sum of the cycles from power-up, in metres.</summary>
    private struct Totals
    {
        public double Low;
        public double Estimate;
        public double High;

        // The most by which a published counter lies outside the corrected sum up to its cycle.
        public double LowTakenBack;
        public double HighTakenBack;

        public void Add(in Entry entry)
        {
            Low = Low + entry.Low - entry.UnmeasuredBehind;
            Estimate += entry.Estimate;
            High = High + entry.High + entry.UnmeasuredAhead;
        }

        public void CompareWithPublished(in Entry entry)
        {
            if (Low - entry.PublishedMin > LowTakenBack)
            {
                LowTakenBack = Low - entry.PublishedMin;
            }

            if (entry.PublishedMax - High > HighTakenBack)
            {
                HighTakenBack = entry.PublishedMax - High;
            }
        }
    }
}
