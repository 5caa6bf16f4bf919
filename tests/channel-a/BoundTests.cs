namespace Odometry.ChannelA.Tests;

/// <summary>
/// Each term of the speed and distance bounds, against the formulas of docs/bounds.md worked by hand.
/// </summary>
[Category("SR10")]
public class BoundTests
{
    private static readonly BoundedSpeed Ten = new(10, new Interval(9, 11.9));

    [Test]
    public void One_transit_gives_five_sigmas_its_bias_and_what_the_vehicle_can_have_done_since(
        [Values(20, -20)] double speed
    ) => Expect(Fitted(Aged(0.2, speed, 0.2, 0.1)).SpeedMps, speed, 1 + 0.1 + 0.5);

    [TestCase(0, 0, 0)]
    [TestCase(0.1, 0, 0.15, Description = "a bias in the newer one counts with its weight of 1.5")]
    [TestCase(0, 0.004, 0.01)]
    public void Two_transits_give_their_line_with_its_noise_and_the_jerk_term(double bias, double spread, double extra)
    {
        SpeedBounds bounds = Fitted(
            Aged(0.3, 20, 0.01) with
            {
                SpreadSeconds2 = spread,
            },
            Aged(0.1, 20, 0.01, bias) with
            {
                SpreadSeconds2 = spread,
            }
        );
        double half = (5 * 0.01 * Math.Sqrt((1.5 * 1.5) + (0.5 * 0.5))) + (2.5 * 0.03 / 2) + extra;
        Expect(bounds.SpeedMps, 20, half);

        // The slope's own noise, its jerk term and its bias, and then the jerk of the time that passes.
        bounds.Predict(0.1);
        Expect(bounds.SpeedMps, 20, half + (0.1 * ((5 / Math.Sqrt(200)) + 0.5 + (bias / 0.2) + 0.25)));
    }

    [TestCase(10.5 + 0.59, true)]
    [TestCase(10.5 + 0.61, false)]
    [TestCase(-10.5 - 0.59, true)]
    [TestCase(-10.5 - 0.61, false)]
    public void A_transit_is_admitted_as_far_as_its_error_and_the_acceleration_reach(double speed, bool admitted)
    {
        SpeedBounds bounds = Fitted();
        bounds.Limit(10);
        Assert.That(bounds.Admits(Aged(0.2, speed, 0.1, 0.1), 0), Is.EqualTo(admitted));
    }

    [TestCase(20.7, 18.4)]
    [TestCase(20.6, 16.8)]
    public void A_fit_that_leaves_less_than_seven_tenths_of_itself_cuts_at_twice_its_width(double limit, double least)
    {
        SpeedBounds bounds = Fitted();
        bounds.Limit(limit);
        bounds.Add(Aged(0.2, 20, 0.2, 0.1));
        Assert.That(bounds.Fit(0, default), Is.Not.Null);
        Expect(bounds.SpeedMps, (least + limit) / 2, (limit - least) / 2);
    }

    [Test]
    public void A_slope_that_the_vehicle_cannot_have_is_refused_and_changes_nothing(
        [Values(3.2, 3.4)] double deceleration
    )
    {
        SpeedBounds bounds = Fitted();
        bounds.Add(Aged(0.3, 20 + (0.2 * deceleration), 0.01));
        bounds.Add(Aged(0.1, 20, 0.01));
        Assert.That(
            (bounds.Fit(0, default).HasValue, bounds.SpeedMps.Contains(0)),
            Is.EqualTo((deceleration < 3.35, deceleration > 3.35))
        );
    }

    [Test]
    public void Transits_are_forgotten_after_two_seconds_or_with_their_lock()
    {
        Expect(Fitted(Aged(2, 20, 0.2)).SpeedMps, 20, 6);
        SpeedBounds bounds = Fitted(Aged(2.01, 20, 0.2));
        bounds.Add(Aged(0.1, 20, 0.2));
        bounds.ForgetTransits();
        Assert.That(
            (bounds.Fit(0, default).HasValue, bounds.SpeedMps),
            Is.EqualTo((true, new VehicleLimits().SpeedRange))
        );
    }

    [Test]
    public void A_line_that_runs_through_the_stop_leaves_the_vehicle_free_to_stand_and_move_off(
        [Values(1, -1)] int sign
    )
    {
        SpeedBounds bounds = Fitted(Aged(0.5, sign * 0.6, 0.001), Aged(0.3, sign * 0.2, 0.001));
        Assert.That(sign > 0 ? bounds.SpeedMps.Max : bounds.SpeedMps.Min, Is.Zero);
        bounds.Predict(0.1);
        Assert.That(sign > 0 ? bounds.SpeedMps.Max : -bounds.SpeedMps.Min, Is.EqualTo(0.025).Within(1e-9));
    }

