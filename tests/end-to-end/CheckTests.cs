using System.Text.RegularExpressions;
using Odometry.Contracts;
using Odometry.Recordings;
using Odometry.Simulator;
using Odometry.Simulator.Conditions;
using Odometry.Unit;
using static Odometry.EndToEnd.Tests.Shell;

namespace Odometry.EndToEnd.Tests;

/// <summary><c>odometry check</c>, and what <c>calibrate</c> makes of a delay, on simulated signals.</summary>
public class CheckTests
{
    private static readonly Scenario Start = new(SpeedProfile.From(0).Hold(7).To(15).Hold(10)) { SampleRateHz = 2000 };

    private static readonly Scenario Cruise = new(SpeedProfile.From(20).Hold(14)) { SampleRateHz = 2000 };

    /// <summary>A run up to a high speed would take minutes, so the delay is a long one instead.</summary>
    private static readonly Scenario StopToStop = new Scenario(
        SpeedProfile.From(0).Hold(3).To(35).Hold(5).To(0).Hold(2)
    )
    {
        SampleRateHz = 2000,
        Sensors = new() { SpacingScale = (1.03, 1) },
    }.WithRearDelay(300);

    [Test]
    public void A_sound_installation_is_fit_and_its_figures_are_those_of_the_sensors()
    {
        (int code, string page) = Check(Start with { Bandwidth = new Bandwidth(CoilHz: 600, FieldHz: 400) });
        Assert.That(code, Is.Zero);
        Assert.That(page, Does.EndWith("The installation is fit."));
        Assert.That(Number(page, @"front coil (\S+)"), Is.EqualTo(Start.Sensors.CoilLevel).Within(25).Percent);
        Assert.That(Number(page, @"front coil .*? (\d+) Hz"), Is.EqualTo(600).Within(20).Percent);
        Assert.That(Number(page, @"rear magnetometer .*? (\d+) Hz"), Is.EqualTo(400).Within(20).Percent);
        Assert.That(page, Does.Match(@"16\.7 Hz \S+ \S+ \d+ s common to both, traction_hz"));
        Assert.That(Number(page, @"40-80 (\S+)"), Is.InRange(0.95, 1));
    }

    [Test]
    public void The_spacings_term_is_the_speed_times_the_tolerance_and_the_noise_is_the_simulated_one()
    {
        (_, string page) = Check(Cruise);
        double tolerance = new EddySettings().SpacingTolerancePercent / 100;
        Assert.That(Number(page, @"the rest coils \S+ (\S+)"), Is.EqualTo(72 * tolerance).Within(20).Percent);
        Assert.That(Number(page, @"front coil .*? dB (\S+)"), Is.EqualTo(Cruise.Sensors.CoilNoise).Within(15).Percent);
    }

    [TestCase(FaultKind.Dead, 1, "rear.coil.(is )?dead")]
    [TestCase(FaultKind.Saturated, 2, "front_magnetometer_.*clipped.* Lower its gain")]
    [TestCase(FaultKind.Noisy, 3, "rear.magnetometer.(is too )?noisy")]
    [TestCase(FaultKind.Copied, 1, "coils_copied")]
    [TestCase(FaultKind.Swapped, 2, @"front leading, exchange \[magnetic\] front and rear")]
    public void A_sensor_that_is_bad_from_the_start_is_named(object kind, int sensor, string expected) =>
        ExpectUnfit(Check(Cruise with { Faults = [new((FaultKind)kind, sensor, -1)] }), expected);

    [Test]
    public void A_reversed_accelerometer_is_named() =>
        ExpectUnfit(
            Check(Start.WithAccelerometers() with { Faults = [new(FaultKind.Reversed, 5, -1)] }),
            @"accelerometer_b_implausible|\[inertial\] b is reversed"
        );

    [Test]
    public void Hum_that_the_unit_was_not_told_of_is_unfit() =>
        ExpectUnfit(
            Check(Start, Start.Configuration with { Magnetic = new MagneticSettings { TractionHz = 0 } }),
            @"hum of 16\.7 Hz that the unit was not told of.*traction_hz = 16\.7"
        );

    [Test]
    public void A_wheels_field_is_told_by_its_circumference()
    {
        (_, string page) = Check(Start with { Wheel = new MagnetisedWheel(DiameterMetres: 0.92, RearCoupling: 0.8) });
        Assert.That(Number(page, @"repeats every (\S+) m"), Is.EqualTo(0.92 * Math.PI).Within(3).Percent);
    }

    [Test]
    public void A_tilt_beyond_the_configured_one_is_measured()
    {
        var result = Check(Cruise with { Sensors = new() { TiltDegrees = 9 } });
        ExpectUnfit(result, "max_tilt_deg = 3");
        Assert.That(Number(result.Page, @"tilted by (\S+)"), Is.EqualTo(9).Within(2));
    }

