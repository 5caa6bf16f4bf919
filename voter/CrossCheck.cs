using Odometry.Contracts;

namespace Odometry.Voter;

internal enum CrossCheckMode
{
    /// <summary>The channels agree in this cycle, or one of them has nothing to compare.</summary>
    Clear,

    /// <summary>They disagree in this cycle.</summary>
    Disagreeing,

    /// <summary>They have disagreed for too long. This is the safe state, and only a reset ends it.</summary>
    Lasting,
}

/// <summary>
/// Compares the channels, in speed every cycle and in distance over a stretch. Two true intervals always overlap, so
/// two that do not show a fault in one channel, though not in which.
/// </summary>
internal sealed class CrossCheck
{
    /// <summary>
    /// Half a second more of disagreement than of agreement is lasting. The wait is safe, since the published bounds
    /// cover both channels meanwhile.
    /// </summary>
    private const int LastingCycles = 10;

    /// <summary>Over this distance the bounds are tight enough to show a drift of about 5 % at any speed.</summary>
    private const double StretchMetres = 200;

    /// <summary>Both channels' counters where the present stretch began; null between two stretches.</summary>
    private (DistanceCounters A, DistanceCounters B)? stretchStart;

    /// <summary>Cycles of disagreement less cycles of agreement, and never below zero.</summary>
    private int netDisagreements;
    private Faults currentFault;
    private Faults lastingFault;

    public CrossCheckMode Mode { get; private set; } = CrossCheckMode.Clear;

    public bool ChannelsDisagree => Mode != CrossCheckMode.Clear;

    /// <summary>The faults that name this cycle's disagreement and the lasting one.</summary>
    public Faults Faults => currentFault | lastingFault;

    public void Compare(ChannelReading a, ChannelReading b)
    {
        currentFault = Faults.None;
        if (!a.IsLocked() || !b.BoundsSpeedFromSignal())
        {
            // A cycle with nothing to compare counts neither for nor against the channels, and ends the stretch.
            stretchStart = null;
        }
        else if (AgreeOverStretch(a, b))
        {
            netDisagreements = Math.Max(0, netDisagreements - 1);
        }
        else
        {
            netDisagreements++;
            currentFault = Readings.OppositeDirections(a, b) ? Faults.PairSwapped : Faults.Disagreement;
        }

        ChangeMode();
    }

    private void ChangeMode()
    {
        if (Mode == CrossCheckMode.Lasting)
        {
            return;
        }

        if (netDisagreements >= LastingCycles)
        {
            Mode = CrossCheckMode.Lasting;
            lastingFault = currentFault;
            return;
        }

        Mode = currentFault == Faults.None ? CrossCheckMode.Clear : CrossCheckMode.Disagreeing;
    }

    private bool AgreeOverStretch(ChannelReading a, ChannelReading b)
    {
        // Without a lock, a carried channel counts what its accelerometer says, and a fault in that is not the pair's.
        if (b.IsCarried() && !b.IsLocked())
        {
            stretchStart = null;
        }

        stretchStart ??= (a.Distance, b.Distance);
        (DistanceCounters startA, DistanceCounters startB) = stretchStart.Value;
        bool agree =
            a.WidestBoundsMps().Overlaps(b.WidestBoundsMps())
            && a.Distance.Since(startA).Overlaps(b.Distance.Since(startB));

        // A stretch ends only in agreement, or a new one would wipe out the evidence of a drift.
        if (agree && Math.Abs(a.Distance.EstimateMetres - startA.EstimateMetres) >= StretchMetres)
        {
            stretchStart = null;
        }

        return agree;
    }
}
