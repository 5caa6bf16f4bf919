using System.Numerics.Tensors;
using Odometry.Contracts;
using Odometry.Unit;
using Odometry.Unit.Configuration;
using static Odometry.Cli.Commissioning.RecordingLayout;

namespace Odometry.Cli.Commissioning;

/// <summary>
/// A first configuration for a recording, from its layout and its beginning. Only a user knows the spacings and which
/// end is the front.
/// </summary>
/// <param name="Configuration">The configuration.</param>
/// <param name="Found">What the recording seems to have.</param>
/// <param name="InertialNotes">What was guessed of the accelerometers, line by line.</param>
internal sealed record WiringGuess(UnitConfiguration Configuration, string Found, string[] InertialNotes)
{
    /// <summary>The pairs show at once. Accelerometers need a start or a stop.</summary>
    private const double SecondsForPairs = 10;
    private const double SecondsForAccelerometers = 120;

    /// <summary>The full scale of a ±2 g sensor, for a run that does not show the true one.</summary>
    private const double UsualMps2PerFullScale = 19.6;

    /// <summary>Guesses.</summary>
    /// <param name="path">The recording.</param>
    /// <param name="rateHz">The rate of a table without a time column.</param>
    public static WiringGuess For(string path, double? rateHz)
    {
        (SensorInput[] inputs, SensorInput[] accelerometers, string? time) = RecordingLayout.Of(path);
        if (inputs.Length < 2)
        {
            throw new InputException($"{path}: a sensor pair needs two channels, and it has fewer");
        }

        bool isTable = inputs[0].Column is not null;
        if (isTable && time is null && rateHz is null)
        {
            throw new InputException($"{path}: no column looks like a time; give --sample-rate");
        }

        var timing = new Wiring { TimeColumn = time, SampleRateHz = rateHz };
        var blank = new UnitConfiguration { Source = path, Wiring = timing };
        bool byName = accelerometers.Length > 0;
        SensorInput[] rail = inputs[..(inputs.Length < 4 ? 2 : 4)];
        RecordingSample? sample = byName ? null : SampleOfFiveOrSix(path, timing, inputs);
        SensorInput?[] pairs;
        if (sample is null)
        {
            double seconds = byName ? SecondsForAccelerometers : SecondsForPairs;
            sample = new RecordingSample(path, timing, [.. rail, .. accelerometers], seconds);
            pairs = CoilsThenMagnetometers(sample, rail);
        }
        else
        {
            UnitConfiguration both = Followable(blank with { Eddy = new(), Magnetic = new() }, sample.SampleRateHz);
            (rail, accelerometers) = SensorSorter.Sort(sample, inputs, both);
            pairs = [.. FrontFirst(rail[..2]), .. FrontFirst(rail[2..])];
        }

        UnitConfiguration configuration = Followable(
            blank with
            {
                Wiring = timing with { Inputs = pairs },
                Eddy = pairs[0] is null ? null : new(),
                Magnetic = pairs[2] is null ? null : new(),
            },
            sample.SampleRateHz
        );
        string found =
            $"{sample.SampleRateHz:0.##} Hz, with {(configuration.Eddy is null ? "no " : "")}coils "
            + $"and {(configuration.Magnetic is null ? "no " : "")}magnetometers";
        var guess = new WiringGuess(configuration, found, []);
        return accelerometers.Length == 0 ? guess : guess.WithAccelerometers(sample, accelerometers, byName);
    }

    /// <summary>Null for any other number of inputs, and for a table whose further columns are not numbers.</summary>
    private static RecordingSample? SampleOfFiveOrSix(string path, Wiring timing, SensorInput[] inputs)
    {
        try
        {
            return inputs.Length is 5 or 6 ? new RecordingSample(path, timing, inputs, SecondsForAccelerometers) : null;
        }
        catch (InputException)
        {
            // The first four are read next, and a fault of theirs is reported then.
            return null;
        }
    }

