using Odometry.Contracts;
using Odometry.Simulator.Conditions;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Simulator;

/// <summary>A part of the track, in metres from where the front sensors are at time zero.</summary>
internal readonly record struct Stretch(double FromMetres, double LengthMetres)
{
    public double ToMetres => FromMetres + LengthMetres;

    public bool Contains(double metres) => metres >= FromMetres && metres < ToMetres;

    public bool Overlaps(Stretch other) => FromMetres < other.ToMetres && other.FromMetres < ToMetres;
}

/// <summary>A train on the next track. Its strength is the size of its field against that of ordinary track.</summary>
internal readonly record struct PassingTrain(
    double FromSeconds,
    double Seconds,
    double SpeedMps,
    double Strength = 0.5
);

/// <summary>
/// A track circuit that beats into one coil. Its strength is its amplitude against that of the fasteners.
/// </summary>
internal readonly record struct TrackCircuit(
    double FromSeconds,
    double Seconds,
    int Coil,
    double Hertz,
    double Strength = 8
);

/// <summary>The sensors as they really are. Levels are shares of the ADC's full scale.</summary>
internal sealed record SensorModel
{
    /// <summary>
    /// The width of a coil's footprint. A narrow one makes the second sleeper harmonic the stronger line.
    /// </summary>
    public double CoilWidthMetres { get; init; } = 0.08;

    /// <summary>What each coil sees of the rail and its partner does not, against the fasteners.</summary>
    public double CoilDecorrelation { get; init; } = 0.17;

    public double CoilLevel { get; init; } = 0.016;

    public double CoilNoise { get; init; } = 7.5e-4;

    public double FieldLevel { get; init; } = 0.025;

    public double FieldDecorrelation { get; init; } = 0.07;

    public double FieldNoise { get; init; } = 1e-4;

    public double TiltDegrees { get; init; } = 2;

    /// <summary>The rear sensors' gains against the front ones'.</summary>
    public (double Coil, double Field) RearGain { get; init; } = (0.87, 1.06);

    /// <summary>The true spacings against the configured ones.</summary>
    public (double Coil, double Field) SpacingScale { get; init; } = (1, 1);

    /// <summary>The field of the traction current at an acceleration of 1 m/s².</summary>
    public double TractionLevel { get; init; } = 0.014;

    public double SupplyLevel { get; init; } = 0.002;

    /// <summary>The true mains frequency against the nominal one.</summary>
    public double MainsScale { get; init; } = 1;
}

/// <summary>Everything about one simulated run. The same scenario always gives the same samples.</summary>
internal sealed record Scenario(SpeedProfile Profile)
{
    /// <summary>An array, since every sample looks at it.</summary>
    private readonly InjectedFault[] faults = [];

    public ulong Seed { get; init; } = 1;

    public int SampleRateHz { get; init; } = 2500;

    public UnitConfiguration Configuration { get; init; } =
        new()
        {
            Eddy = new EddySettings(),
            Magnetic = new MagneticSettings(),
            Wiring = Wiring.InOrder,
        };

    /// <summary>What the unit is told instead, where its configuration is wrong.</summary>
    public UnitConfiguration? Told { get; init; }

    public SensorModel Sensors { get; init; } = new();

    /// <summary>It counts only where the configuration has accelerometers.</summary>
    public InertialModel Inertial { get; init; } = new();

    /// <summary>The mean length of track with one sleeper pitch.</summary>
    public double PitchSectionMetres { get; init; } = 400;

    /// <summary>Where the toes of turnouts lie.</summary>
    public IReadOnlyList<double> Turnouts { get; init; } = [];

    /// <summary>The tracks of a network to run on, instead of a plain line.</summary>
    public NetworkRun? Run { get; init; }

    public IReadOnlyList<Stretch> HiddenFasteners { get; init; } = [];

    public IReadOnlyList<Stretch> NoMagnetism { get; init; } = [];

    public IReadOnlyList<PassingTrain> PassingTrains { get; init; } = [];

    public IReadOnlyList<TrackCircuit> TrackCircuits { get; init; } = [];

