using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>Finds the course on which the two field profiles coincide, with no prior: it tries paces, accelerations and both directions.</summary>
internal sealed class FieldSearch(
    FieldProfile profile,
    FieldMatcher matcher,
    MagneticSettings settings,
    VehicleLimits vehicle
)
{
    /// <summary>At this pace a search already looks back 15 s.</summary>
    public const double SlowestPace = 0.1;

    private const double PaceRatio = 1.3;
    private const int Finalists = 5;

    private static readonly double[] FarPaces = [0.05, 0.3, 0.45, 0.6, 0.72, 0.85, 1, 1.15, 1.35, 1.6, 2, 2.6];

    private readonly (Course Course, double Score)[] finalists = new (Course, double)[Finalists];

    /// <summary>The length of profile to match: 0.4 s of it, and no less than a wave and a half.</summary>
    public static double SpanMetres(double pace) => Math.Clamp(0.4 * (pace - 1), 0.55, 6);

    /// <summary>The best course with a pace in the range, or null if none matches well.</summary>
    public Course? Find(double leastPace, double greatestPace)
    {
        Array.Clear(finalists);
        for (double pace = Math.Max(leastPace, SlowestPace); pace < greatestPace * PaceRatio; pace *= PaceRatio)
        {
            // Each trial acceleration gives another pace at the far end of the profile, from a start at rest to a hard stop.
            double reach =
                SpanMetres(pace)
                + (Math.Sqrt(PaceRatio) * settings.SpacingMetres)
                + (2 * FieldProfile.PlaceMetres(pace, 0));
            (Course, double Score) ahead = default,
                astern = default;
            foreach (double far in FarPaces)
            {
                double gain = pace * pace * (1 - (far * far)) / (2 * reach);
                if (Math.Abs(gain) < 1.2 * vehicle.MaxAccelerationMps2)
                {
                    Scan(new Course(profile.LatestSeconds(pace), 1, pace, gain), ref ahead, ref astern);
                }
            }

            Nominate(ahead);
            Nominate(astern);
        }

        Course? winner = null;
        double most = 0;
        foreach ((Course trial, double score) in finalists)
        {
            Course course = trial;
            double span = SpanMetres(course.Pace);
            if (
                score > 0
                && matcher.Align(ref course, span, freeGain: true)
                && matcher.LooksLikeTrack
                && matcher.Mismatch < 0.15
            )
            {
                double significance = Significance(matcher.Mismatch, span);
                if (significance > most && (span > 2 || matcher.LongWavesAgree(course, span)))
                {
                    (winner, most) = (course, significance);
                }
            }
        }

        return winner;
    }

    /// <summary>How unlikely a match is by chance, as a logarithm: each further metre multiplies the odds.</summary>
    public static double Significance(double mismatch, double metres) =>
        -metres * Math.Log(Math.Clamp(2 * mismatch, 0.01, 1));

    private void Scan(Course trial, ref (Course Course, double Score) ahead, ref (Course Course, double Score) astern)
    {
        double cell = FieldProfile.CellMetres(trial.Pace),
            span = SpanMetres(trial.Pace),
            spacing = settings.SpacingMetres / cell;
        int shortest = (int)(spacing / Math.Sqrt(PaceRatio)),
            longest = (int)Math.Ceiling(spacing * Math.Sqrt(PaceRatio)),
            count = (int)(span / cell);
        if (!profile.Draw(trial, trial.Pace, count + longest, 0))
        {
            return;
        }

        Shift(profile.Leading, profile.Trailing[..count], 1, ref ahead);
        Shift(profile.Trailing, profile.Leading[..count], -1, ref astern);

        void Shift(
            ReadOnlySpan<double> first,
            ReadOnlySpan<double> second,
            int direction,
            ref (Course Course, double Score) best
        )
        {
            double energy = Kernels.Dot(second, second);
            for (int lag = Math.Max(1, shortest); lag <= longest; lag++)
            {
                ReadOnlySpan<double> shifted = first.Slice(lag, count);
                double product = Kernels.Dot(shifted, second);
                double correlation = product > 0 ? product / Math.Sqrt(energy * Kernels.Dot(shifted, shifted)) : 0;
                if (correlation > 0.65 && correlation > best.Score)
                {
                    best = (
                        new Course(trial.Seconds, direction, trial.Pace * spacing / lag, trial.Gain * spacing / lag),
                        correlation
                    );
                }
            }
        }
    }

    private void Nominate((Course Course, double Correlation) match)
    {
        (Course, double Score) entry = (
            match.Course,
            Significance(1 - match.Correlation, SpanMetres(match.Course.Pace))
        );
        for (int i = 0; i < Finalists; i++)
        {
            if (entry.Score > finalists[i].Score)
            {
                (finalists[i], entry) = (entry, finalists[i]);
            }
        }
    }
}
