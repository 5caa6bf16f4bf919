namespace Odometry.TrainInterface;

/// <summary>What a receiver makes of a block. The names follow the threats of EN 50159.</summary>
public enum Reception
{
    /// <summary>The length, the safety code or the contents are wrong.</summary>
    Corrupted,

    /// <summary>It is the next block from the right unit, and on time.</summary>
    Accepted,

    /// <summary>It comes from another unit, or from a time that the unit cannot have reached.</summary>
    Inserted,

    /// <summary>It has been seen before. When polling, that only means that no new cycle has ended.</summary>
    Repeated,

    /// <summary>It is older than one that has been seen. A unit that has restarted looks the same.</summary>
    Resequenced,

    /// <summary>Blocks are missing before it. The one that follows it is accepted again.</summary>
    Deleted,

    /// <summary>It has taken too long to arrive.</summary>
    Delayed,
}

/// <summary>
/// The receiving end of the safety protocol: sequence number, age, source id, safety code and timeout. It reads no
/// clock: pass the time of any monotonic one. After a restart of the unit make a new receiver, since the distance
/// counters have started again. It is not thread-safe.
/// </summary>
/// <param name="sourceId">The source id in the unit's configuration.</param>
public sealed class Receiver(int sourceId)
{
    /// <summary>
    /// The two clocks may drift apart by this share. A delay that grows more slowly is taken for drift.
    /// </summary>
    private const double Drift = 0.001;

    /// <summary>
    /// So many blocks in a row from further on in time show that the earlier ones were late, as they are behind a
    /// buffer.
    /// </summary>
    private const int ProvingBlocks = 3;

    private OdometryBlock? newest;
    private OdometryBlock? accepted;
    private OdometryBlock? early;
    private TimeSpan newestAt;
    private TimeSpan newestDelay;
    private TimeSpan acceptedHeldAt;
    private int earlyRun;
    private AccelerationBlock? acceleration;
    private TimeSpan accelerationHeldAt;

    /// <summary>
    /// How old a block may be, on arrival and in use, beyond the fastest transmission that has been seen.
    /// </summary>
    public TimeSpan MaxAge { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// Whether the blocks are polled, as over Modbus, so that skipped cycles are the receiver's own doing.
    /// </summary>
    public bool Polled { get; init; }

    /// <summary>
    /// The last accepted block; null if there is none or it has timed out. Check its <see cref="OdometryBlock.Valid"/>
    /// before use.
    /// </summary>
    public OdometryBlock? Current(TimeSpan now) => now - acceptedHeldAt <= MaxAge ? accepted : null;

    /// <summary>Checks the 52 bytes of registers 0 to 25.</summary>
    public Reception Receive(ReadOnlySpan<byte> bytes, TimeSpan now)
    {
        OdometryBlock? block = OdometryBlock.Decode(bytes);
        if (block is null)
        {
            return Reception.Corrupted;
        }

        if (block.SourceId != sourceId)
        {
            return Reception.Inserted;
        }

        // Sequence 0 is what a unit serves before its first sample, for however long that takes.
        (int step, TimeSpan delay) =
            newest is null || newest is { Sequence: 0, Valid: false }
                ? (1, TimeSpan.Zero)
                : (
                    unchecked((int)(block.Sequence - newest.Sequence)),
                    newestDelay
                        + ((now - newestAt) * (1 - Drift))
                        - TimeSpan.FromMilliseconds(unchecked((int)(block.TimeMilliseconds - newest.TimeMilliseconds)))
                );
        if (step <= 0)
        {
            return step == 0 ? Reception.Repeated : Reception.Resequenced;
        }

        if (step > 1 && delay < -MaxAge && !ProvesEarlierOnesLate(block))
        {
            return Reception.Inserted;
        }

        newest = block;
        newestAt = now;
        newestDelay = TimeSpan.FromTicks(Math.Max(0, delay.Ticks));
        early = null;
        Reception reception =
            delay > MaxAge ? Reception.Delayed
            : step > 1 && !Polled ? Reception.Deleted
            : Reception.Accepted;
        (accepted, acceptedHeldAt) =
            reception == Reception.Accepted ? (block, now - newestDelay) : (accepted, acceptedHeldAt);
        return reception;
    }

    /// <summary>
    /// The last accepted acceleration block; null if there is none, as from a unit that sends none, or if it or
    /// <see cref="Current"/> has timed out. Check its <see cref="AccelerationBlock.Valid"/> before use, and that of
    /// <see cref="Current"/>, which may be newer.
    /// </summary>
    public AccelerationBlock? CurrentAcceleration(TimeSpan now) =>
        Current(now) is not null && now - accelerationHeldAt <= MaxAge ? acceleration : null;

    /// <summary>
    /// Checks the 32 bytes of registers 300 to 315. Their age is measured against the current odometry block, so pass
    /// that to <see cref="Receive"/> first; without one they count as delayed. A block that is missing shows only in
    /// the age of the one before.
    /// </summary>
    public Reception ReceiveAcceleration(ReadOnlySpan<byte> bytes, TimeSpan now)
    {
        AccelerationBlock? block = AccelerationBlock.Decode(bytes);
        if (block is null)
        {
            return Reception.Corrupted;
        }

        if (block.SourceId != sourceId)
        {
            return Reception.Inserted;
        }

        int step = acceleration is null ? 1 : unchecked((int)(block.Sequence - acceleration.Sequence));
        if (step <= 0)
        {
            return step == 0 ? Reception.Repeated : Reception.Resequenced;
        }

        if (Current(now) is not OdometryBlock odometry)
        {
            return Reception.Delayed;
        }

        int laterMilliseconds = unchecked((int)(block.TimeMilliseconds - odometry.TimeMilliseconds));
        TimeSpan heldAt = acceptedHeldAt + TimeSpan.FromMilliseconds(laterMilliseconds);
        if ((now - heldAt).Duration() > MaxAge)
        {
            return heldAt > now ? Reception.Inserted : Reception.Delayed;
        }

        acceleration = block;
        accelerationHeldAt = heldAt < now ? heldAt : now;
        return Reception.Accepted;
    }

    private bool ProvesEarlierOnesLate(OdometryBlock block)
    {
        earlyRun = early is not null && unchecked((int)(block.Sequence - early.Sequence)) > 0 ? earlyRun + 1 : 1;
        early = block;
        return earlyRun >= ProvingBlocks;
    }
}
