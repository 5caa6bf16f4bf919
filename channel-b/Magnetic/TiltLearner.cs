using System.Numerics;
using FftFlat;
using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Measures the tilt between the magnetometers from the field alone. A delay turns each wave in proportion to its wavenumber, and a tilt
/// turns all by the same angle, so the tilt is where a line through the phases of the cross-spectrum meets wavenumber zero.
/// </summary>
internal sealed class TiltLearner(FieldProfile profile, MagneticSettings settings)
{
    private const int Cells = 128;
    private const double CellMetres = 0.08,
        WindowMetres = Cells * CellMetres;

    /// <summary>The bins from 0.3 to 3.7 waves a metre.</summary>
    private const int FirstBin = 3,
        LastBin = 38,
        Neighbours = 4;

    /// <summary>Below this pace a window is over 2 s long, and one acceleration no longer describes it.</summary>
    private const double LeastPace = 5;

    /// <summary>Where the sensors differ by more than this share of the power, hum or another train has a say in the phase.</summary>
    private const double WorstResidual = 0.06;

    /// <summary>What such a disturbance can leave below that limit, in radians.</summary>
    private const double Floor = 0.004;

    /// <summary>An error of the tilt adds up over the whole distance and never averages out, so it gets more standard deviations than the speed does.</summary>
    private const double Confidence = 5;

    /// <summary>The Hann window and its overlap make neighbouring values alike; this many count as one.</summary>
    private const double Redundancy = 3;

    /// <summary>The weight of old windows halves in about 3 km, so that a sensor that settles is followed.</summary>
    private const double Keep = 0.9988;

    private static readonly double[] Hann =
    [
        .. Enumerable.Range(0, Cells).Select(i => Math.Pow(Math.Sin(Math.PI * (i + 0.5) / Cells), 2)),
    ];

    private readonly RealFourierTransform transform = new(Cells);
    private readonly double[] leading = new double[Cells + 2],
        trailing = new double[Cells + 2];
    private readonly double limit = settings.MaxTiltDegrees * Math.PI / 180;
    private double weight,
        sum,
        metres;

    /// <summary>The angle by which the trailing sensor's waves lag the leading one's, in radians. A reversal swaps the sensors and mirrors the waves, so it stays the same.</summary>
    public Interval Radians { get; private set; } = Interval.Around(0, settings.MaxTiltDegrees * Math.PI / 180);

    /// <summary>Takes in one cycle of a locked course.</summary>
    public void Step(Course course)
    {
        metres += course.Pace * CycleSamples.CycleSeconds;
        if (
            metres < WindowMetres / 2
            || course.Pace < LeastPace
            || !profile.DrawBroad(
                course.From(profile.LatestSeconds(course.Pace)),
                Cells,
                CellMetres,
                settings.SpacingMetres
            )
        )
        {
            return;
        }

        metres = 0;
        (double information, double angle) = Fit(
            Spectrum(profile.Leading, leading),
            Spectrum(profile.Trailing, trailing)
        );
        if (information > 0)
        {
            (weight, sum) = ((Keep * weight) + information, (Keep * sum) + (information * angle));
            Interval measured = Interval.Around(sum / weight, Floor + (Confidence / Math.Sqrt(weight))),
                allowed = Interval.Around(0, limit);

            // A tilt beyond the configured one is believed: the measurement is the better witness.
            Radians = allowed.Contains(measured.Middle) ? measured.Within(allowed) : measured;
        }
    }

    private static (double Information, double Angle) Fit(ReadOnlySpan<Complex> ahead, ReadOnlySpan<Complex> behind)
    {
        double w = 0,
            wk = 0,
            wkk = 0,
            wp = 0,
            wkp = 0;
        for (int bin = FirstBin; bin <= LastBin; bin++)
        {
            (Complex cross, double first, double second, int count) = (0, 0, 0, 0);
            for (int near = Math.Max(FirstBin - 1, bin - Neighbours); near <= bin + Neighbours; near++, count++)
            {
                (cross, first, second) = (
                    cross + (behind[near] * Complex.Conjugate(ahead[near])),
                    first + Power(ahead[near]),
                    second + Power(behind[near])
                );
            }

            // With the gain and the phase fitted to them, the neighbours show about three quarters of their noise.
            double residual = Math.Max(1 - (Power(cross) / (first * second)), 0.002) / 0.75;
            if (residual < WorstResidual && Math.Abs(cross.Phase) < 0.7)
            {
                Complex own = behind[bin] * Complex.Conjugate(ahead[bin]);
                double share = 2 * count / (Redundancy * residual * Math.Sqrt(first * second));
                (double strength, double turn) = (share * own.Magnitude, share * own.Magnitude * own.Phase);
                (w, wk, wkk, wp, wkp) = (
                    w + strength,
                    wk + (strength * bin),
                    wkk + (strength * bin * bin),
                    wp + turn,
                    wkp + (turn * bin)
                );
            }
        }

        double determinant = (w * wkk) - (wk * wk);
        return determinant > 1e-3 * w * wkk ? (determinant / wkk, ((wkk * wp) - (wk * wkp)) / determinant) : default;
    }

    private static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    private Span<Complex> Spectrum(ReadOnlySpan<double> cells, double[] buffer)
    {
        for (int i = 0; i < Cells; i++)
        {
            buffer[i] = cells[i] * Hann[i];
        }

        return transform.Forward(buffer);
    }
}
