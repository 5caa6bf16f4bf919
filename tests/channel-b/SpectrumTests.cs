using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;
using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Sleepers;

namespace Odometry.ChannelB.Tests;

/// <summary>The parts of the channel, against Geistler's equations and against MathNet.</summary>
[Category("SR10")]
public class SpectrumTests
{
    [TestCase(20, 40, 1)]
    [TestCase(20, 44, 0.9)]
    [TestCase(20, 36, 0.9)]
    [TestCase(20, 80, 0)]
    [TestCase(20, 81, 0)]
    public void The_harmonic_quality_is_equation_2_29(double fundamental, double harmonic, double expected) =>
        Assert.That(SleeperSpectrum.Harmony(fundamental, harmonic), Is.EqualTo(expected).Within(1e-12));

    [Test]
    public void The_qualities_are_weighed_as_in_equation_2_30() =>
        Assert.That(SleeperSpectrum.Quality(0.5, 0.8), Is.EqualTo(0.71).Within(1e-12));

    [TestCase(1, 0.5, 33.3)]
    [TestCase(0.4, 1, 24.1)]
    public void The_line_is_found_between_the_bins_whichever_harmonic_is_the_stronger(
        double first,
        double second,
        double hertz
    ) =>
        Assert.That(
            new SleeperSpectrum()
                .Analyse(Coil(t => (first * Sine(hertz * t)) + (second * Sine(2 * hertz * t))), 30, 0)
                ?.FrequencyHz,
            Is.EqualTo(hertz).Within(0.05).Percent
        );

    [Test]
    public void A_tone_or_a_harmonic_is_no_sleeper_frequency()
    {
        Assert.That(new SleeperSpectrum().Analyse(Coil(t => Sine(30 * t)), 30, 0), Is.Null);
        Assert.That(
            new SleeperSpectrum().Analyse(
                Coil(t => (0.45 * Sine(15 * t)) + Sine(30 * t) + (0.5 * Sine(60 * t))),
                30,
                0
            ),
            Is.Null
        );
    }

    [Test]
    public void The_spectrum_is_that_of_MathNet()
    {
        Trace coil = Coil(t => Sine(31 * t) + (0.5 * Sine(62 * t)));
        var spectrum = new PowerSpectrum();
        spectrum.Compute(coil, new Trajectory(coil.LatestSeconds, 1, 30, 0));
        double[] cells =
        [
            .. Enumerable
                .Range(0, 128)
                .Select(i => coil.Average(coil.LatestSeconds - ((i + 1) / 360.0), coil.LatestSeconds - (i / 360.0))),
        ];
        double[] hann =
        [
            .. Enumerable.Range(0, 128).Select(i => 0.5 - (0.5 * Math.Cos(2 * Math.PI * (i + 0.5) / 128))),
        ];
        double mean = cells.Zip(hann, (cell, weight) => cell * weight).Sum() / hann.Sum();
        Complex[] padded =
        [
            .. Enumerable.Range(0, 512).Select(i => new Complex(i < 128 ? (cells[i] - mean) * hann[i] : 0, 0)),
        ];
        Fourier.Forward(padded, FourierOptions.NoScaling);
        Assert.That(
            Enumerable.Range(0, 257).Select(bin => spectrum[bin]),
            Is.EqualTo(padded[..257].Select(bin => bin.Magnitude * bin.Magnitude)).Within(1e-6)
        );
    }

    [Test]
    public void The_kernels_agree_with_MathNet_at_every_length() =>
        Gen.Float[-5, 5]
            .Array[4, 70]
            .Holds(
                values =>
                {
                    double[] wide = [.. values.Select(value => (double)value)],
                        summed = [.. wide];
                    Kernels.AddNext(summed, -2);
                    Assert.That(summed[..^1], Is.EqualTo(wide.Zip(wide.Skip(1), (a, b) => a - (2 * b))).Within(1e-9));
                    Assert.That(
                        Kernels.Dot(wide, wide),
                        Is.EqualTo(wide.Length * Math.Pow(wide.RootMeanSquare(), 2)).Within(1e-9)
                    );
                    Assert.That(
                        new[] { Kernels.Moments(values).Mean, Kernels.Moments(values).Variance },
                        Is.EqualTo(new[] { wide.Mean(), wide.PopulationVariance() }).Within(1e-3)
                    );
                    double third = Enumerable
                        .Range(0, wide.Length - 3)
                        .Average(i => Math.Pow(wide[i + 3] - (3 * wide[i + 2]) + (3 * wide[i + 1]) - wide[i], 2));
                    Assert.That(Kernels.NoiseVariance(values), Is.EqualTo(third / 20).Within(1e-3));
                },
                count: 40
            );

    [TestCase(16.7, 50.1)]
    [TestCase(50, 50)]
    [TestCase(25, 60)]
    [TestCase(16.7, 50.1, 0.0, 50.0)]
    [TestCase(50, 50, 0.0, 16.7)]
    [TestCase(60, 50, 25.0)]
    public void Traction_and_supply_with_their_harmonics_are_removed_and_the_level_stays(
        double traction,
        double supply,
        params double[] otherSystems
    )
    {
        var sensor = new Magnetometer(
            8000,
            new MagneticSettings { TractionSystemsHz = [.. otherSystems, traction], SupplyHz = supply }
        );
        sensor.Append(
            [
                .. Enumerable
                    .Range(0, 8000)
                    .Select(n => n / 8000.0)
                    .Select(t =>
                        (float)(
                            3
                            + ((1 + t) * (Sine(traction * t) + (0.2 * Sine(3 * traction * t))))
                            + (0.3 * Sine(supply * t))
                        )
                    ),
            ],
            usable: true
        );
        Assert.That(sensor.Level, Is.EqualTo(3).Within(0.02));
        Assert.That(
            (sensor.Integral(0.802, combed: true) - sensor.Integral(0.8, combed: true)) / 0.002,
            Is.Zero.Within(0.1)
        );
    }

    [Test]
    public void The_pitch_is_the_magnetic_speed_over_the_frequency_until_it_steps()
    {
        // Geistler eq. 2.26: 30 m/s at 50 sleepers a second is 0.6 m.
        var learner = new PitchLearner(new Interval(0.58, 0.7), new VehicleLimits());
        for (int cycle = 0; cycle < 30; cycle++)
        {
            learner.Observe(new SleeperLine(50, 0.05 * cycle, 1));
            learner.Learn(new SleeperLine(50, 0.05 * cycle, 1), 30, 0.01);
        }

        Assert.That(
            new[] { learner.EstimateMetres, learner.BoundsMetres.Max },
            Is.EqualTo(new[] { 0.6, 0.6 * (1.055 + (2 * 2.5 * 0.0225 / 29)) }).Within(1e-6)
        );
        learner.Observe(new SleeperLine(46, 1.5, 1));
        Assert.That(
            (learner.EstimateMetres, learner.BoundsMetres),
            Is.EqualTo((new Interval(0.58, 0.7).Middle, new Interval(0.55, 0.7)))
        );
    }

    private static double Sine(double turns) => Math.Sin(2 * Math.PI * turns);

    private static Trace Coil(Func<double, double> signal)
    {
        var trace = new Trace(2000, 0.6);
        trace.Append([.. Enumerable.Range(0, 5000).Select(n => (float)signal(n / 2000.0))], usable: true);
        return trace;
    }
}
