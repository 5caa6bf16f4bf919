using Odometry.Contracts;

namespace Odometry.Voter;

internal enum StartPhase
{
    /// <summary>There is no start to correct.</summary>
    Running,

    /// <summary>The vehicle stands or has just started, and channel B has had no lock since.</summary>
    AwaitingLock,
}

/// <summary>
/// Corrects the estimated distance after a start. The first metres are only guessed, but at its first lock channel B
/// goes back over its record of them. The estimate since the stop is then replaced by channel B's.
/// </summary>
internal sealed class StartCorrection
{
    /// <summary>Channel B keeps its record for 10 s, so a later lock knows no more about the start.</summary>
    private const int RecordCycles = 200;

    private int cyclesSinceStandstill;

    /// <summary>How far the estimate has run ahead of channel B's since the stop.</summary>
    private double leadMetres;

    public StartPhase Phase { get; private set; } = StartPhase.Running;

    /// <summary>Takes the estimated step of this cycle and channel B's, and returns the step to publish.</summary>
    public double Correct(double stepMetres, double stepOfBMetres, ChannelReading b)
    {
        if (b.Status == ChannelStatus.Standstill)
        {
            Phase = StartPhase.AwaitingLock;
            cyclesSinceStandstill = 0;
            leadMetres = 0;
            return stepMetres;
        }

        if (Phase == StartPhase.Running)
        {
            return stepMetres;
        }

        cyclesSinceStandstill++;
        leadMetres = leadMetres + stepMetres - stepOfBMetres;
        if (cyclesSinceStandstill >= RecordCycles)
        {
            Phase = StartPhase.Running;
            return stepMetres;
        }

        if (b.IsLockedOnMagnetometers())
        {
            Phase = StartPhase.Running;
            return stepMetres - leadMetres;
        }

        return stepMetres;
    }
}