    [Test]
    public void A_vehicle_that_stands_cannot_be_judged() =>
        ExpectUnfit(Check(new Scenario(SpeedProfile.From(0).Hold(5))), "too little travel");

    [Test]
    public void At_one_speed_both_explanations_are_given()
    {
        Scenario fast = new Scenario(SpeedProfile.From(80).Hold(20)) { SampleRateHz = 4000 }.WithRearDelay(100);
        var result = Check(fast, fast.WithRearDelay(0).Configuration);
        ExpectUnfit(result, "too small to tell a delay from a spacing");
        Assert.That(Number(result.Page, @"set rear_delay_us = (\S+)"), Is.EqualTo(100).Within(15));
    }

    [Test]
    public void A_delay_is_told_from_a_spacing()
    {
        var result = Check(StopToStop, StopToStop.WithRearDelay(0).Configuration);
        ExpectUnfit(result, "That is a delay.*That is a wrong spacing");
        Assert.That(Number(result.Page, @"set rear_delay_us = (\S+)"), Is.EqualTo(300).Within(60));
        Assert.That(
            Number(result.Page, @"set \[eddy\] spacing_m = (\S+)"),
            Is.EqualTo(0.18 * 1.03).Within(0.7).Percent
        );
    }

    [Test]
    public void Calibrate_tells_a_delay_from_a_spacing([Values] bool byDistance)
    {
        using Scratch run = Record(StopToStop);
        File.WriteAllText(run["unit.toml"], ConfigurationWriter.Write(StopToStop.WithRearDelay(0).Configuration));
        string[] reference = byDistance
            ? ["--distance", $"{StopToStop.Profile.End.Metres}"]
            : ["--truth", run["truth.csv"]];
        string output = Done(run.On("calibrate", reference));
        Assert.That(Number(output, @"\[eddy\] rear_delay_us = (\S+)"), Is.EqualTo(300).Within(byDistance ? 60 : 30));
        Assert.That(Number(output, @"\[eddy\] spacing_m = (\S+)"), Is.EqualTo(0.18 * 1.03).Within(0.7).Percent);
    }

    [Test]
    public void Calibrate_keeps_the_configured_delay_at_one_speed_and_says_so()
    {
        using Scratch run = Record(Cruise.WithRearDelay(-40));
        Assert.That(
            Done(run.On("calibrate", "--truth", run["truth.csv"])),
            Does.Match(@"\[eddy\] rear_delay_us = -40 .*too small to tell a delay from a spacing")
        );
    }

    [Test]
    public void A_configured_delay_of_either_sign_is_taken_out_in_both_directions(
        [Values(-1500, 1500)] double microseconds,
        [Values(-30, 30)] double mps
    )
    {
        using Scratch run = Record(new Scenario(SpeedProfile.From(mps).Hold(6)).WithRearDelay(microseconds));
        Dictionary<string, string>[] rows = Rows(Done(run.On("replay")))[^40..];
        Assert.That(rows.Select(row => row["state"]), Is.All.EqualTo("nominal"));
        Assert.That(rows.Average(row => row.Number("a_v_mps")), Is.EqualTo(mps).Within(1).Percent);
        Assert.That(rows.Average(row => row.Number("b_v_mps")), Is.EqualTo(mps).Within(1).Percent);
    }

    [Test]
    public void A_delay_beyond_a_sample_period_of_the_slowest_ADC_is_bad_input()
    {
        using Scratch run = Record(new Scenario(SpeedProfile.From(0).Hold(1)));
        File.WriteAllText(run["unit.toml"], "[eddy]\nfront = 1\nrear = 2\nspacing_m = 0.18\nrear_delay_us = 60000\n");
        (int code, _, string error) = Run(run.On("check"));
        Assert.That(code, Is.EqualTo(2));
        Assert.That(error, Does.Contain("rear_delay_us = 60000").And.Contain("between -5000 and 5000"));
    }

    /// <summary>The exit code, and the page with every run of white space made one blank.</summary>
    private static (int Code, string Page) Check(Scenario scenario, UnitConfiguration? told = null)
    {
        using Scratch run = Record(scenario);
        File.WriteAllText(run["unit.toml"], ConfigurationWriter.Write(told ?? scenario.Configuration));
        (int code, string output, string error) = Run(run.On("check"));
        TestContext.Out.WriteLine(output + error);
        return (code, Regex.Replace(output, @"\s+", " ").Trim());
    }

    private static void ExpectUnfit((int Code, string Page) result, string reason)
    {
        Assert.That(result.Page, Does.Match($"To change.*({reason})").And.EndWith("NOT FIT."));
        Assert.That(result.Code, Is.EqualTo(1));
    }

    private static double Number(string text, string pattern)
    {
        Assert.That(text, Does.Match(pattern));
        return double.Parse(Regex.Match(text, pattern).Groups[1].Value, null);
    }
}
