using Odometry.ChannelB.Magnetic.Ambiguity;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>The magnetic method alone, under fields that both sensors see at once and fields that repeat.</summary>
[Category("SR10")]
public class CommonFieldTests
{
    private static readonly MagneticSettings Settings = new();

    private static readonly Scenario Trip = ChannelRuns.Plain with
    {
        Profile = SpeedProfile.From(0).Hold(1).To(6).To(0).Hold(1),
    };

    /// <summary>At 2.05 and 4.1 waves a metre the transit holds whole waves, and the tone leaves no residual.</summary>
    [Test]
    public void A_motors_tone_is_notched_and_the_stated_errors_hold([Values(1.5, 2.05, 2.2, 3.2, 4.1)] double waves)
    {
        Scenario run = Trip with { Motor = new(Level: 0.004, WavesPerMetre: waves) };
        AssertFollowed(run, FieldRuns.Passages(run, Settings));
    }

    [Test]
    public void Hum_that_the_unit_was_not_told_of_is_notched_too([Values(4.2, 11)] double hertz) =>
        AssertFollowed(Trip, FieldRuns.Passages(Trip, Settings, t => 0.002 * Math.Sin(Math.Tau * hertz * t)));

    [Test]
    public void Hum_gives_no_lock_at_a_standstill([Values(3, 8, 23)] double hertz, [Values(0, 50)] double toldHz)
    {
        Scenario standing = Trip with { Profile = SpeedProfile.From(0).Hold(5) };
        MagneticSettings told = Settings with { TractionHz = toldHz };
        Assert.That(FieldRuns.Passages(standing, told, t => 0.002 * Math.Sin(Math.Tau * hertz * t)), Is.Empty);
    }

    [Test]
    public void A_motor_or_a_wheel_gives_no_lock_on_rail_without_a_field([Values] bool wheel)
    {
        Scenario bare = Trip with { Sensors = new() { FieldLevel = 1e-6 } };
        Assert.That(
            FieldRuns.Passages(wheel ? bare with { Wheel = new() } : bare with { Motor = new() }, Settings),
            Is.Empty
        );
    }

    /// <summary>
    /// The sleepers' field repeats every 0.63 m. At a spacing of 0.432 m it also matches 0.2 m backwards, which looks
    /// like twice the speed in reverse. A little field that does not repeat tells the two apart.
    /// </summary>
    [Test]
    public void A_field_that_repeats_gives_a_lock_only_by_what_does_not_repeat([Values] bool irregular)
    {
        const double SpeedMps = 2.5;
        var settings = new MagneticSettings(0.432) { TractionHz = 0 };
        double Field(double metres)
        {
            double sleepers = Math.Sin(Math.Tau * metres / 0.63) + (0.3 * Math.Sin((Math.Tau * metres / 0.315) + 1));
            double rest = Math.Sin(2.3 * metres) + (0.5 * Math.Sin(5.9 * metres)) + (0.1 * Math.Sin(15 * metres));
            return 0.005 * (sleepers + (irregular ? rest : 0));
        }

        Scenario bare = Trip with
        {
            Profile = SpeedProfile.From(SpeedMps).Hold(5),
            Sensors = new() { FieldLevel = 1e-6, TractionLevel = 0 },
        };
        Passage[] passages = FieldRuns.Passages(
            bare,
            settings,
            t => Field(SpeedMps * t),
            rearLagSeconds: settings.SpacingMetres / SpeedMps
        );
        Assert.That(passages, irregular ? Has.Length.GreaterThan(20) : Is.Empty);
        Assert.That(passages.Select(passage => passage.SpeedMps), Has.All.EqualTo(SpeedMps).Within(5).Percent);
    }

    [Test]
    public void Some_notch_weakens_each_wave_of_the_band_tenfold([Range(1.25, 7, 0.25)] double wavesPerMetre)
    {
        const double CellMetres = 0.033;
        double[] tone = [.. Enumerable.Range(0, 200).Select(i => Math.Sin(Math.Tau * wavesPerMetre * CellMetres * i))];
        double Left(Notch notch)
        {
            double[] result = new double[150];
            notch.Apply(tone, CellMetres, result);
            return result.Max(Math.Abs);
        }

        // The taps 1, 2, 1 pass the longest waves four times as strong.
        Assert.That(Notch.Bank.Min(Left), Is.LessThan(4.0 / 10));
    }

    private static void AssertFollowed(Scenario run, Passage[] passages)
    {
        double ErrorInSigmas(Passage passage) =>
            (Math.Abs(passage.SpeedMps - run.Profile.At(passage.Seconds).SpeedMps) - passage.SystematicMps)
            / passage.SigmaMps;
        Assert.That(passages.Sum(passage => passage.Metres), Is.GreaterThan(0.7 * run.Profile.End.Metres));
        Assert.That(passages.Max(ErrorInSigmas), Is.LessThan(5));
    }
}
