using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>Whether signals that look slow are believed.</summary>
internal enum SignalTrust
{
    /// <summary>They began at a speed that fits them.</summary>
    Trusted,

    /// <summary>They appeared when the vehicle could not be slow, so the track may be hiding its features.</summary>
    Suspect,
}

/// <summary>Keeps a signal that vanishes at speed from being taken for a stop.</summary>
internal sealed class SignalLossCheck
{
    /// <summary>No stretch of track is assumed to hide both its fasteners and its field for this long.</summary>
    private const int LongestLossCycles = 20 * CycleSamples.CyclesPerSecond;

    /// <summary>Signals that are fast for this long have come back: it is longer than any window here.</summary>
    private const int RecoveryCycles = CycleSamples.CyclesPerSecond;

    /// <summary>The suspect cycles that have fitted the speed bounds since the signals were last fast.</summary>
    private int slowCycles;

    /// <summary>The suspect cycles since the signals were last slow.</summary>
    private int fastCycles;

    public SignalTrust State { get; private set; }

    public void OnSlowSignals(bool fitSpeedBounds, bool hasLock)
    {
        fastCycles = 0;
        if (!fitSpeedBounds)
        {
            State = SignalTrust.Suspect;
        }
        else if (State == SignalTrust.Suspect)
        {
            TrustAfter(ref slowCycles, LongestLossCycles, hasLock);
        }
    }

    public void OnFastSignals(bool hasLock)
    {
        slowCycles = 0;
        if (State == SignalTrust.Suspect)
        {
            TrustAfter(ref fastCycles, RecoveryCycles, hasLock);
        }
    }

    /// <summary>A lock measures the speed, and so ends the suspicion at once.</summary>
    private void TrustAfter(ref int cycles, int needed, bool hasLock)
    {
        if (hasLock || ++cycles >= needed)
        {
            State = SignalTrust.Trusted;
        }
    }
}