    [Test]
    public void Without_a_lock_the_distance_is_the_integral_of_the_speed_interval()
    {
        DistanceCounter counter = Counter(4);
        Expect(counter.Read(expectTransits: false), 2, 0.2, 0.38, 0);
        counter.AddSampleGap(new Interval(-1, 3));
        counter.AddSampleGap(new Interval(1, 2));
        Expect(counter.Read(expectTransits: false), 2, 1.2, 5.38, 0);
    }

    [Test]
    public void A_transit_adds_its_bias_and_twenty_times_its_variance_and_its_walk_goes_into_the_bounds_with_the_lock()
    {
        DistanceCounter counter = Counter(4);
        var transit = new Transit(0, 0.2, 0.05, 0, 10.4, 0.01, 0.05);
        counter.Count(transit with { AdjoinsPrevious = true }, 2);
        counter.Count(transit with { ToSeconds = 0.15 }, 2);
        double walk = Math.Sqrt(2 * 16 * 0.0004);
        Expect(counter.Read(expectTransits: true), 2.1, 0.018, 0.018, walk);
        counter.CloseRun();
        Expect(counter.Read(expectTransits: true), 2.1, 0.018 + walk, 0.018 + walk, 0);
    }

    [TestCase(1.4, 2.1, 0.28, 0.28)]
    [TestCase(1.5, 2, 0.2, 0.38)]
    public void A_transit_counts_only_if_it_tells_more_than_the_speed_interval(
        double bias,
        double metres,
        double behind,
        double ahead
    )
    {
        DistanceCounter counter = Counter(4);
        counter.Count(new Transit(0, 0.2, 0.1, 0, 10.5, 0, bias) { AdjoinsPrevious = true }, 0);
        Expect(counter.Read(expectTransits: true), metres, behind, ahead, 0);
    }

    [Test]
    public void A_gap_before_a_transit_is_bridged_by_the_speed_interval([Values] bool adjoins)
    {
        DistanceCounter counter = Counter(4);
        counter.Count(new Transit(0.1, 0.2, 0.15, 0, 11, 0, 0) { AdjoinsPrevious = adjoins }, 0);
        Expect(counter.Read(expectTransits: true), adjoins ? 2.2 : 2.1, adjoins ? 0 : 0.1, adjoins ? 0 : 0.19, 0);
    }

    [Test]
    public void The_tail_stays_in_the_resolution_up_to_an_uncertainty_of_20_cm_and_counts_at_both_ends()
    {
        Expect(Counter(2).Read(expectTransits: true), 1, 0, 0, 0.38);
        DistanceCounter counter = Counter(3);
        Expect(counter.Read(expectTransits: true), 1.5, 0.05, 0.095, 0.38);
        counter.CloseRun();
        Expect(counter.Read(expectTransits: false), 1.5, 0.15 + 0.19, 0.285 + 0.19, 0);
    }

    [Test]
    public void A_tail_is_counted_before_its_speeds_are_overwritten()
    {
        var counter = new DistanceCounter();
        DistanceCounters last = default;
        for (int cycle = 1; cycle <= 200; cycle++)
        {
            counter.Record(cycle, new BoundedSpeed(cycle, new Interval(cycle, cycle)));
            last = counter.Read(expectTransits: true);
        }

        Expect(last, 0.05 * 200 * 201 / 2, 0, 0, 0);
    }

    private static Transit Aged(double age, double speed, double sigma, double bias = 0) =>
        new(0, 0, -age, 0, speed, sigma * sigma, bias);

    private static SpeedBounds Fitted(params Transit[] transits)
    {
        var bounds = new SpeedBounds(new VehicleLimits());
        Array.ForEach(transits, bounds.Add);
        Assert.That(bounds.Fit(0, default), Is.Not.Null);
        return bounds;
    }

    private static DistanceCounter Counter(int cycles)
    {
        var counter = new DistanceCounter();
        for (int cycle = 1; cycle <= cycles; cycle++)
        {
            counter.Record(cycle, Ten);
        }

        return counter;
    }

    private static void Expect(Interval bounds, double middle, double half) =>
        Assert.That(new[] { bounds.Min, bounds.Max }, Is.EqualTo(new[] { middle - half, middle + half }).Within(1e-9));

    private static void Expect(
        DistanceCounters counters,
        double metres,
        double behind,
        double ahead,
        double resolution
    ) =>
        Assert.That(
            new[] { counters.EstimateMetres, counters.MinMetres, counters.MaxMetres, counters.ResolutionMetres },
            Is.EqualTo(new[] { metres, metres - behind, metres + ahead, resolution }).Within(1e-9)
        );
}
