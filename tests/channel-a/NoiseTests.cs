using Odometry.Simulator;

namespace Odometry.ChannelA.Tests;

/// <summary>The stated noise of the transits against their true error, from both sides.</summary>
[Category("SR10")]
public class NoiseTests
{
    private const double Rate = 2000;

    [TestCase(5, 0.14)]
    [TestCase(40, 0.26)]
    public void The_stated_noise_fits_the_error_on_cluttered_rail(double speed, double spacing)
    {
        Scenario scenario = ChannelRuns.Plain with
        {
            Profile = SpeedProfile.From(speed).Hold(30),
            Configuration = ChannelRuns.Plain.Configuration with { Eddy = new(spacing) },
        };
        double[] errors = NormalisedErrors(ChannelRuns.Cycles(scenario), speed, spacing);
        Assert.That(Rms(errors), Is.InRange(0.6, 0.95));
        Assert.That(Rms(errors.Chunk(6).Select(six => six.Sum() / Math.Sqrt(6))), Is.InRange(0.65, 1.05));
        Assert.That(errors.Max(Math.Abs), Is.LessThan(4));
    }

    [Test]
    public void Coils_that_differ_in_the_strength_of_each_fastener_are_not_taken_for_noisy()
    {
        const double Speed = 20;
        const double Spacing = 0.18;
        var dice = new Dice(5);
        double[][] strengths = [Strengths(), Strengths()];
        double[] errors = NormalisedErrors(Cycles(), Speed, Spacing);
        Assert.That(Rms(errors), Is.InRange(0.55, 0.95));
        Assert.That(errors.Max(Math.Abs), Is.LessThan(4));

        double[] Strengths() => [.. Enumerable.Range(0, 600).Select(_ => 1 + (0.12 * dice.Gauss()))];

        IEnumerable<CycleSamples> Cycles()
        {
            var cycle = new CycleSamples(Rate);
            while (cycle.EndSeconds < 15)
            {
                cycle.Advance();
                for (int i = 0; i < cycle.Count; i++)
                {
                    double metres = 1 + (Speed * (cycle.EndSeconds + ((i - cycle.Count) / Rate)));
                    cycle[0][i] = Coil(strengths[0], metres);
                    cycle[1][i] = Coil(strengths[1], metres - Spacing);
                }

                yield return cycle;
            }
        }

        // A fastener every 0.6 m, under a differential coil with a footprint of 0.07 m.
        float Coil(double[] strength, double metres)
        {
            int fastener = (int)Math.Round(metres / 0.6);
            double u = (metres - (0.6 * fastener)) / 0.07;
            return (float)((strength[fastener] * u * Math.Exp(-u * u / 2)) + (0.02 * dice.Gauss()));
        }
    }

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>Follows a steady run from a known speed, and gives each transit's error over its sigma.</summary>
    private static double[] NormalisedErrors(IEnumerable<CycleSamples> cycles, double speed, double spacing)
    {
        var eddy = new EddySettings(spacing);
        var vehicle = new VehicleLimits();
        var pitch = new Interval(0.55, 0.7);
        var coils = new CoilPair(Rate, eddy.HighpassHz);
        var tracker = new DelayTracker(coils.Window, eddy, vehicle);
        var sidePeaks = new SidePeakCheck(coils.Window, eddy, pitch);
        var speeds = new SpeedThresholds(eddy, vehicle, pitch);
        var noise = new NoiseMemory();
        noise.Restart(0, 1);
        var railLock = new RailLock(
            coils,
            tracker,
            new LongMatch(coils, tracker, speeds, eddy, vehicle),
            new SidePeakWatch(sidePeaks),
            noise,
            speeds,
            eddy
        );
        List<double> errors = [];
        foreach (CycleSamples cycle in cycles)
        {
            cycle.Usable = Sensors.All;
            coils.Append(cycle);
            if (railLock.TryTrack(new Motion(0, speed, 0), cycle.Sequence))
            {
                foreach (Transit transit in railLock.NewTransits)
                {
                    errors.Add((transit.SpeedMps - speed) / Math.Sqrt(transit.Variance));
                }
            }
        }

        Assert.That(errors, Has.Count.GreaterThan(250));
        return [.. errors];
    }
}
