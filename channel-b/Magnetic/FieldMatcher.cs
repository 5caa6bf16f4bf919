using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>Lays the two field profiles over each other and corrects the course until they coincide (Enotrac 4.1, in the distance domain).</summary>
internal sealed class FieldMatcher(FieldProfile profile, MagneticSettings settings, VehicleLimits vehicle)
{
    /// <summary>Noise in the middle of the pass band makes this many neighbouring cells count as one.</summary>
    public const double PlainRedundancy = 7;

    /// <summary>A tenth of a wave: further than that, the slope no longer points at the match.</summary>
    private const double ReachMetres = 0.045;

    private const double CloseMetres = 0.004;

    private readonly double[] gap = new double[FieldProfile.Capacity],
        level = new double[FieldProfile.Capacity],
        slope = new double[FieldProfile.Capacity];
    private Course drawn;
    private double bandPace,
        cellMetres,
        sharedSlope;
    private int cells;

    /// <summary>One less the correlation coefficient of the last comparison.</summary>
    public double Mismatch { get; private set; }

    /// <summary>The mean wavenumber of the profile, in radians a metre.</summary>
    public double Wavenumber { get; private set; }

    /// <summary>The trailing profile's amplitude over the leading one's.</summary>
    public double AmplitudeRatio { get; private set; }

    /// <summary>
    /// A profile drawn at the wrong scale, or of noise, has its power at the edge of the band; and the sensors' gains are within a factor of two.
    /// </summary>
    public bool LooksLikeTrack => Wavenumber / (2 * Math.PI) is > 1.1 and < 5 && AmplitudeRatio is > 0.5 and < 2;

    /// <summary>Corrects the course over so many metres. False if it runs out of signal or does not converge.</summary>
    public bool Align(ref Course course, double metres, bool freeGain)
    {
        (bandPace, cellMetres) = (course.Pace, FieldProfile.CellMetres(course.Pace));
        course = course.From(profile.LatestSeconds(bandPace));
        for (int round = 0; round < 6 && Overlay(course, (int)(metres / cellMetres), longWaves: false); round++)
        {
            (double weight, double centre, double offset) = Offset(0, cells);
            double leverage = 0,
                drift = 0;
            for (int i = 0; freeGain && i < cells; i++)
            {
                double arm = slope[i] * (i - centre) * cellMetres;
                (leverage, drift) = (leverage + (arm * arm), drift + (arm * gap[i + 1]));
            }

            drift = leverage > 0 ? drift / leverage : 0;
            double worst = Math.Abs(offset) + (Math.Abs(drift) * metres / 2),
                share = worst > ReachMetres ? ReachMetres / worst : 1;
            double spacing = settings.SpacingMetres,
                stretch = 1 + (share * offset / spacing);
            Course middle = course.From(course.When(Place(centre) + (spacing / 2)));
            double pace = middle.Pace / stretch;
            double gain = vehicle.AccelerationRange.Clamp(
                (course.Gain / stretch) + (share * drift * pace * pace / spacing)
            );
            course = (middle with { Pace = pace, Gain = gain }).From(course.Seconds);
            if (worst < CloseMetres)
            {
                return weight > 0 && course.Pace > 0;
            }
        }

        return false;
    }

    /// <summary>Whether the long waves match on an aligned course too, and with the same gain. They took no part in the alignment, so they are a second opinion.</summary>
    public bool LongWavesAgree(Course course, double metres)
    {
        double ratio = AmplitudeRatio;
        return Overlay(course, (int)(metres / cellMetres), longWaves: true)
            && Mismatch < 0.05
            && Math.Abs(Math.Log(AmplitudeRatio / ratio)) < 0.25;
    }

    /// <summary>
    /// How many neighbouring cells of the aligned profile count as one: the sum over all lags of the residual's autocorrelation times the slope's.
    /// The sensors' own noise lies above the field's waves and gives less than <see cref="PlainRedundancy"/>.
    /// </summary>
    public double Redundancy()
    {
        // The alignment has taken the worst of the noise out of the residual.
        const double Margin = 1.3;
        ReadOnlySpan<double> residual = gap.AsSpan(1, cells),
            rise = slope.AsSpan(0, cells);
        double sum = 0;
        for (int lag = 1; lag <= 12; lag++)
        {
            sum +=
                Kernels.Dot(residual[lag..], residual)
                * Kernels.Dot(rise[lag..], rise)
                * Math.Pow((double)cells / (cells - lag), 2);
        }

        return Math.Clamp(
            Margin * (1 + (2 * sum / ((Kernels.Dot(residual, residual) * Kernels.Dot(rise, rise)) + double.Epsilon))),
            1,
            2 * PlainRedundancy
        );
    }

    /// <summary>The newest edge of the aligned profile, as the time at which the trailing sensor passed it.</summary>
    public double EdgeSeconds => drawn.When(Place(-0.5));

