using Odometry.ChannelB.Bounds;

namespace Odometry.ChannelB.Tests;

/// <summary>Each term of the speed bounds, against the formulas of docs/bounds.md.</summary>
[Category("SR10")]
public class SpeedBoundsTests
{
    [Test]
    public void One_passage_gives_its_noise_its_systematic_error_and_what_the_vehicle_can_have_done_since(
        [Values(20, -20)] double speed
    )
    {
        SpeedBounds bounds = Fitted(Aged(0.2, speed, 0.2, 0.1));
        Expect(bounds.Speed, speed, 0.9 + 0.1 + 0.5);
        Assert.That(bounds.Likely.SpeedMps, Is.EqualTo(speed));
    }

    [TestCase(0, 0, 0, 0, 0)]
    [TestCase(0.1, 0, 0, 0.15, 0.5, Description = "an error in the newer one counts with its weights of 1.5 and 5")]
    [TestCase(0, 0.08, 0.08, 0.025, 0)]
    [TestCase(0, 0, 0.02, 0.0125, 0.125)]
    public void Two_passages_give_their_line_with_its_noise_and_the_jerk_term(
        double systematic,
        double newerBlur,
        double olderBlur,
        double inSpeed,
        double inSlope
    )
    {
        SpeedBounds bounds = Fitted(
            Aged(0.3, 19.85, 0.01) with
            {
                BlurSeconds2 = olderBlur,
            },
            Aged(0.1, 19.95, 0.01, systematic) with
            {
                BlurSeconds2 = newerBlur,
            }
        );
        double half = (4.5 * 0.01 * Math.Sqrt((1.5 * 1.5) + (0.5 * 0.5))) + (2.5 * 0.03 / 2) + inSpeed;
        Expect(bounds.Speed, 20, half);
        Assert.That(
            new[] { bounds.Likely.SpeedMps, bounds.Likely.AccelerationMps2 },
            Is.EqualTo(new[] { 20, 0.5 }).Within(1e-9)
        );
        bounds.Predict(0.1);
        Expect(bounds.Speed, 20.05, half + (0.1 * ((4.5 * 0.01 * Math.Sqrt(50)) + 0.5 + inSlope + 0.25)));
    }

    [Test]
    public void A_line_that_runs_into_the_stop_keeps_the_stop([Values(1, -1)] int direction)
    {
        SpeedBounds bounds = Fitted(Aged(0.3, direction * 0.48, 0.01), Aged(0.1, direction * 0.08, 0.01));
        Assert.That((bounds.Speed.Contains(0), bounds.Likely.Direction), Is.EqualTo((true, direction)));
    }

    [TestCase(20, true)]
    [TestCase(0.22, false)]
    public void The_upper_bound_falls_under_braking_only_while_the_vehicle_cannot_have_stopped(
        double newest,
        bool falls
    )
    {
        SpeedBounds bounds = Fitted(Aged(0.3, newest + 0.4, 0.01), Aged(0.1, newest, 0.01));
        double before = bounds.Speed.Max;
        bounds.Predict(0.05);
        Assert.That(bounds.Speed.Max < before, Is.EqualTo(falls));
    }

    [TestCase(20.7, 18.5)]
    [TestCase(20.5, 17)]
    public void A_fit_that_leaves_less_than_seven_tenths_of_itself_cuts_at_twice_its_width(double limit, double least)
    {
        SpeedBounds bounds = Fitted();
        bounds.TryConfine(new Interval(0, limit));
        Assert.That(bounds.TryUpdate([Aged(0.2, 20, 0.2, 0.1)], 0));
        Expect(bounds.Speed, (least + limit) / 2, (limit - least) / 2);
    }

    [Test]
    public void A_passage_is_refused_beyond_its_error_and_the_acceleration_since(
        [Values(1, -1)] int direction,
        [Values(0.69, 0.71)] double beyond
    )
    {
        // From rest 0.2 s ago the acceleration is within 0.5 m/s², and 0.25 more on average over the passage's age.
        SpeedBounds bounds = Fitted();
        bounds.ResetToStandstill(1, 0.2);
        Assert.That(bounds.TryUpdate([Aged(0.2, direction * (1 + beyond), 0.1, 0.1)], 0), Is.EqualTo(beyond < 0.7));
    }

    [Test]
    public void A_slope_that_the_vehicle_cannot_have_is_refused_and_changes_nothing(
        [Values(3.2, 3.4)] double deceleration
    )
    {
        SpeedBounds bounds = Fitted();
        bool taken = bounds.TryUpdate([Aged(0.3, 20 + (0.2 * deceleration), 0.01), Aged(0.1, 20, 0.01)], 0);
        Assert.That((taken, bounds.Speed.Contains(0)), Is.EqualTo((deceleration < 3.3, deceleration > 3.3)));
    }

    [TestCase(1.9, 0.1, true)]
    [TestCase(2.1, 0.1, false)]
    [TestCase(2.9, 1.5, true)]
    [TestCase(3.1, 1.5, false)]
    public void A_fit_reaches_back_two_seconds_or_twice_the_newest_age(double older, double newer, bool fitted) =>
        Assert.That(
            Fitted(Aged(older, 10 - older, 0.01), Aged(newer, 10 - newer, 0.01)).Likely.SpeedRiseMps2,
            Is.EqualTo(fitted ? 1 : 0).Within(1e-9)
        );

    [Test]
    public void Passages_of_one_moment_or_from_before_a_break_give_no_line()
    {
        Expect(Fitted(Aged(0.1, 20, 0.1), Aged(0.1, 20, 0.1)).Speed, 20, 0.45 + 0.25);
        SpeedBounds bounds = Fitted(Aged(0.3, 20, 0.01));
        bounds.ForgetPassages();
        bounds.TryUpdate([Aged(0.1, 20, 0.01)], 0);
        Expect(bounds.Speed, 20, 0.045 + 0.25);
    }

    [TestCase(0, 1, 2, -1.5, 1.5)]
    [TestCase(5, 4, 9, 4, 6.5)]
    [TestCase(-5, 4, 9, -6.5, -4)]
    [TestCase(5, 7, 9, 3.5, 6.5)]
    public void An_absolute_speed_confines_the_speed_in_each_direction_that_it_meets(
        double speed,
        double least,
        double most,
        double min,
        double max
    )
    {
        SpeedBounds bounds = Fitted(Aged(0.2, speed, 0.2, 0.1));
        Assert.That(bounds.TryConfine(new Interval(least, most)), Is.EqualTo(least < 7));
        Expect(bounds.Speed, (min + max) / 2, (max - min) / 2);
    }

    [Test]
    public void From_rest_the_acceleration_grows_by_the_jerk()
    {
        SpeedBounds bounds = Fitted();
        bounds.ResetToStandstill(0.5, 0.4);
        bounds.Predict(0.2);
        Expect(bounds.Speed, 0, 0.5 + (0.2 * 1.5));
    }

    private static Passage Aged(double age, double speed, double sigma, double systematic = 0) =>
        new(0, 0, -age, 0, speed, sigma, systematic);

    private static SpeedBounds Fitted(params Passage[] passages)
    {
        var bounds = new SpeedBounds(new VehicleLimits());
        Assert.That(bounds.TryUpdate(passages, 0));
        return bounds;
    }

    private static void Expect(Interval actual, double middle, double half) =>
        Assert.That(new[] { actual.Min, actual.Max }, Is.EqualTo(new[] { middle - half, middle + half }).Within(1e-9));
}
