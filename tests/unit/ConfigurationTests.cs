using System.Text;
using Odometry.Recordings;
using Odometry.Unit.Configuration;

namespace Odometry.Unit.Tests;

[Category("SR22")]
public class ConfigurationTests
{
    private const string Least = "[eddy]\nfront = 1\nrear = 2\n";

    private const string Magnetic = "[magnetic]\nfront = 1\nrear = 2\n";

    [Test]
    public void A_list_of_traction_systems_is_read_and_compares_by_value()
    {
        MagneticSettings read = ConfigurationReader.Parse(Magnetic + "traction_hz = [16.7, 0, 50]", "x").Magnetic!;
        Assert.That(read, Is.EqualTo(new MagneticSettings { TractionSystemsHz = [16.7, 0, 50] }));
        Assert.That((read.TractionHz, read.RunsOnDirectCurrent), Is.EqualTo((16.7, true)));
        Assert.That(read.TractionSystemsHz.ToString(), Is.EqualTo("[16.7, 0, 50]"));
        Assert.That((read with { TractionHz = 25 }).TractionSystemsHz, Is.EqualTo(new List<double> { 25 }));
    }

    [TestCase("[]", "from 1 to 5")]
    [TestCase("[0, 16.7, 25, 50, 60, 70]", "from 1 to 5")]
    [TestCase("[0, 5]", "at least 15")]
    [TestCase("[50, 400]", "between 0 and 70")]
    [TestCase("[0, \"50\"]", "without quotes")]
    public void An_impossible_list_of_traction_systems_is_refused(string list, string cause) =>
        Assert.That(
            () => ConfigurationReader.Parse($"{Magnetic}traction_hz = {list}", "x"),
            Throws.TypeOf<InputException>().With.Message.Contains("line 4").And.Message.Contains(cause)
        );

    [Test]
    public void A_configuration_of_version_1_opens_whole()
    {
        const string Stored = """
            version = 1
            recording = { time = "Zeit", sample_rate_hz = 4000, max_gap_s = 0.5 }
            eddy = { front = "a", rear = "b", spacing_m = 0.2, highpass_hz = 3, spacing_tolerance_percent = 0.6, side = -1 }
            magnetic = { front = "c", rear = "d", spacing_m = 0.5, traction_hz = 50, supply_hz = 60, spacing_tolerance_percent = 0.4, max_tilt_deg = 2 }
            vehicle = { max_speed_kmh = 160, max_acceleration_mps2 = 2, max_jerk_mps3 = 3 }
            voter = { bridging_s = 4, degraded_s = 60, max_drift_percent_per_s = 0.5 }
            track.sleeper_pitch_m = [0.5, 0.8]
            wheel.metres_per_pulse = 0.03
            gyro.bogie_distance_m = 12
            interface = { unit_id = 7, source_id = 99 }
            """;
        UnitConfiguration read = ConfigurationReader.Parse(Stored, "x");
        var expected = new UnitConfiguration
        {
            Eddy = new(0.2) { HighpassHz = 3, SpacingTolerancePercent = 0.6 },
            Magnetic = new(0.5)
            {
                TractionHz = 50,
                SupplyHz = 60,
                SpacingTolerancePercent = 0.4,
                MaxTiltDegrees = 2,
            },
            Vehicle = new()
            {
                MaxSpeedKmh = 160,
                MaxAccelerationMps2 = 2,
                MaxJerkMps3 = 3,
            },
            Voter = new()
            {
                BridgingSeconds = 4,
                DegradedSeconds = 60,
                MaxDriftPercentPerSecond = 0.5,
            },
            SleeperPitchMetres = new(0.5, 0.8),
        };
        expected = expected with
        {
            MaxGapSeconds = 0.5,
            CoilSide = -1,
            MetresPerPulse = 0.03,
            BogieDistanceMetres = 12,
            UnitId = 7,
            SourceId = 99,
            Source = "x",
            Wiring = read.Wiring,
        };
        Assert.That(read, Is.EqualTo(expected));
        Assert.That(
            (
                string.Concat(read.Wiring.Inputs.Select(input => input!.Column)),
                read.Wiring.TimeColumn,
                read.Wiring.SampleRateHz
            ),
            Is.EqualTo(("abcd", "Zeit", 4000))
        );
        Assert.That(
            ConfigurationReader.Parse(ConfigurationWriter.Write(read), "x") with
            {
                Wiring = read.Wiring,
            },
            Is.EqualTo(read),
            "and the writer loses nothing"
        );
    }

