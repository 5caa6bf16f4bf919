namespace Odometry.Contracts;

/// <summary>What a channel's interval rests on in one cycle.</summary>
public enum ChannelStatus
{
    /// <summary>The channel has crashed or overrun. The reading means nothing.</summary>
    Failed,

    /// <summary>No measurement just now: the interval grows by the vehicle's limits.</summary>
    Predicting,

    /// <summary>
    /// Sleeper frequency alone: a pitch that may have stepped leaves it several per cent wide, and it gives no
    /// direction.
    /// </summary>
    Coarse,

    /// <summary>The signals show that the vehicle is slow, but not how slow or which way.</summary>
    Slow,

    /// <summary>The field is what it was at the stop.</summary>
    Standstill,

    /// <summary>Locked on the moving signal.</summary>
    Measuring,
}

/// <summary>One channel's result at the end of a cycle. The default value is a failed channel.</summary>
public readonly record struct ChannelReading
{
    /// <exception cref="ArgumentException">
    /// The acceleration is not finite, or the quality lies outside 0 to 1.
    /// </exception>
    internal ChannelReading(
        ChannelStatus status,
        BoundedSpeed speed,
        double accelerationMps2,
        DistanceCounters distance,
        Sensors restsOn,
        double quality
    )
    {
        if (!double.IsFinite(accelerationMps2) || quality is not (>= 0 and <= 1))
        {
            throw new ArgumentException(
                $"An acceleration of {accelerationMps2} with a quality of {quality} is not a reading."
            );
        }

        Status = status;
        Speed = speed;
        AccelerationMps2 = accelerationMps2;
        Distance = distance;
        RestsOn = restsOn;
        Quality = quality;
    }

    public ChannelStatus Status { get; }

    public BoundedSpeed Speed { get; }

    public double AccelerationMps2 { get; }

    public DistanceCounters Distance { get; }

    /// <summary>The sensors behind the interval.</summary>
    public Sensors RestsOn { get; }

    /// <summary>
    /// From 0, no signal, to 1. While the channel is slow, a quality above 0 marks an estimate that is not yet
    /// verified.
    /// </summary>
    public double Quality { get; }

    /// <summary>
    /// The channel has just seen a speed that the vehicle cannot have reached, or a lock on a side peak, and has
    /// refused it.
    /// </summary>
    internal bool Implausible { get; init; }

    internal InertialReading Inertial { get; init; }
}
