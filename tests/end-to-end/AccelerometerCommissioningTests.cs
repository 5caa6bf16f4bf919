using System.Text.RegularExpressions;
using Odometry.Cli.Commissioning;
using Odometry.Recordings.Signals;
using Odometry.Simulator;
using Odometry.Unit;
using static Odometry.EndToEnd.Tests.Shell;

namespace Odometry.EndToEnd.Tests;

public class AccelerometerCommissioningTests
{
    private const int Spare = -1;

    /// <summary>A start and a stop over gradients of 4 %. Both sensors have 20 m/s² per unit.</summary>
    private static readonly Scenario StartAndStop = new Scenario(
        SpeedProfile.From(0).Hold(7).To(12, 1.2).Hold(6).To(0, 1.2).Hold(8)
    )
    {
        Inertial = new()
        {
            A = new(0.8, 1, 0, 0.03),
            B = new(-0.6, 1, 0, 0.03),
            PitchShare = 0,
            SteepestGradient = 0.04,
        },
    }.WithAccelerometers();

    private static readonly Scenario Steady = new Scenario(SpeedProfile.From(15).Hold(12)).WithAccelerometers();

    [Test]
    public void Calibrate_finds_the_scale_and_the_offsets_whatever_is_configured()
    {
        using Scratch run = Record(StartAndStop);
        run.Write("unit.toml", Regex.Replace(File.ReadAllText(run["unit.toml"]), "per_unit = 20", "per_unit = 1"));
        string output = Done(run.On("calibrate", "--truth", run["truth.csv"]));
        Assert.That(Number(output, @"mps2_per_unit = (\S+)"), Is.EqualTo(20).Within(3).Percent);

        // Both have the same gradient in their offset.
        double difference = Number(output, @"a has .* offset of (\S+)") - Number(output, @"b has .* offset of (\S+)");
        Assert.That(difference, Is.EqualTo(1.4).Within(0.07));
    }

    [TestCase("Reversed", 5, "b is reversed")]
    [TestCase("MisScaled", 4, "%, and a is further from mps2_per_unit = 20")]
    [TestCase("Dead", 4, "a does not follow the measured speed")]
    [TestCase("Stuck", 5, "b does not follow the measured speed")]
    public void Calibrate_names_a_faulty_accelerometer(string fault, int sensor, string words)
    {
        using Scratch run = Record(StartAndStop with { Faults = [new(Enum.Parse<FaultKind>(fault), sensor, 0)] });
        (int code, string output, _) = Run(run.On("calibrate", "--truth", run["truth.csv"]));
        Assert.That(code, Is.EqualTo(1));
        Assert.That(output, Does.Contain(words).And.Not.Contain(sensor == 4 ? "] b is" : "] a is"));
    }

    [Test]
    public void A_swapped_pair_does_not_make_the_accelerometers_look_reversed()
    {
        using Scratch run = Record(StartAndStop with { Faults = [new(FaultKind.Swapped, 0, -1)] });
        string output = Run(run.On("calibrate", "--truth", run["truth.csv"])).Output;
        Assert.That(output, Does.Contain("[eddy] sees the opposite").And.Not.Contain("reversed"));
        Assert.That(Number(output, @"mps2_per_unit = (\S+)"), Is.EqualTo(20).Within(3).Percent);
    }

    [Test]
    public void Calibrate_says_when_a_run_has_too_little_acceleration([Values] bool trackBrake)
    {
        // The channels cannot follow a brake beyond the vehicle's limits, and its onset alone would give a wrong scale.
        SpeedProfile profile = trackBrake ? Steady.Profile.To(0, 3.5, 10).Hold(2) : Steady.Profile;
        using Scratch run = Record(Steady with { Profile = profile });
        (int code, string output, _) = Run(run.On("calibrate", "--truth", run["truth.csv"]));
        Assert.That(code, Is.EqualTo(1));
        Assert.That(output, Does.Contain("too little acceleration").And.Not.Contain("mps2_per_unit ="));
    }

    [Test]
    public void A_gradient_that_goes_with_the_traction_does_not_bias_the_scale()
    {
        // The vehicle pulls at 1 m/s² in every other 20 s. It meets a gradient of 4 % five seconds into each pull, and
        // leaves it five seconds into each coast. A plain regression would be 20 % off.
        AccelerationWindow Window(int seconds)
        {
            double mps2 = seconds / 20 % 2;
            double gradient = 0.4 * ((seconds + 35) / 20 % 2);
            return new AccelerationWindow(seconds, 5 * seconds, mps2, (mps2 + gradient) / 20);
        }

        AccelerometerScale scale = AccelerometerFit.Of("a", [.. Enumerable.Range(0, 200).Select(Window)]);
        Assert.That((scale.Finding, scale.Mps2PerUnit), Is.EqualTo((AccelerometerFinding.Follows, 20)).Within(1e-9));
    }

    [TestCase(0.01, 2.1, "a has an offset beyond max_offset_mps2")]
    [TestCase(0.05, 0, "a is not measured closely enough")]
    public void A_figure_beyond_its_tolerance_is_an_objection(double spread, double offsetMps2, string words) =>
        Assert.That(
            new AccelerometerAdvice(new(20), [new("a", AccelerometerFinding.Follows, 20, spread, offsetMps2)])
                .Objections()
                .Single(),
            Does.Contain(words)
        );

