namespace Odometry.Contracts;

/// <summary>What part its accelerometer has in a channel's bounds.</summary>
internal enum InertialStatus
{
    /// <summary>None is fitted, or the monitors have taken it out.</summary>
    Absent,

    /// <summary>Its offset is not known well enough, so the bounds rest on the vehicle's limits.</summary>
    Learning,

    /// <summary>It carries the channel's measurements to the present.</summary>
    Carrying,

    /// <summary>
    /// It contradicts the channel's newest measurements. Either may be right, so the bounds cover both.
    /// </summary>
    Contradicted,

    /// <summary>It has been found offset, mis-scaled or reversed, and is not used again before a restart.</summary>
    Failed,
}

/// <summary>
/// What the voter needs to know of a channel's accelerometer. The default value says that there is none.
/// </summary>
/// <param name="Status">Its part in the channel's bounds.</param>
/// <param name="WithoutAccelerometerMps">While it carries: speed bounds that stay true if it is faulty.</param>
/// <param name="DiscrepancyMps">
/// How far the speed would move if the other accelerometer had carried it. It is taken at that one's least scale,
/// because the bounds allow for the scale only on what their own accelerometer has gained.
/// </param>
/// <param name="MeanAccelerationMps2">Bounds on the mean acceleration of the last second, if it gives any.</param>
/// <param name="FromStandstillMps">
/// Speed bounds from the last standstill and the accelerometer alone. They stay true if the pair is faulty.
/// </param>
internal readonly record struct InertialReading(
    InertialStatus Status,
    Interval WithoutAccelerometerMps = default,
    double DiscrepancyMps = 0,
    Interval? MeanAccelerationMps2 = null,
    Interval? FromStandstillMps = null
)
{
    /// <summary>The channel's limit of acceleration, which a jolt raises above the configured one.</summary>
    public double MaxAccelerationMps2 { get; init; }

    /// <summary>
    /// The accelerometer would show a swapped pair, and has ruled one out for any lock of this cycle.
    /// </summary>
    public bool WatchesDirection { get; init; }

    /// <summary>
    /// How far the pair's newest speeds lie above where the accelerometer has carried the older ones, as a share of
    /// the most that healthy sensors give. Null unless the two accelerometers agree.
    /// </summary>
    public double? StepShare { get; init; }

    /// <summary>While it carries: how much it has added to the speed that the pair measured.</summary>
    public double GainedMps { get; init; }

    /// <summary>What it carries was last measured over the pair's spacing, and is not a standstill.</summary>
    public bool RestsOnSpacing { get; init; }
}

internal enum Agreement
{
    /// <summary>At most one accelerometer is usable.</summary>
    Unknown,

    /// <summary>The two have differed no more than healthy ones do.</summary>
    Agree,

    /// <summary>One of them is faulty.</summary>
    Disagree,
}

/// <summary>The two accelerometers, held against each other.</summary>
/// <param name="Agreement">The verdict on the last seconds.</param>
/// <param name="DifferenceMps">The speed that B's has gained on A's in this cycle; 0 unless both are usable.</param>
internal readonly record struct AccelerometerComparison(Agreement Agreement, double DifferenceMps);