    [TestCase("a = 5\nb = 6", Sensors.Accelerometers)]
    [TestCase("a = 5", Sensors.AccelerometerA)]
    [TestCase("b = 5", Sensors.AccelerometerB)]
    public void The_accelerometers_are_read_and_written_whole(string inputs, Sensors fitted)
    {
        string text = $"""
            {Least}
            [inertial]
            {inputs}
            mps2_per_unit = 19.6
            max_offset_mps2 = 1
            max_drift_mps3 = 0.002
            scale_tolerance_percent = 3
            max_sway_mps = 0.2
            [track]
            min_vertical_radius_m = 900
            max_vertical_acceleration_mps2 = 0.3
            """;
        UnitConfiguration read = ConfigurationReader.Parse(text, "x");
        var inertial = new InertialSettings(19.6)
        {
            Fitted = fitted,
            MaxOffsetMps2 = 1,
            MaxDriftMps3 = 0.002,
            ScaleTolerancePercent = 3,
            MaxSwayMps = 0.2,
        };
        var track = new TrackLimits { MinVerticalRadiusMetres = 900, MaxVerticalAccelerationMps2 = 0.3 };
        Assert.That((read.Inertial, read.Track, read.Wiring.Inputs.Count), Is.EqualTo((inertial, track, 6)));
        UnitConfiguration again = ConfigurationReader.Parse(ConfigurationWriter.Write(read), "x");
        Assert.That(again with { Wiring = read.Wiring }, Is.EqualTo(read));
    }

    [TestCase(Least + "[inertial]\na = 5", "[inertial] mps2_per_unit is missing")]
    [TestCase(Least + "[inertial]\nmps2_per_unit = 20", "[inertial] needs a, b or both")]
    [TestCase(Least + "[inertial]\na = 5\nb = 5", "line 6: [inertial] b names the same channel as [inertial] a")]
    [TestCase(Least + "[inertial]\na = 2", "line 5: [inertial] a names the same channel as [eddy] rear")]
    [TestCase(Least + "[inertial]\nmps2_per_unit = -20", "line 5: [inertial] mps2_per_unit = -20 is impossible")]
    [TestCase(Least + "spacing = 0.2", "line 4: unknown key [eddy] spacing; the keys here are")]
    [TestCase(Least + "[coils]", "line 4: unknown table [coils]")]
    [TestCase(Least + "spacing_m = 18", "line 4: [eddy] spacing_m = 18 is impossible")]
    [TestCase(Least + "spacing_m = nan", "is impossible")]
    [TestCase(Least + "spacing_m = \"0.2\"", "must be a number")]
    [TestCase(Least + "spacing_m = 0,2", "line 4: this is not valid TOML")]
    [TestCase(Least + "[track]\nsleeper_pitch_m = [0.7, 0.5]", "line 5: [track] sleeper_pitch_m")]
    [TestCase(Least + "[magnetic]\nfront = 2", "names the same channel as [eddy] rear")]
    [TestCase(Least + "[interface]\nunit_id = 1.5", "whole number")]
    [TestCase("[eddy]\nfront = 0", "must be a WAV channel from 1")]
    [TestCase("[eddy]\nfront = 1", "[eddy] rear is missing")]
    [TestCase("version = 2", "version 1 only")]
    [TestCase("a = [[[[[[[[[[[[[[[[[[[[", "nested more than")]
    public void A_mistake_is_named_with_its_line(string text, string cause) =>
        Assert.That(
            () => ConfigurationReader.Parse(text, "unit.toml"),
            Throws.TypeOf<InputException>().With.Message.StartsWith("unit.toml").And.Message.Contains(cause)
        );

    [Test]
    public void A_configuration_made_in_code_is_checked_too()
    {
        var good = new UnitConfiguration { Eddy = new() };
        Assert.That(
            () => new OdometryUnit(good, 1000),
            Throws.TypeOf<InputException>().With.Message.Contains("too low for [vehicle] max_speed_kmh")
        );
        Assert.That(() => new OdometryUnit(good, double.NaN), Throws.TypeOf<InputException>());
        Assert.That(
            () => new OdometryUnit(good with { Eddy = new(-1) }, 4000),
            Throws.TypeOf<InputException>().With.Message.Contains("spacing_m")
        );
        Assert.That(
            () => new OdometryUnit(good with { Inertial = new(20) { Fitted = Sensors.None } }, 4000),
            Throws.TypeOf<InputException>().With.Message.Contains("no accelerometer fitted")
        );
        Assert.That(
            () => new OdometryUnit(new UnitConfiguration(), 4000),
            Throws.TypeOf<InputException>().With.Message.Contains("no sensor pair")
        );
    }

    [Test]
    public void Any_damage_to_a_configuration_is_read_or_refused() =>
        Mangling.IsReadOrRefused(
            Encoding.UTF8.GetBytes(
                Least + "# a note\n[track]\nsleeper_pitch_m = [0.55, 0.7]\n[vehicle]\nmax_speed_kmh = 160\n"
            ),
            "unit.toml",
            path => UnitConfiguration.Load(path),
            1000
        );

    [Test]
    public void The_manual_lists_every_key()
    {
        var defaults = new UnitConfiguration
        {
            Eddy = new(),
            Magnetic = new(),
            Inertial = new(),
        };
        object Default(NumericKey key) =>
            key.Name == "mps2_per_unit" ? "required" : (object?)key.Get(defaults) ?? "none";
        Repository.ExpectGenerated(
            "docs/configuration.md",
            "keys",
            [
                "| Key | Default | Range | Meaning |",
                "| --- | --- | --- | --- |",
                .. NumericKey.All.Select(key =>
                    $"| `[{key.Section}] {key.Name}` | {Default(key)} | {key.Min} to {key.Max} | {key.Meaning} |"
                ),
            ]
        );
    }
}