    /// <summary>How much of the aligned profile is newer than a former edge.</summary>
    public double MetresSince(double edgeSeconds) =>
        Math.Clamp(drawn.Behind(edgeSeconds) - Place(-0.5), 0, cells * cellMetres);

    /// <summary>The passage of a part of the aligned profile, given by its distance from the newest edge, corrected for the tilt.</summary>
    public Passage Read(
        double fromMetres,
        double toMetres,
        double typicalMismatch,
        double redundancy,
        Interval tiltRadians
    )
    {
        int first = (int)Math.Round(fromMetres / cellMetres),
            count = Math.Min((int)Math.Round(toMetres / cellMetres), cells) - first;
        (double weight, double centre, double offset) = Offset(first, count);
        ReadOnlySpan<double> residual = gap.AsSpan(first + 1, count);

        // The profiles have unit energy, so a mismatch m leaves a residual energy of 2 m.
        double noise = Math.Max(
            Kernels.Dot(residual, residual) / count,
            2 * Math.Max(Mismatch, typicalMismatch) / (cells + 2)
        );
        double sigmaMetres = Math.Sqrt(noise * redundancy / weight);

        // A tilt turns every wave by its angle. Hum that both sensors share turns it by at most the mismatch that it adds.
        double systematicMetres = ((tiltRadians.Width / 2) + Math.Max(0, Mismatch - typicalMismatch)) / Wavenumber;
        offset -= tiltRadians.Middle / Wavenumber;
        double spacing = settings.SpacingMetres,
            half = spacing / 2;
        double end = drawn.When(Place(centre)),
            start = drawn.When(Place(centre) + spacing + Math.Clamp(offset, -ReachMetres, ReachMetres));
        double pace = spacing / (end - start),
            length = count * cellMetres;
        double blur = (((spacing * spacing) + (length * length)) / (12 * pace * pace)) + 0.002;
        return new Passage(
            drawn.When(Place(first + count - 0.5) + half),
            drawn.When(Place(first - 0.5) + half),
            (start + end) / 2,
            blur,
            drawn.Direction * pace,
            pace * sigmaMetres / spacing,
            pace * ((systematicMetres / spacing) + (settings.SpacingTolerancePercent / 100))
        );
    }

    private double Place(double cell) => FieldProfile.PlaceMetres(bandPace, cell + 1);

    /// <summary>The least-squares shift between the profiles over some cells, with the weight behind it and where that weight lies.</summary>
    private (double Weight, double Centre, double Metres) Offset(int first, int count)
    {
        double weight = double.Epsilon,
            moment = 0;
        for (int i = first; i < first + count; i++)
        {
            (weight, moment) = (weight + (slope[i] * slope[i]), moment + (slope[i] * slope[i] * i));
        }

        return (
            weight * sharedSlope * sharedSlope,
            Math.Max(first, moment / weight),
            Kernels.Dot(slope.AsSpan(first, count), gap.AsSpan(first + 1, count)) / (weight * sharedSlope)
        );
    }

    private bool Overlay(Course course, int count, bool longWaves)
    {
        Mismatch = 1;
        if (!profile.Draw(course, bandPace, count + 2, settings.SpacingMetres, longWaves))
        {
            return false;
        }

        ReadOnlySpan<double> leading = profile.Leading,
            trailing = profile.Trailing;
        double leadingScale = 1 / Math.Sqrt(Kernels.Dot(leading, leading)),
            trailingScale = 1 / Math.Sqrt(Kernels.Dot(trailing, trailing));
        if (!double.IsNormal(leadingScale * trailingScale))
        {
            return false;
        }

        for (int i = 0; i < count + 2; i++)
        {
            double ahead = leading[i] * leadingScale,
                behind = trailing[i] * trailingScale;
            (gap[i], level[i]) = (behind - ahead, (behind + ahead) / 2);
        }

        double noiseSlope = 0;
        for (int i = 0; i < count; i++)
        {
            slope[i] = (level[i + 2] - level[i]) / (2 * cellMetres);
            noiseSlope += (gap[i + 2] - gap[i]) * (gap[i + 2] - gap[i]) / (16 * cellMetres * cellMetres);
        }

        // Noise adds to the slope but pulls nowhere. Left in, it would hold every result near the course that it started from.
        sharedSlope = Math.Max(0.3, 1 - (noiseSlope / Kernels.Dot(slope.AsSpan(0, count), slope)));

        (drawn, cells, AmplitudeRatio) = (course, count, leadingScale / trailingScale);
        Mismatch = Math.Min(1, Kernels.Dot(gap.AsSpan(0, count + 2), gap) / 2);
        Wavenumber = Math.Sqrt(
            sharedSlope
                * Kernels.Dot(slope.AsSpan(0, count), slope)
                / Kernels.Dot(level.AsSpan(1, count), level.AsSpan(1))
        );
        return Wavenumber > 0;
    }
}