    [TestCase(20.7, 0)]
    [TestCase(21, 1)]
    public void Two_scales_are_mismatched_only_if_no_common_one_suits_both(double mps2PerUnitOfB, int objections)
    {
        AccelerometerScale a = new("a", AccelerometerFinding.Follows, 19.3);
        AccelerometerScale b = new("b", AccelerometerFinding.Follows, mps2PerUnitOfB);
        Assert.That(new AccelerometerAdvice(new(20), [a, b]).Objections().Count(), Is.EqualTo(objections));
    }

    [TestCase(0, true)]
    [TestCase(0.1, false)]
    public void A_small_level_under_strong_vibration_is_not_a_spare_input(double level, bool silent)
    {
        var dice = Dice.For(1, "vibration");
        IEnumerable<float> samples = Enumerable.Range(0, 100_000).Select(_ => (float)(level + dice.Between(-1, 1)));
        Assert.That(InputTraits.Of(samples, 20_000).Silent, Is.EqualTo(silent));
    }

    [TestCase(new[] { 0, 1, 2, 3, 4, 5 }, "1 2 3 4 5 6")]
    [TestCase(new[] { 4, 5, 2, 3, 0, 1 }, "5 6 3 4 1 2")]
    [TestCase(new[] { 0, 1, 4, 2, 3 }, "1 2 4 5 3 -")]
    [TestCase(new[] { Spare, 2, 3, 0, 1, 5 }, "4 5 2 3 6 -")]
    [TestCase(new[] { 0, 1, 2, 3, Spare, Spare }, "1 2 3 4")]
    public void Init_tells_the_sensors_apart_in_any_order(int[] order, string channels)
    {
        using var scratch = new Scratch();
        Done("init", Rewired(Steady, order, scratch["run.wav"]), "--out", scratch["unit.toml"]);
        Assert.That(ChannelsOf(scratch["unit.toml"]), Is.EqualTo(channels));
        Assert.That(
            Rows(Done("replay", scratch["run.wav"], "--config", scratch["unit.toml"]))[^1].Number("v_mps"),
            Is.EqualTo(15).Within(0.5)
        );
    }

    [Test]
    public void Init_tells_them_apart_at_a_standstill_and_says_that_the_scale_is_a_placeholder()
    {
        using var scratch = new Scratch();
        Scenario standing = Steady with { Profile = SpeedProfile.From(0).Hold(4) };
        Done("init", Rewired(standing, [4, 5, 0, 1, 2, 3], scratch["run.wav"]), "--out", scratch["unit.toml"]);
        Assert.That(ChannelsOf(scratch["unit.toml"]), Is.EqualTo("3 4 5 6 1 2"));
        Assert.That(File.ReadAllText(scratch["unit.toml"]), Does.Contain("only a placeholder"));
    }

    [Test]
    public void Init_estimates_the_scale_from_a_start_and_says_what_it_guessed()
    {
        using Scratch run = Record(StartAndStop);
        string text = Done("init", run["recording.wav"]);
        Assert.That(text, Does.Contain("[inertial]\n# Guessed from the signals").And.Contain("was estimated"));
        Assert.That(Number(text, @"\nmps2_per_unit = (\S+)"), Is.EqualTo(20).Within(3).Percent);
    }

    [TestCase("acc_a,acc_b,coil_1,coil_2,mag_1,mag_2", "coil_1 coil_2 mag_1 mag_2 acc_a acc_b")]
    [TestCase("mag_1,mag_2,Accel Z,Accel Y,Accel X", "- - mag_1 mag_2 Accel X -")]
    [TestCase("coil_1,coil_2,mag_1,mag_2,accuracy", "coil_1 coil_2 mag_1 mag_2")]
    public void Init_goes_by_the_names_of_columns(string header, string columns)
    {
        using var scratch = new Scratch();
        int count = header.Split(',').Length;
        string Row(int i) => $"{i / 2000.0},{string.Join(',', Enumerable.Range(3, count).Select(n => i % n))}\n";
        string table = scratch.Write("run.csv", $"t_s,{header}\n{string.Concat(Enumerable.Range(0, 200).Select(Row))}");
        Done("init", table, "--out", scratch["unit.toml"]);
        Assert.That(ChannelsOf(scratch["unit.toml"]), Is.EqualTo(columns));
    }

    private static double Number(string text, string pattern) =>
        Regex.Match(text, pattern) is { Success: true } match
            ? double.Parse(match.Groups[1].Value, null)
            : throw new AssertionException($"{pattern} is not in {text}");

    private static string ChannelsOf(string path) =>
        string.Join(
            ' ',
            UnitConfiguration
                .Load(path)
                .Wiring.Inputs.Select(input => input is null ? "-" : input.Column ?? $"{input.Channel}")
        );

    /// <summary>Writes the sensors in another order. A spare input has the ADC's noise.</summary>
    private static string Rewired(Scenario scenario, int[] order, string path)
    {
        using var recording = new SimulatedRecording(scenario);
        float[] frames = new float[6 * scenario.Frames];
        recording.Read(frames);
        var dice = Dice.For(1, "spare");
        float Sample(float[] frame, int sensor) => sensor == Spare ? (float)dice.Between(-1e-4, 1e-4) : frame[sensor];
        using FileStream file = File.Create(path);
        new WavWriter(file, scenario.SampleRateHz, scenario.Frames, floats: true, order.Length).Write([
            .. frames.Chunk(6).SelectMany(frame => order.Select(sensor => Sample(frame, sensor))),
        ]);
        return path;
    }
}