    /// <summary>The coils' amplifier passes no DC, and a magnetometer always has the Earth's field.</summary>
    private static SensorInput?[] CoilsThenMagnetometers(RecordingSample sample, SensorInput[] inputs)
    {
        double Offset(SensorInput input)
        {
            float[] row = [.. sample.Of(input).Where(float.IsFinite).DefaultIfEmpty(0)];
            return Math.Abs(TensorPrimitives.Average<float>(row)) / (TensorPrimitives.StdDev<float>(row) + 1e-30);
        }

        double Field(SensorInput[] pair) =>
            Named(pair[0], "mag", "field") ? double.PositiveInfinity
            : Named(pair[0], "coil", "eddy") ? 0
            : pair.Min(Offset);

        bool onePair = inputs.Length == 2;
        bool fieldFirst = Field(inputs[..2]) > (onePair ? 0.5 : Field(inputs[2..]));
        SensorInput?[] first = FrontFirst(inputs[..2]);
        SensorInput?[] second = onePair ? [null, null] : FrontFirst(inputs[2..]);
        return fieldFirst ? [.. second, .. first] : [.. first, .. second];
    }

    private static SensorInput?[] FrontFirst(SensorInput[] pair) => [.. pair.OrderBy(input => Named(input, "rear"))];

    /// <summary>A slow ADC limits the top speed.</summary>
    private static UnitConfiguration Followable(UnitConfiguration configuration, double sampleRateHz)
    {
        double wantedKmh = configuration.Vehicle.MaxSpeedKmh;
        double topKmh =
            10 * Math.Floor(0.1 * wantedKmh * sampleRateHz / ConfigurationCheck.NeededRateHz(configuration));
        if (topKmh < wantedKmh)
        {
            configuration = configuration with { Vehicle = new VehicleLimits { MaxSpeedKmh = Math.Max(10, topKmh) } };
        }

        ConfigurationCheck.Require(configuration, sampleRateHz);
        return configuration;
    }

    private WiringGuess WithAccelerometers(RecordingSample sample, SensorInput[] accelerometers, bool byName)
    {
        SensorInput?[] inputs =
        [
            .. Configuration.Wiring.Inputs,
            accelerometers[0],
            accelerometers.ElementAtOrDefault(1),
        ];
        bool isTable = accelerometers[0].Column is not null;
        var inertial = new InertialSettings(isTable ? 1 : UsualMps2PerFullScale)
        {
            Fitted = accelerometers.Length == 2 ? Sensors.Accelerometers : Sensors.AccelerometerA,
        };
        UnitConfiguration configuration = Configuration with
        {
            Inertial = inertial,
            Wiring = Configuration.Wiring with { Inputs = inputs },
        };
        var calibration = new Calibration(configuration, sample.SampleRateHz, null);
        calibration.Feed(sample.Frames(inputs, ..));
        AccelerometerScale[] scales = calibration.Accelerometers([]);
        double[] measured = [.. scales.Where(scale => scale.Measured).Select(scale => scale.Mps2PerUnit)];
        if (measured.Length > 0)
        {
            // Three digits: the spacings are only defaults yet.
            inertial = inertial with { Mps2PerUnit = double.Parse($"{measured.Average():G3}", null) };
        }

        string[] notes =
        [
            byName
                ? "Guessed from the names of the columns."
                : "Guessed from the signals: these inputs carry something, and are neither a coil nor a magnetometer.",
            "The first was given to channel A. Remove any that is no accelerometer along the vehicle.",
            measured.Length > 0
                ? "mps2_per_unit was estimated with the default spacings. Confirm it with odometry calibrate."
                : "mps2_per_unit is only a placeholder. Take it from the data sheet, or from odometry calibrate.",
            .. new AccelerometerAdvice(inertial, scales).Objections(),
        ];
        string count = accelerometers.Length == 2 ? "two accelerometers" : "one accelerometer";
        return new WiringGuess(configuration with { Inertial = inertial }, $"{Found}, and {count}", notes);
    }
}
