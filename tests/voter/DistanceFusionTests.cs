namespace Odometry.Voter.Tests;

[Category("SR02")]
public class DistanceFusionTests
{
    private static readonly ChannelSelection Both = new(true, true, false, 0),
        OnlyA = Both with { B = false },
        OnlyB = Both with { A = false };

    private DistanceFusion fusion = null!;

    [SetUp]
    public void Start() => fusion = new DistanceFusion();

    [Test]
    public void Each_bound_follows_the_channel_that_claims_more() =>
        Expect(
            fusion.Advance(new(100, 97, 101, 0), new(100, 99, 105, 0), Both, null, 100, catchUpAtOnce: true),
            100,
            97.15,
            104.85
        );

    [Test]
    public void The_bounds_lag_within_the_resolution_and_catch_up_at_under_five_per_cent_of_the_travel(
        [Values(1, -1)] int direction
    )
    {
        Expect(fusion.Advance(new(0, -1, 1, 0.5), default, OnlyA, null, 0, catchUpAtOnce: false), 0, 0, 0);
        Expect(fusion.Advance(new(0, -2, 3, 0.5), default, OnlyA, null, 0, catchUpAtOnce: false), 0, -0.52, 1.52);
        double travel = 10 * direction;
        Expect(
            fusion.Advance(
                new(travel, travel - 2, travel + 3, 0.5),
                default,
                OnlyA,
                null,
                travel,
                catchUpAtOnce: false
            ),
            travel,
            travel - 0.97,
            travel + 1.97
        );
    }

    [Test]
    public void A_margin_widens_by_a_share_of_the_travel()
    {
        fusion.Advance(new(-50, -50, -50, 0), default, OnlyA, null, -50, catchUpAtOnce: true);
        Expect(
            fusion.Advance(
                new(-150, -150, -150, 0),
                default,
                OnlyA with
                {
                    Drift = 0.1,
                },
                null,
                -100,
                catchUpAtOnce: true
            ),
            -150,
            -159.85,
            -140.15
        );
    }

    [Test]
    public void A_mirrored_channel_counts_both_ways() =>
        Expect(
            fusion.Advance(default, new(10, 9, 11, 0), OnlyB with { MirroredB = true }, null, 10, catchUpAtOnce: true),
            10,
            -10.85,
            10.85
        );

    [Test]
    public void Predictions_add_up()
    {
        fusion.Advance(default, default, default, new Interval(1, 3), 2, catchUpAtOnce: true);
        Expect(fusion.Advance(default, default, default, new Interval(1, 3), 2, catchUpAtOnce: true), 4, 2.15, 5.85);
    }

    [Test]
    public void What_a_leaving_source_has_left_open_passes_to_those_that_stay([Range(0, 2)] int leaving)
    {
        DistanceCounters open = new(0, -1, 0.5, 0),
            a = leaving == 0 ? open : default,
            b = leaving == 1 ? open : default;
        fusion.Advance(a, b, Both, leaving == 2 ? new Interval(-1, 0.5) : null, 0, catchUpAtOnce: false);
        ChannelSelection staying = leaving == 0 ? OnlyB : OnlyA;
        Expect(fusion.Advance(a, b, staying, null, 0, catchUpAtOnce: true), 0, -0.85, 0.35);
        Expect(fusion.Advance(a, b, staying, null, 0, catchUpAtOnce: true), 0, -0.85, 0.35);
    }

    [Test]
    public void A_source_that_joins_answers_for_the_stretches_before_it()
    {
        fusion.Advance(new(0, -3, 3, 0.5), new(0, -90, 90, 0), OnlyA, null, 0, catchUpAtOnce: false);
        Expect(
            fusion.Advance(new(0, -3, 3, 0.5), new(0, -91, 92, 0), Both, null, 0, catchUpAtOnce: false),
            0,
            -2.52,
            3.52
        );
    }

    [Test]
    public void A_channel_that_falls_behind_earns_no_credit()
    {
        fusion.Advance(new(0, 0, 0, 0), default, OnlyA, null, 10, catchUpAtOnce: true);
        Expect(fusion.Advance(new(5, 5, 5, 0), default, OnlyA, null, 0, catchUpAtOnce: true), 10, 0.15, 14.85);
    }

    private static void Expect(DistanceCounters counters, double estimate, double min, double max) =>
        Assert.That(
            new[] { counters.EstimateMetres, counters.MinMetres, counters.MaxMetres, counters.ResolutionMetres },
            Is.EqualTo(new[] { estimate, min, max, 2 }).Within(1e-9)
        );
}
