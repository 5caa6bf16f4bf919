using Odometry.ChannelB.Magnetic;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>The stated noise of the passages against their true error, from both sides.</summary>
[Category("SR10")]
public class NoiseTests
{
    [TestCase(5, 16.7)]
    [TestCase(30, 16.7)]
    [TestCase(60, 50)]
    [TestCase(40, 60)]
    public void The_stated_noise_fits_the_error_alone_and_in_a_mean(double speed, double tractionHz)
    {
        const int InMean = 8;
        Passage[] passages = Passages(speed, new MagneticSettings { TractionHz = tractionHz });
        double[] alone = [.. passages.Select(passage => (passage.SpeedMps - speed) / passage.SigmaMps)];
        IEnumerable<double> inMean = passages
            .Select(passage => (passage.SpeedMps - speed) / passage.SigmaInMeanMps)
            .Chunk(InMean)
            .Select(errors => errors.Sum() / Math.Sqrt(InMean));
        Assert.That(alone, Has.Length.GreaterThan(500));
        Assert.That(Rms(alone), Is.InRange(0.6, 1));
        Assert.That(Rms(inMean), Is.InRange(0.6, 1.05));
        Assert.That(alone.Max(Math.Abs), Is.LessThan(4));
    }

    [TestCase(0.06, 0.06, 0.001, 70.0 / 36)]
    [TestCase(0.04, 0.02, 0.001, 36.0 / 16)]
    [TestCase(0.06, 0.06, 0.06, 54.0 / 36)]
    [TestCase(0.06, 0.06, 0.3, 1)]
    public void The_combs_echoes_count_as_far_as_they_were_not_measured(
        double first,
        double second,
        double countedSeconds,
        double factor
    ) => Assert.That(new CombEchoes(first, second).Redundancy(countedSeconds), Is.EqualTo(factor).Within(1e-9));

    [TestCase(0.01, 0.07, 0.01, 0.05)]
    [TestCase(-0.04, 0.28, -0.05, 0.05)]
    [TestCase(0.04, 0.08, 0.04, 0.08)]
    [TestCase(0.06, 0.3, 0.06, 0.3)]
    public void A_tilt_beyond_the_limit_is_believed_once_it_is_the_better_evidence(
        double measuredMin,
        double measuredMax,
        double min,
        double max
    ) => Assert.That(TiltLearner.Reconcile(new(measuredMin, measuredMax), 0.05), Is.EqualTo(new Interval(min, max)));

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>A steady run of sensors with no tilt, so that all the error is noise.</summary>
    private static Passage[] Passages(double speed, MagneticSettings settings)
    {
        Scenario scenario = ChannelRuns.Plain with
        {
            Profile = SpeedProfile.From(speed).Hold(40),
            Configuration = ChannelRuns.Plain.Configuration with { Magnetic = settings },
            Sensors = new() { TiltDegrees = 0 },
        };
        return FieldRuns.Passages(scenario, settings with { MaxTiltDegrees = 0.1 });
    }
}
