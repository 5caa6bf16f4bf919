namespace Odometry.Unit.Configuration;

/// <summary>
/// A key of the configuration file that holds one number. The reader, the checks and the writer all work from this one
/// list.
/// </summary>
/// <param name="Section">Its table.</param>
/// <param name="Name">Its name.</param>
/// <param name="Min">The least value that makes physical sense.</param>
/// <param name="Max">The greatest.</param>
/// <param name="Meaning">A line for the user.</param>
/// <param name="Get">Its value; null where it is not set or its sensor is absent.</param>
/// <param name="Set">The configuration with another value.</param>
internal sealed record NumericKey(
    string Section,
    string Name,
    double Min,
    double Max,
    string Meaning,
    Func<UnitConfiguration, double?> Get,
    Func<UnitConfiguration, double, UnitConfiguration> Set
)
{
    /// <summary>No railway has an alternating current below 16.7 Hz; this leaves room for its tolerance.</summary>
    private const double LeastTractionHz = 15;

    /// <summary>
    /// An ADC that takes its inputs in turn needs one sample period at most: this, at the lowest rate.
    /// </summary>
    private const double LongestDelayMicroseconds = 1e6 / ConfigurationCheck.MinSampleRateHz;

    public static IReadOnlyList<NumericKey> All { get; } =
    [
        new(
            "recording",
            "sample_rate_hz",
            200,
            192_000,
            "The rate of a CSV recording that has no time column.",
            c => c.Wiring.SampleRateHz,
            (c, v) => c with { Wiring = c.Wiring with { SampleRateHz = v } }
        ),
        new(
            "recording",
            "max_gap_s",
            0.01,
            10,
            "The longest time that the ADC can drop without saying so.",
            c => c.MaxGapSeconds,
            (c, v) => c with { MaxGapSeconds = v }
        ),
        new(
            "eddy",
            "spacing_m",
            0.08,
            1,
            "The distance between the coils.",
            c => c.Eddy?.SpacingMetres,
            (c, v) => c with { Eddy = c.Eddy! with { SpacingMetres = v } }
        ),
        new(
            "eddy",
            "rear_delay_us",
            -LongestDelayMicroseconds,
            LongestDelayMicroseconds,
            "How many microseconds after the front coil the rear one is sampled; negative if before.",
            c => c.Eddy?.RearDelayMicroseconds,
            (c, v) => c with { Eddy = c.Eddy! with { RearDelayMicroseconds = v } }
        ),
        new(
            "eddy",
            "highpass_hz",
            0.5,
            10,
            "The corner of the amplifier's fourth-order high-pass.",
            c => c.Eddy?.HighpassHz,
            (c, v) => c with { Eddy = c.Eddy! with { HighpassHz = v } }
        ),
        new(
            "eddy",
            "spacing_tolerance_percent",
            0.1,
            10,
            "How far the effective spacing may differ from spacing_m.",
            c => c.Eddy?.SpacingTolerancePercent,
            (c, v) => c with { Eddy = c.Eddy! with { SpacingTolerancePercent = v } }
        ),
        new(
            "eddy",
            "side",
            -1,
            1,
            "The coils' rail, seen towards the front: 1 left, -1 right, 0 not known.",
            c => c.Eddy is null ? null : c.CoilSide,
            (c, v) => c with { CoilSide = (int)v }
        )
        {
            Whole = true,
        },
        new(
            "magnetic",
            "spacing_m",
            0.15,
            2,
            "The distance between the magnetometers.",
            c => c.Magnetic?.SpacingMetres,
            (c, v) => c with { Magnetic = c.Magnetic! with { SpacingMetres = v } }
        ),
        new(
            "magnetic",
            "traction_hz",
            0,
            70,
            "The frequency of the traction current; 0 on a DC line. Under several systems a list, such as [0, 16.7].",
            c => c.Magnetic?.TractionHz,
            (c, v) => c with { Magnetic = c.Magnetic! with { TractionHz = v } }
        ),
        new(
            "magnetic",
            "supply_hz",
            45,
            65,
            "The frequency of the on-board supply.",
            c => c.Magnetic?.SupplyHz,
            (c, v) => c with { Magnetic = c.Magnetic! with { SupplyHz = v } }
        ),
        new(
            "magnetic",
            "rear_delay_us",
            -LongestDelayMicroseconds,
            LongestDelayMicroseconds,
            "How many microseconds after the front magnetometer the rear one is sampled; negative if before.",
            c => c.Magnetic?.RearDelayMicroseconds,
            (c, v) => c with { Magnetic = c.Magnetic! with { RearDelayMicroseconds = v } }
        ),
        new(
            "magnetic",
            "spacing_tolerance_percent",
            0.1,
            10,
            "How far the effective spacing may differ from spacing_m.",
            c => c.Magnetic?.SpacingTolerancePercent,
            (c, v) => c with { Magnetic = c.Magnetic! with { SpacingTolerancePercent = v } }
        ),
        new(
            "magnetic",
            "max_tilt_deg",
            0.5,
            15,
            "The largest angle between the axes of the magnetometers.",
            c => c.Magnetic?.MaxTiltDegrees,
            (c, v) => c with { Magnetic = c.Magnetic! with { MaxTiltDegrees = v } }
        ),
        new(
            "inertial",
            "mps2_per_unit",
            1e-9,
            10_000,
            "What a sample of 1.0 means, in m/s2; a WAV file's full scale is 1.0.",
            c => c.Inertial?.Mps2PerUnit,
            (c, v) => c with { Inertial = c.Inertial! with { Mps2PerUnit = v } }
        ),
        new(
            "inertial",
            "max_offset_mps2",
            0.3,
            5,
            "The most that an accelerometer reads at a steady speed, gradient included.",
            c => c.Inertial?.MaxOffsetMps2,
            (c, v) => c with { Inertial = c.Inertial! with { MaxOffsetMps2 = v } }
        ),
        new(
            "inertial",
            "max_drift_mps3",
            0.0001,
            0.1,
            "How fast an accelerometer's own offset can drift.",
            c => c.Inertial?.MaxDriftMps3,
            (c, v) => c with { Inertial = c.Inertial! with { MaxDriftMps3 = v } }
        ),
        new(
            "inertial",
            "scale_tolerance_percent",
            0.5,
            20,
            "How far its scale may be off, with the body's pitch under braking.",
            c => c.Inertial?.ScaleTolerancePercent,
            (c, v) => c with { Inertial = c.Inertial! with { ScaleTolerancePercent = v } }
        ),
        new(
            "inertial",
            "max_sway_mps",
            0.02,
            1,
            "The highest speed at which the body sways against the bogie.",
            c => c.Inertial?.MaxSwayMps,
            (c, v) => c with { Inertial = c.Inertial! with { MaxSwayMps = v } }
        ),
        new(
            "track",
            "min_vertical_radius_m",
            50,
            100_000,
            "The tightest vertical curve on the lines that the vehicle runs on.",
            c => c.Inertial is null ? null : c.Track.MinVerticalRadiusMetres,
            (c, v) => c with { Track = c.Track with { MinVerticalRadiusMetres = v } }
        ),
        new(
            "track",
            "max_vertical_acceleration_mps2",
            0.05,
            3,
            "The highest vertical acceleration in a vertical curve.",
            c => c.Inertial is null ? null : c.Track.MaxVerticalAccelerationMps2,
            (c, v) => c with { Track = c.Track with { MaxVerticalAccelerationMps2 = v } }
        ),
        new(
            "vehicle",
            "max_speed_kmh",
            10,
            600,
            "The top speed of the vehicle; the sample rate must be able to follow it.",
            c => c.Vehicle.MaxSpeedKmh,
            (c, v) => c with { Vehicle = c.Vehicle with { MaxSpeedKmh = v } }
        ),
        new(
            "vehicle",
            "max_acceleration_mps2",
            0.3,
            10,
            "The acceleration and deceleration that it never exceeds.",
            c => c.Vehicle.MaxAccelerationMps2,
            (c, v) => c with { Vehicle = c.Vehicle with { MaxAccelerationMps2 = v } }
        ),
        new(
            "vehicle",
            "max_jerk_mps3",
            0.3,
            50,
            "The jerk that it never exceeds.",
            c => c.Vehicle.MaxJerkMps3,
            (c, v) => c with { Vehicle = c.Vehicle with { MaxJerkMps3 = v } }
        ),
        new(
            "voter",
            "bridging_s",
            0.1,
            30,
            "How long the unit stays valid on prediction alone.",
            c => c.Voter.BridgingSeconds,
            (c, v) => c with { Voter = c.Voter with { BridgingSeconds = v } }
        ),
        new(
            "voter",
            "degraded_s",
            1,
            86_400,
            "How long it stays valid in motion with a channel or a sensor pair missing.",
            c => c.Voter.DegradedSeconds,
            (c, v) => c with { Voter = c.Voter with { DegradedSeconds = v } }
        ),
        new(
            "voter",
            "max_drift_percent_per_s",
            0,
            10,
            "How fast a pair's scale may drift; a channel that is alone widens its bounds at this rate.",
            c => c.Voter.MaxDriftPercentPerSecond,
            (c, v) => c with { Voter = c.Voter with { MaxDriftPercentPerSecond = v } }
        ),
        new(
            "wheel",
            "metres_per_pulse",
            0.0001,
            5,
            "The distance for each pulse of the wheel sensor.",
            c => c.MetresPerPulse,
            (c, v) => c with { MetresPerPulse = v }
        ),
        new(
            "gyro",
            "bogie_distance_m",
            1,
            40,
            "How far the second bogie is behind the front coil.",
            c => c.BogieDistanceMetres,
            (c, v) => c with { BogieDistanceMetres = v }
        ),
        new(
            "interface",
            "unit_id",
            1,
            247,
            "The unit's Modbus address.",
            c => c.UnitId,
            (c, v) => c with { UnitId = (int)v }
        )
        {
            Whole = true,
        },
        new(
            "interface",
            "source_id",
            0,
            65_535,
            "The number by which a receiver knows this unit from any other.",
            c => c.SourceId,
            (c, v) => c with { SourceId = (int)v }
        )
        {
            Whole = true,
        },
    ];

    /// <summary>The one key that may also hold a list of such numbers.</summary>
    public static NumericKey Traction { get; } = All.Single(key => key.Name == "traction_hz");

    /// <summary>Whether the value is a count or an address.</summary>
    public bool Whole { get; init; }

    /// <summary>Why a value is impossible, or null.</summary>
    public string? Objection(double value) =>
        BrokenRule(value) is { } rule ? $"[{Section}] {Name} = {value} is impossible: it must {rule}" : null;

    private string? BrokenRule(double value)
    {
        bool inRange = value >= Min && value <= Max;
        if (!inRange)
        {
            return $"lie between {Min} and {Max}";
        }

        if (Whole && !double.IsInteger(value))
        {
            return "be a whole number";
        }

        bool neitherDcNorAc = Name == "traction_hz" && value is > 0 and < LeastTractionHz;
        return neitherDcNorAc ? $"be 0 for a DC line, or at least {LeastTractionHz}" : null;
    }
}
