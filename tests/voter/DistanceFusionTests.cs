namespace Odometry.Voter.Tests;

[Category("SR02")]
public class DistanceFusionTests
{
    private static readonly Seats Both = new(true, true, false, 0),
        OnlyA = Both with { B = false },
        OnlyB = Both with { A = false };

    private DistanceFusion fusion = null!;

    [SetUp]
    public void Start() => fusion = new DistanceFusion();

    [Test]
    public void Each_bound_follows_the_channel_that_claims_more() =>
        Expect(
            fusion.Advance(new(100, 97, 101, 0), new(100, 99, 105, 0), Both, null, 100, payNow: true),
            100,
            97.15,
            104.85
        );

    [Test]
    public void A_claim_draws_on_the_reserve_and_is_paid_back_at_less_than_five_per_cent_of_the_way(
        [Values(1, -1)] int direction
    )
    {
        Expect(fusion.Advance(new(0, -1, 1, 0.5), default, OnlyA, null, 0, payNow: false), 0, 0, 0);
        Expect(fusion.Advance(new(0, -2, 3, 0.5), default, OnlyA, null, 0, payNow: false), 0, -0.52, 1.52);
        double way = 10 * direction;
        Expect(
            fusion.Advance(new(way, way - 2, way + 3, 0.5), default, OnlyA, null, way, payNow: false),
            way,
            way - 0.97,
            way + 1.97
        );
    }

    [Test]
    public void A_margin_widens_by_a_share_of_the_way()
    {
        fusion.Advance(new(-50, -50, -50, 0), default, OnlyA, null, -50, payNow: true);
        Expect(
            fusion.Advance(new(-150, -150, -150, 0), default, OnlyA with { Margin = 0.1 }, null, -100, payNow: true),
            -150,
            -159.85,
            -140.15
        );
    }

    [Test]
    public void A_mirrored_channel_counts_both_ways() =>
        Expect(
            fusion.Advance(default, new(10, 9, 11, 0), OnlyB with { MirroredB = true }, null, 10, payNow: true),
            10,
            -10.85,
            10.85
        );

    [Test]
    public void Predictions_add_up()
    {
        fusion.Advance(default, default, default, new Interval(1, 3), 2, payNow: true);
        Expect(fusion.Advance(default, default, default, new Interval(1, 3), 2, payNow: true), 4, 2.15, 5.85);
    }

    [Test]
    public void What_a_leaving_source_has_left_open_passes_to_those_that_stay([Range(0, 2)] int leaving)
    {
        DistanceCounters open = new(0, -1, 0.5, 0),
            a = leaving == 0 ? open : default,
            b = leaving == 1 ? open : default;
        fusion.Advance(a, b, Both, leaving == 2 ? new Interval(-1, 0.5) : null, 0, payNow: false);
        Seats rest = leaving == 0 ? OnlyB : OnlyA;
        Expect(fusion.Advance(a, b, rest, null, 0, payNow: true), 0, -0.85, 0.35);
        Expect(fusion.Advance(a, b, rest, null, 0, payNow: true), 0, -0.85, 0.35);
    }

    [Test]
    public void A_source_that_joins_answers_for_the_stretches_before_it()
    {
        fusion.Advance(new(0, -3, 3, 0.5), new(0, -90, 90, 0), OnlyA, null, 0, payNow: false);
        Expect(fusion.Advance(new(0, -3, 3, 0.5), new(0, -91, 92, 0), Both, null, 0, payNow: false), 0, -2.52, 3.52);
    }

    [Test]
    public void A_channel_that_falls_behind_earns_no_credit()
    {
        fusion.Advance(new(0, 0, 0, 0), default, OnlyA, null, 10, payNow: true);
        Expect(fusion.Advance(new(5, 5, 5, 0), default, OnlyA, null, 0, payNow: true), 10, 0.15, 14.85);
    }

    private static void Expect(DistanceCounters counters, double estimate, double min, double max) =>
        Assert.That(
            new[] { counters.EstimateMetres, counters.MinMetres, counters.MaxMetres, counters.ResolutionMetres },
            Is.EqualTo(new[] { estimate, min, max, 2 }).Within(1e-9)
        );
}
