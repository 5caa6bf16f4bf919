using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>Whether a pair of sensors is known to be cabled the right way round.</summary>
internal enum Orientation
{
    /// <summary>Front and rear may be swapped, so the direction that the pair gives may be wrong.</summary>
    Unconfirmed,

    /// <summary>The other pair has given the same direction, and nothing since could have hidden a swap.</summary>
    Confirmed,
}

/// <summary>
/// Follows the orientation of both pairs. A swapped pair gives the right speed in the wrong direction, which only the
/// other pair can show. While a channel follows the speed, a swap is a jump that it refuses. So a confirmation holds
/// until the channel refuses a speed, or could have missed one.
/// </summary>
internal sealed class PairOrientations
{
    private EventAge lastLockOfB;

    /// <summary>For how many cycles in a row a match of the coils has agreed with the magnetometers' lock.</summary>
    private long matchingCycles;

    public Orientation Coils { get; private set; } = Orientation.Unconfirmed;

    public Orientation Magnetometers { get; private set; } = Orientation.Unconfirmed;

    public void Update(
        ChannelReading a,
        ChannelReading b,
        bool coilsUsable,
        bool magnetometersUsable,
        double sampleGapSeconds
    )
    {
        bool sameDirection = Readings.LockedInSameDirection(a, b);
        bool sameSpeed = Readings.SameSpeed(a, b);

        // Channel A has side peaks in both directions, so its direction counts only at the right speed.
        Coils = Next(
            Coils,
            confirmed: sameDirection && sameSpeed,
            mayHaveSwapped: !coilsUsable || a.Implausible || a.Status == ChannelStatus.Slow
        );

        // The magnetometers lock at a lower speed than the coils. There, an unverified match of the coils is enough
        // if it agrees with them for half a second. Channel A offers no such match where a side peak could mirror it.
        matchingCycles = b.IsLockedOnMagnetometers() && a.HasMatch() && sameSpeed ? matchingCycles + 1 : 0;
        lastLockOfB = lastLockOfB.Next(b.IsLocked());
        Magnetometers = Next(
            Magnetometers,
            confirmed: sameDirection || matchingCycles >= ChannelSelector.ShortGapCycles,
            mayHaveSwapped: !magnetometersUsable || b.Implausible || sampleGapSeconds != 0 || TooSlowToShowASwap(b)
        );
    }

    private static Orientation Next(Orientation current, bool confirmed, bool mayHaveSwapped)
    {
        if (confirmed)
        {
            return Orientation.Confirmed;
        }

        return mayHaveSwapped ? Orientation.Unconfirmed : current;
    }

    private bool TooSlowToShowASwap(ChannelReading b)
    {
        bool belowItsLock = b.Status == ChannelStatus.Slow && !lastLockOfB.IsAtMost(ChannelSelector.ShortGapCycles);
        return b.Status == ChannelStatus.Standstill || belowItsLock;
    }
}
