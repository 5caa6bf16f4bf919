using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>Whose intervals the published one must cover in a cycle.</summary>
/// <param name="A">Channel A's.</param>
/// <param name="B">Channel B's.</param>
/// <param name="MirroredB">Channel B's in the opposite direction too, since nothing has shown that its pair is cabled the right way round.</param>
/// <param name="Margin">The share by which they are widened, for a drift that nobody is watching.</param>
internal readonly record struct Seats(bool A, bool B, bool MirroredB, double Margin);

/// <summary>
/// Decides which channels count. Both do, so that the result is true if either is right. A channel is left out only if it has failed,
/// or has seen nothing for longer than a short gap; the other then answers for the faults that the comparison would have caught.
/// </summary>
internal sealed class Panel(VoterLimits limits)
{
    /// <summary>A gap this short widens a channel's interval by about 0.5 m/s, which is cheaper than doing without it.</summary>
    public const int ShortGapCycles = 10;

    /// <summary>No mounting survives a change of a quarter of its spacing unnoticed by the sensor monitors or by eye.</summary>
    public const double MaxDrift = 0.25;

    /// <summary>Estimates further apart than this share do not show that channel A is on its main peak.</summary>
    private const double ConfirmingShare = 0.125;

    /// <summary>The discrepancy between the channels is averaged over a second.</summary>
    private const double Smoothing = 0.05;

    /// <summary>Below this speed the estimates are too rough to show a scale.</summary>
    private const double LeastScaledMps = 2;

    private long gapA = int.MaxValue,
        gapB = int.MaxValue,
        gapField = int.MaxValue,
        gapLock = int.MaxValue,
        secondedCycles;
    private bool coilsOriented,
        magnetometersOriented,
        mirrored;
    private double discrepancy,
        uncomparedCycles;

    /// <summary>Whether channel B has rested on the magnetometers within a short gap.</summary>
    public bool FieldSeen => gapField <= ShortGapCycles;

    /// <summary>Whether channel A has measured within a short gap.</summary>
    public bool CoilsSeen => gapA <= ShortGapCycles;

    /// <summary>Whether channel B's status is one that bounds the speed from the signal of this cycle.</summary>
    public static bool Bounds(ChannelReading b) => b.Status is not (ChannelStatus.Failed or ChannelStatus.Predicting);

    /// <summary>Seats the channels for this cycle.</summary>
    /// <param name="a">Channel A's reading.</param>
    /// <param name="b">Channel B's reading.</param>
    /// <param name="diagnosis">The monitors' findings.</param>
    /// <param name="distrust">The channels have disagreed, so neither may stand alone while the other has an interval at all.</param>
    public Seats Seat(ChannelReading a, ChannelReading b, Diagnosis diagnosis, bool distrust)
    {
        bool aliveA = a.Status != ChannelStatus.Failed,
            aliveB = b.Status != ChannelStatus.Failed;
        bool soundA = aliveA && diagnosis.Usable.HasFlag(Sensors.Coils),
            soundB = aliveB && diagnosis.Usable.HasFlag(Sensors.Magnetometers);
        bool sees = Bounds(b) && b.Status != ChannelStatus.Coarse;
        gapA = a.Status == ChannelStatus.Measuring ? 0 : gapA + 1;
        gapB = sees ? 0 : gapB + 1;
        gapField = sees && b.RestsOn.HasFlag(Sensors.Magnetometers) ? 0 : gapField + 1;
        gapLock = b.Status == ChannelStatus.Measuring ? 0 : gapLock + 1;
        Compare(a, b, soundA, soundB && diagnosis.SampleGapSeconds == 0);
        if (distrust)
        {
            // Two channels that both see a stop agree again, and a reset needs the standstill that only B's interval can show.
            return new Seats(
                aliveA && (a.Status, b.Status) != (ChannelStatus.Slow, ChannelStatus.Standstill),
                aliveB,
                MirroredB: false,
                Margin: 0
            );
        }

        // Below the coils' range channel A only confirms. A coarse channel B is better than none, and than an A that has left it.
        bool seatA = aliveA && CoilsSeen && a.Status != ChannelStatus.Slow;
        bool seatB =
            aliveB
            && (
                gapB <= ShortGapCycles
                || (
                    seatA
                        ? soundB && (!coilsOriented || (b.Status == ChannelStatus.Coarse && !Alike(a, b)))
                        : b.Status == ChannelStatus.Coarse
                )
            );

        // Where the other channel has a diagnosed fault, a drift or a swap in this one would be a second fault.
        bool unwatched = soundA && soundB && seatA != seatB;
        double drift =
            Math.Abs(discrepancy)
            + (uncomparedCycles * CycleSamples.CycleSeconds * limits.MaxDriftPercentPerSecond / 100);
        double margin =
            unwatched
            && (
                seatA
                || b.Status is not (ChannelStatus.Slow or ChannelStatus.Standstill)
                || !b.Speed.BoundsMps.Contains(0)
            )
                ? Math.Min(drift, MaxDrift)
                : 0;

        // While channel B only says that the vehicle is slow, in either direction alike, a swap changes nothing in what it says.
        bool undirected =
            b.Status is ChannelStatus.Slow or ChannelStatus.Standstill
            && b.Speed.BoundsMps == b.Speed.BoundsMps.Mirrored();
        mirrored = unwatched && seatB && !magnetometersOriented && (mirrored || !undirected);

        // A reading that is low by a share m is corrected by the larger share m / (1 - m).
        return new Seats(seatA, seatB, mirrored, margin / (1 - margin));
    }

    private static bool Alike(ChannelReading a, ChannelReading b) =>
        Math.Abs(a.Speed.EstimateMps - b.Speed.EstimateMps) < ConfirmingShare * Math.Abs(b.Speed.EstimateMps);

    /// <summary>
    /// Two locks on different sensors with the same sign show that neither pair is swapped. Either can be swapped unseen while the vehicle
    /// is too slow for its lock. For the magnetometers, a first match of the coils that agrees with them for half a second is then enough.
    /// </summary>
    private void Compare(ChannelReading a, ChannelReading b, bool soundA, bool soundB)
    {
        bool compared =
            gapA == 0
            && gapField == 0
            && b.Status == ChannelStatus.Measuring
            && a.Speed.EstimateMps * b.Speed.EstimateMps > 0;
        bool confirmed = compared && Alike(a, b);
        coilsOriented = confirmed || (coilsOriented && soundA && !a.Implausible && a.Status != ChannelStatus.Slow);
        bool tooSlow =
            b.Status == ChannelStatus.Standstill || (b.Status == ChannelStatus.Slow && gapLock > ShortGapCycles);
        secondedCycles =
            b.Status == ChannelStatus.Measuring && gapField == 0 && a.Quality > 0 && Alike(a, b)
                ? secondedCycles + 1
                : 0;
        magnetometersOriented =
            compared
            || secondedCycles >= ShortGapCycles
            || (magnetometersOriented && soundB && !b.Implausible && !tooSlow);

        // The time without a comparison is forgotten no faster than the discrepancy is learnt.
        bool scaled = compared && Math.Abs(b.Speed.EstimateMps) > LeastScaledMps;
        uncomparedCycles = scaled ? (1 - Smoothing) * uncomparedCycles : uncomparedCycles + 1;
        if (scaled)
        {
            discrepancy +=
                Smoothing
                * (Math.Clamp((a.Speed.EstimateMps / b.Speed.EstimateMps) - 1, -MaxDrift, MaxDrift) - discrepancy);
        }
    }
}
