using Odometry.ChannelB.Magnetic.Ambiguity;
using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>A trajectory on which the profiles coincide behind a notch, and how it stands against other lags.</summary>
internal readonly record struct FoundMatch(Trajectory Trajectory, Notch Notch, Standing Standing);

/// <summary>
/// Finds the trajectory on which the two field profiles coincide, with no prior. A coarse scan tries speeds,
/// accelerations and both directions, and the best few are then aligned exactly. The limits here are empirical: they
/// only choose a candidate, which must still pass its proof.
/// </summary>
internal sealed class FieldSearch(
    FieldProfile profile,
    FieldMatcher matcher,
    RivalLags rivals,
    MagneticSettings settings,
    PresentLimits vehicle
)
{
    /// <summary>At this speed a search already looks back 15 s.</summary>
    public const double SlowestMps = 0.1;

    /// <summary>The step between trial speeds. The lags of one trial cover the speeds in between.</summary>
    private const double SpeedRatio = 1.3;

    /// <summary>The trials are coarse, so their acceleration may pass the vehicle's limit by this factor.</summary>
    private const double AccelerationMargin = 1.2;

    /// <summary>
    /// The correlation that a coarse trial needs, and the mismatch that it may keep once it is aligned.
    /// </summary>
    private const double LeastCorrelation = 0.65;
    private const double WorstMismatch = 0.15;

    /// <summary>A profile up to this length needs its long waves to agree as well.</summary>
    private const double ShortProfileMetres = 2;

    /// <summary>No match counts as better than this share of residual energy, which is about the noise.</summary>
    private const double LeastResidual = 0.01;

    // The profile is 0.4 s of the travel beyond 1 m/s, and no less than a wave and a half.
    private const double SpanSeconds = 0.4;
    private const double SpanFromMps = 1;
    private const double LeastSpanMetres = 0.55;
    private const double MaxSpanMetres = 6;

    private const int FinalistCount = 5;

    /// <summary>The speed at the far end of the profile over the present one, from a start to a hard stop.</summary>
    private static readonly double[] FarSpeedRatios = [0.05, 0.3, 0.45, 0.6, 0.72, 0.85, 1, 1.15, 1.35, 1.6, 2, 2.6];

    /// <summary>Best first.</summary>
    private readonly Finalist?[] finalists = new Finalist?[FinalistCount];

    /// <summary>The length of profile to match.</summary>
    public double SpanMetres(double absSpeedMps) =>
        Math.Clamp(
            SpanSeconds * (absSpeedMps - SpanFromMps),
            profile.Notch == Notch.None ? LeastSpanMetres : Notch.LengthFactor * LeastSpanMetres,
            MaxSpanMetres
        );

    /// <summary>The best match with an absolute speed in the range, or null if none is good.</summary>
    public FoundMatch? Find(double slowestMps, double fastestMps, Notch notch)
    {
        profile.Notch = notch;
        Array.Clear(finalists);
        for (double speed = Math.Max(slowestMps, SlowestMps); speed < fastestMps * SpeedRatio; speed *= SpeedRatio)
        {
            ScanAccelerations(speed);
        }

        return AlignFinalists();
    }

    /// <summary>How unlikely a match is by chance, as a logarithm: each further metre multiplies the odds.</summary>
    private static double Significance(double mismatch, double metres) =>
        -metres * Math.Log(Math.Clamp(2 * mismatch, LeastResidual, 1));

    private void ScanAccelerations(double speed)
    {
        double reachMetres =
            SpanMetres(speed) + (Math.Sqrt(SpeedRatio) * settings.SpacingMetres) + (2 * profile.PlaceMetres(speed, 0));
        Trial? forwards = null;
        Trial? backwards = null;
        foreach (double ratio in FarSpeedRatios)
        {
            double rise = speed * speed * (1 - (ratio * ratio)) / (2 * reachMetres);
            if (Math.Abs(rise) < AccelerationMargin * vehicle.MaxAccelerationMps2)
            {
                ScanLags(new Trajectory(profile.LatestSeconds(speed), 1, speed, rise), ref forwards, ref backwards);
            }
        }

        Nominate(forwards);
        Nominate(backwards);
    }

    /// <summary>Shifts the profiles against each other, and keeps the best trial of each direction.</summary>
    private void ScanLags(Trajectory drawn, ref Trial? forwards, ref Trial? backwards)
    {
        double cellMetres = FieldProfile.CellMetres(drawn.AbsSpeedMps);
        double spacingCells = settings.SpacingMetres / cellMetres;
        int shortestLag = Math.Max(1, (int)(spacingCells / Math.Sqrt(SpeedRatio)));
        int longestLag = (int)Math.Ceiling(spacingCells * Math.Sqrt(SpeedRatio));
        int count = (int)(SpanMetres(drawn.AbsSpeedMps) / cellMetres);
        if (!profile.Draw(drawn, drawn.AbsSpeedMps, count + longestLag, 0))
        {
            return;
        }

        Shift(profile.Leading, profile.Trailing[..count], 1, ref forwards);
        Shift(profile.Trailing, profile.Leading[..count], -1, ref backwards);

        void Shift(ReadOnlySpan<double> first, ReadOnlySpan<double> second, int direction, ref Trial? best)
        {
            double energy = Kernels.Dot(second, second);
            for (int lag = shortestLag; lag <= longestLag; lag++)
            {
                ReadOnlySpan<double> shifted = first.Slice(lag, count);
                double product = Kernels.Dot(shifted, second);
                double correlation = product > 0 ? product / Math.Sqrt(energy * Kernels.Dot(shifted, shifted)) : 0;
                if (correlation > (best?.Correlation ?? LeastCorrelation))
                {
                    double speed = drawn.AbsSpeedMps * spacingCells / lag;
                    double rise = drawn.SpeedRiseMps2 * spacingCells / lag;
                    best = new Trial(new Trajectory(drawn.Seconds, direction, speed, rise), correlation);
                }
            }
        }
    }

    /// <summary>Sorts a trial into the finalists. The worst of them drops out.</summary>
    private void Nominate(Trial? best)
    {
        if (best is not Trial trial)
        {
            return;
        }

        double span = SpanMetres(trial.Trajectory.AbsSpeedMps);
        Finalist? unplaced = new Finalist(trial.Trajectory, Significance(1 - trial.Correlation, span));
        for (int i = 0; i < FinalistCount && unplaced is Finalist entry; i++)
        {
            if (finalists[i] is not Finalist holder || entry.Significance > holder.Significance)
            {
                unplaced = finalists[i];
                finalists[i] = entry;
            }
        }
    }

    private FoundMatch? AlignFinalists()
    {
        FoundMatch? winner = null;
        double leadingSignificance = double.NegativeInfinity;
        foreach (Finalist? finalist in finalists)
        {
            if (finalist?.Trajectory is not Trajectory trajectory)
            {
                break;
            }

            double span = SpanMetres(trajectory.AbsSpeedMps);
            bool matches =
                matcher.Align(ref trajectory, span, fitAcceleration: true)
                && matcher.LooksLikeTrack
                && matcher.Mismatch < WorstMismatch;
            if (!matches)
            {
                continue;
            }

            double significance = Significance(matcher.Mismatch, span);
            bool bestSoFar = significance > leadingSignificance;
            if (!bestSoFar || (span <= ShortProfileMetres && !matcher.LongWavesAgree(trajectory, span)))
            {
                continue;
            }

            // Each notch is one more chance of a false match, so a match behind one must be unique at once.
            Standing standing = rivals.Judge(trajectory, span);
            if (standing == Standing.Unique || (standing == Standing.Ambiguous && profile.Notch == Notch.None))
            {
                winner = new FoundMatch(trajectory, profile.Notch, standing);
                leadingSignificance = significance;
            }
        }

        return winner;
    }

    private readonly record struct Trial(Trajectory Trajectory, double Correlation);

    private readonly record struct Finalist(Trajectory Trajectory, double Significance);
}
