using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Lays the two field profiles over each other and corrects the trajectory until they coincide (Enotrac 4.1, in the
/// distance domain).
/// </summary>
internal sealed class FieldMatcher(FieldProfile profile, MagneticSettings settings, PresentLimits vehicle)
{
    /// <summary>Noise in the middle of the pass band makes this many neighbouring cells count as one.</summary>
    public const double PlainRedundancy = 7;

    /// <summary>Below this speed a profile is so long in time that each cycle fits the acceleration afresh.</summary>
    public const double FreeFitMps = 2.5;

    /// <summary>A tenth of a wave: further than that, the slope no longer points at the match.</summary>
    public const double ReachMetres = 0.045;

    /// <summary>
    /// An alignment has converged once its step is a hundredth of a wave, and fails after so many rounds.
    /// </summary>
    private const double ConvergedMetres = 0.004;
    private const int MaxRounds = 6;

    /// <summary>
    /// The edges of the pass band. A profile of noise, or at the wrong scale, has its power out there.
    /// </summary>
    private const double LeastWavesPerMetre = 1.1;
    private const double MostWavesPerMetre = 5;

    /// <summary>The sensors' gains are within this factor of each other.</summary>
    private const double MaxGainRatio = 2;

    /// <summary>How closely the long waves must match, and the logarithm of their gain. Empirical.</summary>
    private const double LongWaveMismatch = 0.05;
    private const double LongWaveGainTolerance = 0.25;

    /// <summary>
    /// The alignment has taken the worst of the noise out of the residual. An empirical margin for that.
    /// </summary>
    private const double RedundancyMargin = 1.3;

    /// <summary>Cells further apart than the length of the filter share no noise.</summary>
    private const int RedundancyLags = 12;

    /// <summary>An allowance for the spread in time that the hum filters add to a passage.</summary>
    public const double FilterBlurSeconds2 = 0.002;

    /// <summary>The least share of the slope that is taken as signal, so that no step grows without limit.</summary>
    private const double LeastSharedSlope = 0.3;

    // The difference of the two profiles, their mean, and the slope of that mean.
    private readonly double[] difference = new double[FieldProfile.Capacity];
    private readonly double[] level = new double[FieldProfile.Capacity];
    private readonly double[] slope = new double[FieldProfile.Capacity];
    private Trajectory drawn;
    private double bandMps;
    private double cellMetres;
    private double sharedSlope;
    private int cells;

    /// <summary>One less the correlation coefficient of the last comparison.</summary>
    public double Mismatch { get; private set; }

    /// <summary>The mean wavenumber of the profile, in radians a metre.</summary>
    private double Wavenumber { get; set; }

    /// <summary>The trailing profile's amplitude over the leading one's.</summary>
    public double AmplitudeRatio { get; private set; }

    /// <summary>Whether the profiles have the waves of a track, and about the same amplitude.</summary>
    public bool LooksLikeTrack =>
        Wavenumber / (2 * Math.PI) is > LeastWavesPerMetre and < MostWavesPerMetre
        && AmplitudeRatio is > 1 / MaxGainRatio and < MaxGainRatio;

    /// <summary>
    /// Corrects the trajectory over so many metres. False if it runs out of signal or does not converge.
    /// </summary>
    public bool Align(ref Trajectory trajectory, double metres, bool fitAcceleration)
    {
        bandMps = trajectory.AbsSpeedMps;
        cellMetres = FieldProfile.CellMetres(trajectory.AbsSpeedMps);
        trajectory = trajectory.At(profile.LatestSeconds(bandMps));
        for (
            int round = 0;
            round < MaxRounds && Overlay(trajectory, (int)(metres / cellMetres), longWaves: false);
            round++
        )
        {
            (double weight, double centre, double offset) = Offset(0, cells);
            double drift = fitAcceleration ? Drift(centre) : 0;
            double largestShift = Math.Abs(offset) + (Math.Abs(drift) * metres / 2);
            double share = largestShift > ReachMetres ? ReachMetres / largestShift : 1;
            trajectory = Corrected(trajectory, centre, share * offset, share * drift);
            if (largestShift < ConvergedMetres)
            {
                return weight > 0 && trajectory.AbsSpeedMps > 0;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether the long waves match on an aligned trajectory too, and with the same gain. They took no part in the
    /// alignment, so they are a second opinion.
    /// </summary>
    public bool LongWavesAgree(Trajectory trajectory, double metres)
    {
        double ratio = AmplitudeRatio;
        return Overlay(trajectory, (int)(metres / cellMetres), longWaves: true)
            && Mismatch < LongWaveMismatch
            && Math.Abs(Math.Log(AmplitudeRatio / ratio)) < LongWaveGainTolerance;
    }

    /// <summary>
    /// How many neighbouring cells of the aligned profile count as one: the sum over all lags of the residual's
    /// autocorrelation times the slope's. The sensors' own noise lies above the field's waves and gives less than
    /// <see cref="PlainRedundancy"/>.
    /// </summary>
    public double Redundancy()
    {
        ReadOnlySpan<double> residual = difference.AsSpan(1, cells);
        ReadOnlySpan<double> rise = slope.AsSpan(0, cells);
        double sum = 0;
        for (int lag = 1; lag <= RedundancyLags; lag++)
        {
            sum +=
                Kernels.Dot(residual[lag..], residual)
                * Kernels.Dot(rise[lag..], rise)
                * Math.Pow((double)cells / (cells - lag), 2);
        }

        double atLagZero = (Kernels.Dot(residual, residual) * Kernels.Dot(rise, rise)) + double.Epsilon;
        return Math.Clamp(RedundancyMargin * (1 + (2 * sum / atLagZero)), 1, 2 * PlainRedundancy);
    }

    /// <summary>The length of the aligned profile.</summary>
    public double SpanMetres => cells * cellMetres;

    /// <summary>The newest edge of the aligned profile, as the time at which the trailing sensor passed it.</summary>
    public double EdgeSeconds => drawn.TimeBehind(Place(-0.5));

    /// <summary>How much of the aligned profile is newer than a former edge.</summary>
    public double MetresSince(double edgeSeconds) =>
        Math.Clamp(drawn.MetresSince(edgeSeconds) - Place(-0.5), 0, SpanMetres);

    /// <summary>
    /// The passage of a part of the aligned profile, given by its distance from the newest edge, corrected for the
    /// tilt.
    /// </summary>
    public Passage Read(
        double fromMetres,
        double toMetres,
        double typicalMismatch,
        double redundancy,
        Interval tiltRadians
    )
    {
        int first = (int)Math.Round(fromMetres / cellMetres);
        int count = Math.Min((int)Math.Round(toMetres / cellMetres), cells) - first;
        (double weight, double centre, double offset) = Offset(first, count);
        ReadOnlySpan<double> residual = difference.AsSpan(first + 1, count);

        // The profiles have unit energy, so a mismatch m leaves a residual energy of 2 m.
        double noise = Math.Max(
            Kernels.Dot(residual, residual) / count,
            2 * Math.Max(Mismatch, typicalMismatch) / (cells + 2)
        );
        double sigmaMetres = Math.Sqrt(
            noise * redundancy * profile.Notch.Redundancy(RedundancyLags * cellMetres) / weight
        );

        // A tilt turns every wave by its angle. Hum that both sensors share turns it by at most the mismatch that it
        // adds.
        double systematicMetres = ((tiltRadians.Width / 2) + Math.Max(0, Mismatch - typicalMismatch)) / Wavenumber;
        offset -= tiltRadians.Middle / Wavenumber;
        double spacing = settings.SpacingMetres;
        double half = spacing / 2;
        double end = drawn.TimeBehind(Place(centre));
        double start = drawn.TimeBehind(Place(centre) + spacing + Math.Clamp(offset, -ReachMetres, ReachMetres));
        double absSpeedMps = spacing / (end - start);
        double length = count * cellMetres;
        double notchMetres = profile.Notch.Reach(cellMetres) * cellMetres;
        double blurMetres2 = (((spacing * spacing) + (length * length)) / 12) + (notchMetres * notchMetres / 2);
        double blur = (blurMetres2 / (absSpeedMps * absSpeedMps)) + FilterBlurSeconds2;
        return new Passage(
            drawn.TimeBehind(Place(first + count - 0.5) + half),
            drawn.TimeBehind(Place(first - 0.5) + half),
            (start + end) / 2,
            blur,
            drawn.Direction * absSpeedMps,
            drawn.AbsSpeedAt((start + end) / 2) * sigmaMetres / spacing,
            absSpeedMps * ((systematicMetres / spacing) + (settings.SpacingTolerancePercent / 100))
        )
        {
            TiltMps = absSpeedMps * tiltRadians.Width / (2 * Wavenumber * spacing),
            EchoRedundancy = profile.EchoRedundancy(bandMps, RedundancyLags * cellMetres),
        };
    }

    /// <summary>An offset between the profiles is an error of the speed, and a drift one of the acceleration.</summary>
    private Trajectory Corrected(Trajectory trajectory, double centre, double offsetMetres, double drift)
    {
        double spacing = settings.SpacingMetres;
        double stretch = 1 + (offsetMetres / spacing);
        Trajectory middle = trajectory.At(trajectory.TimeBehind(Place(centre) + (spacing / 2)));
        double absSpeedMps = middle.AbsSpeedMps / stretch;
        double rise = vehicle.AccelerationRange.Clamp(
            (trajectory.SpeedRiseMps2 / stretch) + (drift * absSpeedMps * absSpeedMps / spacing)
        );
        return (middle with { AbsSpeedMps = absSpeedMps, SpeedRiseMps2 = rise }).At(trajectory.Seconds);
    }

    /// <summary>By how much the offset grows for each metre along the profile, by least squares.</summary>
    private double Drift(double centre)
    {
        double leverage = 0;
        double moment = 0;
        for (int i = 0; i < cells; i++)
        {
            double arm = slope[i] * (i - centre) * cellMetres;
            leverage += arm * arm;
            moment += arm * difference[i + 1];
        }

        return leverage > 0 ? moment / leverage : 0;
    }

    private double Place(double cell) => profile.PlaceMetres(bandMps, cell + 1);

    /// <summary>
    /// The least-squares shift between the profiles over some cells, with the weight behind it and where that weight
    /// lies.
    /// </summary>
    private (double Weight, double Centre, double Metres) Offset(int first, int count)
    {
        double weight = double.Epsilon;
        double moment = 0;
        for (int i = first; i < first + count; i++)
        {
            weight += slope[i] * slope[i];
            moment += slope[i] * slope[i] * i;
        }

        return (
            weight * sharedSlope * sharedSlope,
            Math.Max(first, moment / weight),
            Kernels.Dot(slope.AsSpan(first, count), difference.AsSpan(first + 1, count)) / (weight * sharedSlope)
        );
    }

    /// <summary>Draws both profiles at unit energy and compares them. False if one is missing or flat.</summary>
    private bool Overlay(Trajectory trajectory, int count, bool longWaves)
    {
        Mismatch = 1;
        if (!profile.Draw(trajectory, bandMps, count + 2, settings.SpacingMetres, longWaves))
        {
            return false;
        }

        ReadOnlySpan<double> leading = profile.Leading;
        ReadOnlySpan<double> trailing = profile.Trailing;
        double leadingScale = 1 / Math.Sqrt(Kernels.Dot(leading, leading));
        double trailingScale = 1 / Math.Sqrt(Kernels.Dot(trailing, trailing));
        if (!double.IsNormal(leadingScale * trailingScale))
        {
            return false;
        }

        for (int i = 0; i < count + 2; i++)
        {
            double ahead = leading[i] * leadingScale;
            double behind = trailing[i] * trailingScale;
            difference[i] = behind - ahead;
            level[i] = (behind + ahead) / 2;
        }

        double noiseSlope = 0;
        for (int i = 0; i < count; i++)
        {
            slope[i] = (level[i + 2] - level[i]) / (2 * cellMetres);
            noiseSlope +=
                (difference[i + 2] - difference[i])
                * (difference[i + 2] - difference[i])
                / (16 * cellMetres * cellMetres);
        }

        // Noise adds to the slope but pulls nowhere. Left in, it would hold every result near the trajectory that it
        // started from.
        sharedSlope = Math.Max(LeastSharedSlope, 1 - (noiseSlope / Kernels.Dot(slope.AsSpan(0, count), slope)));

        drawn = trajectory;
        cells = count;
        AmplitudeRatio = leadingScale / trailingScale;
        Mismatch = Math.Min(1, Kernels.Dot(difference.AsSpan(0, count + 2), difference) / 2);
        Wavenumber = Math.Sqrt(
            sharedSlope
                * Kernels.Dot(slope.AsSpan(0, count), slope)
                / Kernels.Dot(level.AsSpan(1, count), level.AsSpan(1))
        );
        return Wavenumber > 0;
    }
}
