using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Odometry.Searches;
using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Unit.Tests;

/// <summary>What each condition of the field does to the simulator's samples, and how a campaign draws them.</summary>
public class SimulatedConditionTests
{
    private const int Rate = 2000;
    private const int Coil = 0;
    private const int Field = 2;
    private const double SpeedMps = 20;

    private static readonly Scenario Cruise = new(SpeedProfile.From(SpeedMps).Hold(4)) { SampleRateHz = Rate };
    private static readonly Scenario Standing = new(SpeedProfile.From(0).Hold(4)) { SampleRateHz = Rate };
    private static readonly Stretch Everywhere = new(-100, 300);

    [Test]
    public void A_seed_without_conditions_keeps_its_samples()
    {
        using var recording = new SimulatedRecording(SixSensorScenario.For(15).Among(FieldConditions.None));
        float[] frames = new float[6 * 8000];
        recording.Read(frames);
        short[] steps = [.. frames.Select(sample => (short)(sample * 32768))];
        Assert.That(
            Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes<short>(steps))),
            Does.StartWith("B3C9BAFDD5EFCEBA")
        );
    }

    [Test]
    public void A_low_pass_halves_the_power_at_its_corner_and_falls_by_its_order([Values(1, 2, 4)] int order)
    {
        var filter = new Lowpass(order, 20_000, 300, 600, 75, 150);
        double[][] outputs = [new double[4000], new double[4000], new double[4000], new double[4000]];
        for (int i = -4000; i < 4000; i++)
        {
            float[] four = [.. Enumerable.Repeat((float)Math.Sin(Math.Tau * 300 * i / 20_000), 4)];
            filter.Filter(four);
            Array.ForEach([0, 1, 2, 3], lane => outputs[lane][Math.Max(0, i)] = four[lane]);
        }

        double[] expected = [.. ((double[])[1, 0.5, 4, 2]).Select(ratio => 1 / (1 + Math.Pow(ratio, 2 * order)))];
        Assert.That(outputs.Select(lane => 2 * Math.Pow(Rms(lane), 2)), Is.EqualTo(expected).Within(2).Percent);
    }

    [Test]
    public void Band_limited_noise_is_not_white_in_coils_and_accelerometers([Values(0, 1, 4, 5)] int row)
    {
        Scenario white = Standing.WithAccelerometers();
        double[] narrow = Row(white with { Bandwidth = new(300, 300, 300) }, row);
        double[] wide = Row(white, row);
        Assert.That(Correlation(narrow[1..], narrow), Is.GreaterThan(0.8));
        Assert.That(Correlation(wide[1..], wide), Is.EqualTo(0).Within(0.05));
    }

    [Test]
    public void A_rear_sensor_that_is_sampled_a_frame_later_gives_the_next_frame([Values(Coil, Field)] int front)
    {
        Scenario quiet = Cruise with
        {
            Sensors = new() { CoilNoise = 0, FieldNoise = 0 },
        };
        Scenario late = quiet.WithRearDelay(1e6 / Rate);
        double[] rear = Row(quiet, front + 1);
        Assert.That(Row(late, front), Is.EqualTo(Row(quiet, front)));
        Assert.That(Rms(Less(Row(late, front + 1), rear[1..])), Is.LessThan(0.15 * Rms(Less(rear, rear[1..]))));
    }

    [Test]
    public void A_wheel_puts_the_harmonics_of_its_turn_into_both_magnetometers()
    {
        Scenario run = Cruise with { Wheel = new(0.01, DiameterMetres: 2 / Math.PI, 0.5, RearCoupling: 0.4) };
        double[] front = Added(run, Cruise, Field);
        double[] rear = Added(run, Cruise, Field + 1);
        Assert.That((Amplitude(front, 10), Amplitude(front, 20)), Is.EqualTo((0.01, 0.005)).Within(1e-4));
        Assert.That(Amplitude(rear, 10), Is.EqualTo(0.004 * Cruise.Sensors.RearGain.Field).Within(1e-4));
        Assert.That(Correlation(front, rear), Is.GreaterThan(0.999));
    }

    [Test]
    public void A_motor_follows_the_speed_in_frequency_and_the_effort_in_strength()
    {
        Scenario plain = Cruise with { Profile = SpeedProfile.From(10).Hold(1).To(12, 0.5, 100) };
        double[] added = Added(plain with { Motor = new(0.004, WavesPerMetre: 3, SlipHz: 2) }, plain, Field);

        // From 2 s to 3 s the mean speed is 10.75 m/s, and the slip at half the effort is 1 Hz.
        Assert.That(Rms(added[..Rate]), Is.Zero);
        Assert.That(Amplitude(added[(2 * Rate)..(3 * Rate)], (3 * 10.75) + 1), Is.EqualTo(0.002).Within(10).Percent);
    }

    [Test]
    public void At_a_change_of_system_the_current_stops_at_once_and_the_new_one_comes_after_the_gap()
    {
        Scenario plain = Standing with { Sensors = new() { SupplyLevel = 0 } };
        Scenario run = plain.WithSystemChanges(new SystemChange(1, ToHz: 50, 0.03, DeadSeconds: 1, RiseSeconds: 0));
        double[] field = Row(run, Field);

        Assert.That(run.Configuration.Magnetic!.TractionSystemsHz, Is.EqualTo((double[])[16.7, 50]));
        Assert.That(field[..Rate], Is.EqualTo(Row(plain, Field)[..Rate]));
        Assert.That(field[Rate..(2 * Rate)].Max() - field[Rate..(2 * Rate)].Min(), Is.LessThan(0.001));
        Assert.That(Amplitude(field[(2 * Rate)..], 50), Is.EqualTo(0.3 * 0.03).Within(30).Percent);
        Assert.That(Amplitude(field[(2 * Rate)..], 16.7), Is.LessThan(2e-4));
    }

    [Test]
    public void A_rectifier_leaves_300_Hz_on_a_direct_current()
    {
        Scenario plain = Standing with
        {
            Configuration = Standing.Configuration with { Magnetic = new() { TractionHz = 0 } },
        };
        double[] added = Added(plain with { RectifierRipple = 0.1 }, plain, Field);
        Assert.That(Amplitude(added, 300), Is.EqualTo(0.1 * 0.3 * plain.Sensors.TractionLevel).Within(30).Percent);
    }

    [Test]
    public void Each_joint_shakes_both_coils_at_once_and_leaves_the_speed_as_it_was()
    {
        Scenario plain = Cruise.WithAccelerometers() with { Joints = new(new Stretch(10, 55), Strength: 0) };
        Scenario run = plain with { Joints = plain.Joints! with { Strength = 9 } };
        double[] front = Added(run, plain, Coil);
        double[] floorMps2 = [.. Added(run, plain, CycleSamples.RowOfAccelerometerA).Select(share => 20 * share)];

        Assert.That(front.Chunk(Rate / 4).Count(quarter => quarter.Max() > 0.06), Is.EqualTo(4));
        Assert.That(Correlation(front, Added(run, plain, Coil + 1)), Is.GreaterThan(0.999));
        Assert.That(floorMps2.Max(), Is.GreaterThan(1));
        Assert.That(floorMps2.Sum() / Rate, Is.EqualTo(0).Within(1e-4));
    }

    [Test]
    public void Wooden_sleepers_have_their_own_pitch_and_jitter()
    {
        Scenario run = Cruise with { WoodenSleepers = [new(Everywhere, 0.76, 0.06)] };
        double[] places = [.. RailModel.Line(run, -100, 200).Select(part => part.Metres)];
        double[] steps = Less(places[1..], places);
        Assert.That((steps.Average(), Rms(steps)), Is.EqualTo((0.76, 0.06)).Within(0.01));
    }

    [Test]
    public void A_bridge_is_louder_by_its_gain_in_both_pairs([Values(Coil, Field)] int row)
    {
        Scenario plain = Cruise with
        {
            Sensors = new()
            {
                TractionLevel = 0,
                SupplyLevel = 0,
                FieldLevel = 0.01,
            },
        };
        double[] loud = Row(plain with { Bridges = [new(Everywhere, 4)] }, row);
        Assert.That(Rms(loud) / Rms(Row(plain, row)), Is.EqualTo(4).Within(0.1));
    }

    [TestCase(0, 0.97)]
    [TestCase(0.65, 0.7)]
    public void Sway_lowers_the_correlation_of_the_coils(double clutter, double expected)
    {
        Scenario run = Cruise with { Curves = [new(Everywhere, clutter)] };
        int transit = (int)Math.Round(0.18 / SpeedMps * Rate);
        Assert.That(Correlation(Row(run, Coil), Row(run, Coil + 1)[transit..]), Is.EqualTo(expected).Within(0.08));
    }

    [Test]
    public void A_slow_train_moves_the_field_and_not_the_coils()
    {
        Scenario plain = Standing with { Sensors = new() { TractionLevel = 0 } };
        Scenario run = plain with { SlowTrain = new(-10, 100, 5) };
        Assert.That(Rms(Added(run, plain, Field)), Is.GreaterThan(0.003));
        Assert.That(Rms(Added(run, plain, Coil)), Is.Zero);
    }

    [Test]
    public void Runs_have_no_condition_or_one_or_several_and_their_names_give_the_same_run_again()
    {
        Scenario[] plain = [.. Enumerable.Range(0, 150).Select(seed => RandomScenario.For((ulong)seed))];
        Scenario[] drawn = [.. plain.Select(run => run.Among(FieldConditions.All))];
        FieldConditions[] sets = [.. drawn.Select(ConditionNames.In)];
        int[] sizes = [.. sets.CountBy(set => Math.Min(2, ConditionNames.Each(set).Length)).Select(size => size.Value)];

        Assert.That(sizes, Has.Length.EqualTo(3).And.All.GreaterThan(12));
        Assert.That(sets.Aggregate((one, other) => one | other), Is.EqualTo(FieldConditions.All));
        foreach ((Scenario without, Scenario run, FieldConditions set) in plain.Zip(drawn, sets))
        {
            Scenario again = without.With(ConditionNames.Parse(ConditionNames.Of(set)));
            Assert.That(Strengths(again), Is.EqualTo(Strengths(run)));
            Assert.That(run.Curves.Where(curve => run.NoMagnetism.Any(curve.Where.Overlaps)), Is.Empty);
            Assert.That(ConditionNames.In(without.Among(FieldConditions.Motor)), Is.EqualTo(FieldConditions.Motor));
        }
    }

    [Test]
    public void Starts_and_stops_keep_to_their_limits_and_half_are_on_direct_current()
    {
        Search search = HardMoments.All.Single(one => one.Name == "start-stop");
        Scenario[] runs = [.. Enumerable.Range(0, 200).Select(seed => search.ScenarioOf((ulong)seed))];
        static double HardestShare(Scenario run) =>
            Enumerable.Range(0, 600).Max(step => Math.Abs(run.Profile.At(step / 20.0).AccelerationMps2))
            / run.Configuration.Vehicle.MaxAccelerationMps2;

        Assert.That(runs.Count(run => run.FirstTractionHz == 0), Is.InRange(80, 120));
        Assert.That(runs.Count(run => run.Profile.End.Metres < 0), Is.InRange(80, 120));
        Assert.That(runs.Count(run => run.Configuration.Vehicle.MaxJerkMps3 == 12), Is.InRange(30, 70));
        Assert.That(runs.Max(HardestShare), Is.InRange(0.95, 1));
        Assert.That(runs.Select(run => run.Profile.End.SpeedMps), Is.All.Zero);
    }

    private static string Strengths(Scenario run) => string.Join(';', [run.RearDelaySeconds, .. Trace.Strengths(run)]);

    private static double[] Row(Scenario scenario, int row)
    {
        using var recording = new SimulatedRecording(scenario);
        float[] frames = new float[scenario.Frames * recording.SamplesPerFrame];
        recording.Read(frames);
        return [.. frames.Where((_, at) => at % recording.SamplesPerFrame == row).Select(sample => (double)sample)];
    }

    private static double[] Added(Scenario run, Scenario plain, int row) => Less(Row(run, row), Row(plain, row));

    private static double[] Less(double[] one, double[] other) => [.. one.Zip(other, (a, b) => a - b)];

    private static double[] Centred(double[] values) =>
        Less(values, [.. Enumerable.Repeat(values.Average(), values.Length)]);

    /// <summary>About the mean.</summary>
    private static double Rms(double[] values) => Math.Sqrt(Centred(values).Average(value => value * value));

    private static double Correlation(double[] one, double[] other) =>
        Centred(one).Zip(Centred(other), (a, b) => a * b).Average() / (Rms(one) * Rms(other));

    private static double Amplitude(double[] values, double hertz) =>
        Centred(values)
            .Select(
                (value, at) => value * Complex.FromPolarCoordinates(2.0 / values.Length, Math.Tau * hertz * at / Rate)
            )
            .Aggregate(Complex.Add)
            .Magnitude;
}