    /// <summary>Without it the sensors follow any frequency, and their noise is white.</summary>
    public Bandwidth? Bandwidth { get; init; }

    public MagnetisedWheel? Wheel { get; init; }

    public TractionMotor? Motor { get; init; }

    /// <summary>In the order of time. <see cref="WithSystemChanges"/> also tells the unit of the systems.</summary>
    public IReadOnlyList<SystemChange> SystemChanges { get; init; } = [];

    /// <summary>The ripple that a substation's six-pulse rectifier leaves on a DC current, as a share of it.</summary>
    public double RectifierRipple { get; init; }

    public JointedRail? Joints { get; init; }

    public IReadOnlyList<WoodenSleepers> WoodenSleepers { get; init; } = [];

    public IReadOnlyList<SteelBridge> Bridges { get; init; } = [];

    public IReadOnlyList<Curve> Curves { get; init; } = [];

    /// <summary>A train that takes minutes to pass, besides the <see cref="PassingTrains"/>.</summary>
    public PassingTrain? SlowTrain { get; init; }

    public IReadOnlyList<InjectedFault> Faults
    {
        get => faults;
        init => faults = [.. value];
    }

    public long Frames => (long)Math.Round(Profile.Seconds * SampleRateHz);

    /// <summary>The traction system on which the run starts.</summary>
    public double FirstTractionHz => Configuration.Magnetic?.TractionHz ?? 0;

    /// <summary>How much later than its partner each rear sensor is sampled.</summary>
    public (double Coil, double Field) RearDelaySeconds =>
        (Configuration.Eddy?.RearDelaySeconds ?? 0, Configuration.Magnetic?.RearDelaySeconds ?? 0);

    /// <summary>The same run with a multiplexed converter, which the configuration states.</summary>
    public Scenario WithRearDelay(double microseconds) =>
        this with
        {
            Configuration = Configuration with
            {
                Eddy = Configuration.Eddy is { } eddy ? eddy with { RearDelayMicroseconds = microseconds } : null,
                Magnetic = Configuration.Magnetic is { } magnetic
                    ? magnetic with
                    {
                        RearDelayMicroseconds = microseconds,
                    }
                    : null,
            },
        };

    /// <summary>The same run over several traction systems, which the configuration lists.</summary>
    public Scenario WithSystemChanges(params SystemChange[] changes) =>
        this with
        {
            SystemChanges = changes,
            Configuration = Configuration with
            {
                Magnetic = Configuration.Magnetic is { } magnetic
                    ? magnetic with
                    {
                        TractionSystemsHz =
                        [
                            .. changes.Select(change => change.ToHz).Prepend(FirstTractionHz).Distinct(),
                        ],
                    }
                    : null,
            },
        };

    /// <summary>The same run with two accelerometers of a range of 2 g, on the ADC's inputs 5 and 6.</summary>
    public Scenario WithAccelerometers() =>
        this with
        {
            Configuration = Configuration with
            {
                Inertial = new InertialSettings(Mps2PerUnit: 20),
                Wiring = Wiring.SixInOrder,
            },
        };

    /// <summary>
    /// The true time at a time of the recording. The two differ where samples are lost or the clock is wrong.
    /// </summary>
    public double TrueSeconds(double recordedSeconds)
    {
        double seconds = recordedSeconds;
        foreach (InjectedFault fault in faults)
        {
            seconds +=
                recordedSeconds <= fault.OnsetSeconds ? 0
                : fault.Kind == FaultKind.LostSamples ? fault.Size
                : fault.Kind == FaultKind.WrongClock ? fault.Size * (recordedSeconds - fault.OnsetSeconds)
                : 0;
        }

        return seconds;
    }

    /// <summary>
    /// The truth for a time of the recording. Samples lost after the last one of a cycle belong to the next cycle.
    /// </summary>
    public Kinematics TruthAt(double recordedSeconds)
    {
        double lastSample = (Math.Ceiling((recordedSeconds * SampleRateHz) - 1e-6) - 1) / SampleRateHz;
        return Profile.At(TrueSeconds(lastSample) + recordedSeconds - lastSample);
    }
}
