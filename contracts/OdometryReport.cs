namespace Odometry.Contracts;

/// <summary>The voter's states. The values are those of the state register.</summary>
public enum UnitState
{
    /// <summary>Self-test and first lock.</summary>
    Startup,

    /// <summary>Both channels agree, on different sensors.</summary>
    Nominal,

    /// <summary>One channel or one sensor pair is missing.</summary>
    Degraded,

    /// <summary>No measurement just now; prediction only.</summary>
    Bridging,

    /// <summary>Not to be relied on; held until a restart or a maintenance reset.</summary>
    Safe,
}

/// <summary>The unit's result for one cycle. The default value is invalid, and never a standstill.</summary>
public readonly record struct OdometryReport
{
    /// <summary>The speed that a standstill promises not to exceed: 2 km/h.</summary>
    internal const double StandstillMps = 2 / 3.6;

    private readonly bool atRest;

    internal OdometryReport(long sequence, UnitState state, BoundedSpeed speed, DistanceCounters distance, bool atRest)
    {
        Sequence = sequence;
        State = state;
        Speed = speed;
        Distance = distance;
        this.atRest = atRest;
    }

    /// <summary>The number of the cycle, counted from 1.</summary>
    public long Sequence { get; internal init; }

    /// <summary>The time since the first sample at which the report holds.</summary>
    public double TimeSeconds => Sequence * CycleSamples.CycleSeconds;

    public UnitState State { get; }

    public bool Valid => State is UnitState.Nominal or UnitState.Degraded or UnitState.Bridging;

    public BoundedSpeed Speed { get; }

    public DistanceCounters Distance { get; internal init; }

    /// <summary>An estimate without a safety claim.</summary>
    public double AccelerationMps2 { get; internal init; }

    /// <summary>Safe bounds on the mean acceleration of the last second, which is the speed gained in it.</summary>
    public Interval AccelerationBoundsMps2 { get; internal init; }

    /// <summary>The speed is within 2 km/h, and the vehicle has rolled less than 2 m since this was raised.</summary>
    public bool Standstill => Valid && atRest && Speed.BoundsMps.Magnitude <= StandstillMps;

    /// <summary>1 forward, -1 backward, 0 while the report is invalid or its interval holds zero.</summary>
    public int Direction => Valid && !Speed.BoundsMps.Contains(0) ? Math.Sign(Speed.EstimateMps) : 0;

    public Faults Faults { get; internal init; }

    public ExtendedFaults ExtendedFaults { get; internal init; }

    public ChannelReading ChannelA { get; internal init; }

    public ChannelReading ChannelB { get; internal init; }
}
