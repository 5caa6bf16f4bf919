using Odometry.ChannelB.Inertial;

namespace Odometry.ChannelB.Tests;

/// <summary>A steady crawl over a field of a few waves, with an accelerometer that reads nothing.</summary>
[Category("SR34")]
public class GuidedMatcherTests
{
    private static readonly double Spacing = new MagneticSettings().SpacingMetres;

    [Test]
    public void A_crawl_is_measured_from_the_field_and_not_taken_from_the_guide(
        [Values(-0.4, 0.4, 1.2)] double speedMps,
        [Values(0.85, 1.15)] double guideFactor
    )
    {
        List<Passage> passages = Passages(speedMps, guideFactor * speedMps, Spacing);
        Assert.That(passages, Has.Count.GreaterThan(8));
        Assert.That(passages.Average(passage => passage.SpeedMps), Is.EqualTo(speedMps).Within(1).Percent);
        foreach (Passage passage in passages)
        {
            Assert.That(
                passage.SpeedMps,
                Is.EqualTo(speedMps).Within((4.5 * passage.SigmaMps) + passage.SystematicMps)
            );
        }
    }

    [Test]
    public void A_wrong_guide_gives_no_match([Values(-0.5, 0.25, 1)] double guideMps) =>
        Assert.That(Passages(0.5, guideMps, Spacing), Is.Empty);

    [Test]
    public void A_swapped_pair_gives_no_match() => Assert.That(Passages(0.5, 0.5, -Spacing), Is.Empty);

    [Test]
    public void A_tone_in_both_sensors_gives_no_match_though_it_repeats_after_a_spacing() =>
        Assert.That(Passages(0.5, 0.5, 0, metres => 300 * Math.Sin(2 * Math.PI * metres / Spacing)), Is.Empty);

    private static double Track(double metres) =>
        300
        * (
            Math.Sin(5.3 * metres)
            + (0.8 * Math.Sin((8.9 * metres) + 1))
            + (0.5 * Math.Sin((13.7 * metres) + 2))
            + (0.4 * Math.Sin((17.3 * metres) + 4))
            + (0.3 * Math.Sin((21.1 * metres) + 3))
        );

    private static List<Passage> Passages(
        double speedMps,
        double guideMps,
        double rearBehindMetres,
        Func<double, double>? field = null
    )
    {
        field ??= Track;
        var bench = new FieldBench { Field = t => (field(speedMps * t), field((speedMps * t) - rearBehindMetres)) };
        var record = new InertialRecord(new InertialSettings(), new TrackLimits());
        var matcher = new GuidedMatcher(bench.Front, bench.Rear, record, bench.Settings);
        List<Passage> passages = [];
        bench.Play(240, () =>
        {
            record.Add(0, 0, Interval.Around(guideMps, 0.2));
            matcher.Step(bench.Cycle.EndSeconds, guideMps, 0, passages is [.., var last] ? last.EndSeconds : 0);
            passages.AddRange(matcher.Passages);
        });
        return passages;
    }
}
