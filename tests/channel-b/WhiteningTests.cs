using Odometry.ChannelB.Magnetic.Whitening;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>The passages that are measured on the whitened field.</summary>
[Category("SR10")]
public class WhiteningTests
{
    private const double SpeedMps = 20;

    /// <summary>
    /// With no tolerance of the spacing, the systematic bound is that of tilt and common tones alone.
    /// </summary>
    private static readonly MagneticSettings Settings = new() { SpacingTolerancePercent = 0 };

    private static readonly Scenario Upright = ChannelRuns.Plain with
    {
        Profile = SpeedProfile.From(SpeedMps).Hold(20),
        Sensors = new() { TiltDegrees = 0 },
    };

    [Test]
    public void A_metre_of_track_gives_the_speed_to_well_under_one_per_cent()
    {
        Passage[] passages = Settled(FieldRuns.Passages(Upright, Settings));
        double mean = Mean(passages, passage => passage.SpeedMps);
        double variance = passages.Average(passage => Math.Pow((passage.SpeedMps - mean) / mean, 2) * passage.Metres);
        Assert.That(Math.Sqrt(variance), Is.LessThan(0.0075));
    }

    [Test]
    public void Passages_neither_overlap_nor_leave_gaps_while_the_way_to_measure_changes()
    {
        Scenario slowing = Upright with { Profile = SpeedProfile.From(12).Hold(2).To(3, 2, 2).To(9, 2, 2).Hold(1) };
        Passage[] passages = FieldRuns.Passages(slowing, Settings);
        double[] gaps = [.. passages.Zip(passages[1..], (older, newer) => newer.StartSeconds - older.EndSeconds)];
        Assert.That(passages.Select(IsRefined).Distinct().Count(), Is.EqualTo(2));
        Assert.That(gaps, Has.Length.GreaterThan(150).And.All.InRange(-0.015, 0.015));
    }

    /// <summary>A tone with nearly a whole number of waves in the transit looks most like the track.</summary>
    [Test]
    public void A_common_tone_pulls_by_less_than_the_systematic_bound(
        [Values(0.97, 1.96, 1.985, 2.02, 2.98)] double wavesInTransit,
        [Values(1e-4, 3e-4)] double amplitude
    )
    {
        MagneticSettings known = Settings with { MaxTiltDegrees = 0.01 };
        double hertz = wavesInTransit * SpeedMps / Settings.SpacingMetres;
        Passage[] clean = Settled(FieldRuns.Passages(Upright, known));
        Passage[] pulled = Settled(FieldRuns.Passages(Upright, known, t => amplitude * Math.Sin(Math.Tau * hertz * t)));
        double pullMps = Mean(pulled, passage => passage.SpeedMps) - Mean(clean, passage => passage.SpeedMps);
        Assert.That(Math.Abs(pullMps), Is.LessThan(Mean(pulled, passage => passage.SystematicMps)));
    }

    [TestCase(-2.5, 1)]
    [TestCase(2.5, -1)]
    public void The_tilt_is_learnt_without_ever_leaving_its_bound(double degrees, int direction)
    {
        Scenario tilted = Upright with
        {
            Profile = SpeedProfile.From(direction * 2 * SpeedMps).Hold(25),
            Sensors = new() { TiltDegrees = degrees },
        };
        Passage[] passages = FieldRuns.Passages(tilted, Settings with { MaxTiltDegrees = 6 });
        double Error(Passage passage) => passage.SpeedMps - (direction * 2 * SpeedMps);
        foreach (Passage[] part in passages.Chunk(100))
        {
            Assert.That(Math.Abs(Mean(part, Error)), Is.LessThan(Mean(part, passage => passage.SystematicMps)));
        }

        Assert.That(Math.Abs(Mean(passages[^200..], Error)), Is.LessThan(0.001 * 2 * SpeedMps));
        Assert.That(passages[^1].SystematicMps, Is.LessThan(0.004 * 2 * SpeedMps));
    }

    [Test]
    public void No_passage_comes_from_a_stretch_without_magnetism()
    {
        Scenario bare = Upright with { Profile = SpeedProfile.From(SpeedMps).Hold(8), NoMagnetism = [new(60, 60)] };
        IEnumerable<double> metres = FieldRuns.Passages(bare, Settings).Select(passage => passage.Seconds * SpeedMps);
        Assert.That(metres, Has.Some.LessThan(55).And.None.InRange(70, 110).And.Some.GreaterThan(140));
    }

    [Test]
    public void The_filter_removes_a_tone_and_leaves_the_noise()
    {
        var dice = new Dice(5);
        double[] cells = [.. Enumerable.Range(0, 600).Select(i => (100 * Math.Sin(0.9 * i)) + dice.Gauss())];
        var filter = new WhiteningFilter();
        Assert.That(filter.TryFit(cells.AsSpan(300), new double[300]), Is.True);
        filter.Apply(cells);
        Assert.That(cells[..250].Average(cell => cell * cell), Is.InRange(0.9, 1.5));
        Assert.That(filter.TryFit(new double[300], new double[300]), Is.False);
    }

    [Test]
    public void Normal_equations_are_solved_or_refused()
    {
        double[] side = [8, 8];
        Assert.That(Cholesky.TrySolve([4, 2, 2, 3], side), Is.True);
        Assert.That(side, Is.EqualTo([1.0, 2.0]).Within(1e-12));
        Assert.That(Cholesky.TrySolve([1, 2, 2, 1], side), Is.False);
    }

    /// <summary>Only the matcher's passages have passed the comb.</summary>
    private static bool IsRefined(Passage passage) => passage.EchoRedundancy == 1;

    private static Passage[] Settled(Passage[] passages) => [.. passages.Where(passage => passage.Seconds > 2)];

    private static double Mean(Passage[] passages, Func<Passage, double> value) =>
        passages.Sum(passage => value(passage) / Math.Pow(passage.SigmaInMeanMps, 2))
        / passages.Sum(passage => 1 / Math.Pow(passage.SigmaInMeanMps, 2));
}
