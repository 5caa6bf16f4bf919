using Odometry.Contracts;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Simulator;

/// <summary>A part of the track, in metres from where the front sensors are at time zero.</summary>
internal readonly record struct Stretch(double FromMetres, double LengthMetres);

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

    public IReadOnlyList<InjectedFault> Faults
    {
        get => faults;
        init => faults = [.. value];
    }

    public long Frames => (long)Math.Round(Profile.Seconds * SampleRateHz);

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
