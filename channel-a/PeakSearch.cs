using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>A peak of the correlation, as the motion that explains it. The default value is no peak.</summary>
internal readonly record struct Peak(Motion Motion, double Correlation);

/// <summary>The open-loop correlator (Geistler eq. 2.5): it finds the peak with no prior speed, and tells the main peak from its side peaks.</summary>
internal sealed class PeakSearch(
    RailWindow window,
    DelayTracker tracker,
    EddySettings eddy,
    VehicleLimits vehicle,
    Interval pitchMetres
)
{
    /// <summary>Trial speeds lie this factor apart. The lags of one trial cover the speeds between.</summary>
    private const double SpeedStep = 1.3;

    private const int Candidates = 6;

    /// <summary>The fourth harmonic of the shortest usual pitch. The fasteners' signal lies below it on average.</summary>
    private const double MostWavesPerMetre = 7;

    /// <summary>The trial accelerations, as the speed at the far end of the window over the present one.</summary>
    private static readonly double[] EarlierSpeeds = [0.05, 0.4, 0.65, 0.85, 1, 1.2, 1.5, 2];

    private readonly Peak[] best = new Peak[Candidates];
    private readonly float[] correlations = new float[RailWindow.MaxCells];

    /// <summary>With the coils less than half a pitch apart every side peak has a longer lag than the main one, so shorter lags tell all.</summary>
    public bool MainPeakIsNearest => eddy.SpacingMetres < 0.42 * pitchMetres.Min;

    /// <summary>The rail that a search looks at: half a second of it, within limits that keep both the delay and the work small.</summary>
    public static double WindowMetres(double speedMps, double shortestMetres) =>
        Math.Clamp(0.5 * Math.Abs(speedMps), shortestMetres, 6);

    /// <summary>The best main peak in either direction, at speeds whose size lies in the given range.</summary>
    public Peak Find(Interval sizeMps, double shortestMetres)
    {
        Array.Clear(best);
        for (double speed = sizeMps.Min; speed < sizeMps.Max * SpeedStep; speed *= SpeedStep)
        {
            double metres = WindowMetres(speed, shortestMetres);
            double reach = metres + (SpeedStep * eddy.SpacingMetres) + (2 * RailWindow.MarginMetres);
            Peak forward = default,
                backward = default;
            foreach (double earlier in EarlierSpeeds)
            {
                var trial = new Motion(
                    window.NewestSeconds,
                    speed,
                    speed * speed * (1 - (earlier * earlier)) / (2 * reach)
                );
                if (Math.Abs(trial.AccelerationMps2) < 1.3 * vehicle.MaxAccelerationMps2)
                {
                    Try(trial, (int)(metres / RailWindow.CellMetres), ref forward, ref backward);
                }
            }

            Keep(forward);
            Keep(backward);
        }

        return Choose(shortestMetres);
    }

    /// <summary>
    /// Whether the balanced motion sits on the main peak; null if there is too little signal to tell. Fasteners repeat, so a side peak
    /// is nearly as high. But only the main peak matches what makes one fastener differ from the next, so it leaves the least mismatch.
    /// </summary>
    public bool? IsMainPeak(Motion motion, double metres) =>
        Heights(motion, metres) is (double main, double rival) ? Beats(main, rival, metres) : null;

    /// <summary>
    /// The same for a lock. A few fasteners can be so alike that the highest peak does not stand out; three times as many then decide.
    /// A peak that is not the highest gets no second look.
    /// </summary>
    public bool? StaysOnMainPeak(Motion motion, double metres) =>
        Heights(motion, metres) is (double main, double rival)
            ? Beats(main, rival, metres) || (main > rival && IsMainPeak(motion, 3 * metres) == true)
            : null;

    /// <summary>The height of the peak that the motion sits on, and that of its highest rival.</summary>
    private (double Main, double Rival)? Heights(Motion motion, double metres)
    {
        double own = eddy.SpacingMetres / RailWindow.CellMetres;
        int lags = (int)Math.Ceiling(own + (MainPeakIsNearest ? 3 : pitchMetres.Max / RailWindow.CellMetres));
        int cells = (int)(metres / RailWindow.CellMetres);
        if (!window.Fill(motion, cells + lags))
        {
            return null;
        }

        for (int lag = -lags; lag <= lags; lag++)
        {
            correlations[lag + lags] = Correlate(Math.Sign(motion.SpeedMps) * lag, cells);
        }

        double main = 0,
            shorter = 0,
            longer = 0;
        for (int lag = 1 - lags; lag < lags; lag++)
        {
            (double offset, double height) = Summit(correlations.AsSpan(lag + lags - 1, 3));
            ref double rival = ref Math.Abs(lag + offset - own) < 1.5
                ? ref main
                : ref Math.Abs(lag + offset) < own + 1.5 ? ref shorter : ref longer;
            rival = Math.Max(rival, height);
        }

        return (main, MainPeakIsNearest ? shorter : Math.Max(shorter, longer));
    }

    /// <summary>The place and height of a cosine through three values, which fits a narrow-band peak better than a parabola. Height 0 if the middle one is no peak.</summary>
    internal static (double Offset, double Height) Summit(ReadOnlySpan<float> three)
    {
        double cosine = (three[0] + three[2]) / (2 * three[1]);
        if (three[1] <= 0 || three[1] < three[0] || three[1] < three[2] || Math.Abs(cosine) >= 1)
        {
            return default;
        }

        double omega = Math.Acos(cosine);
        double phase = Math.Atan((three[2] - three[0]) / (2 * three[1] * Math.Sin(omega)));
        return (phase / omega, three[1] / Math.Cos(phase));
    }

    /// <summary>Chance moves the ratio of two mismatches more in a short window. The floor stands for the error of a summit's height.</summary>
    private static bool Beats(double correlation, double rival, double metres) =>
        1 - rival > (1.2 + (1.5 / metres)) * Math.Max(1 - correlation, 0.005);

    /// <summary>Balances the candidates and takes the best main peak, unless a faster one, with its own acceleration, does nearly as well.</summary>
    private Peak Choose(double shortestMetres)
    {
        Peak found = default;
        foreach (ref Peak candidate in best.AsSpan())
        {
            Motion motion = candidate.Motion;
            double metres = WindowMetres(motion.SpeedMps, shortestMetres);
            bool balanced =
                candidate.Correlation > 0.5
                && tracker.Balance(ref motion, metres, fitAcceleration: true)
                && window.WavesPerMetre() < MostWavesPerMetre;
            candidate = balanced ? new Peak(motion, tracker.Correlation) : default;
            found = candidate.Correlation > found.Correlation && IsMainPeak(motion, metres) == true ? candidate : found;
        }

        double size = Math.Abs(found.Motion.SpeedMps);
        foreach (Peak rival in best)
        {
            if (
                shortestMetres > 1
                && Math.Abs(rival.Motion.SpeedMps) > 1.2 * size
                && !Beats(found.Correlation, rival.Correlation, WindowMetres(size, shortestMetres))
            )
            {
                return default;
            }
        }

        return found;
    }

    private void Try(Motion trial, int cells, ref Peak forward, ref Peak backward)
    {
        double own = eddy.SpacingMetres / RailWindow.CellMetres;
        int first = Math.Max(2, (int)Math.Round(own / Math.Sqrt(SpeedStep))),
            last = (int)Math.Round(own * Math.Sqrt(SpeedStep));
        if (!window.Fill(trial, cells + last + 1))
        {
            return;
        }

        for (int sign = -1; sign <= 1; sign += 2)
        {
            for (int lag = first - 1; lag <= last + 1; lag++)
            {
                correlations[lag] = Correlate(sign * lag, cells);
            }

            ref Peak kept = ref sign > 0 ? ref forward : ref backward;
            for (int lag = first; lag <= last; lag++)
            {
                (double offset, double height) = Summit(correlations.AsSpan(lag - 1, 3));
                if (height > kept.Correlation)
                {
                    double scale = sign * own / (lag + offset);
                    kept = new Peak(
                        new Motion(trial.AtSeconds, trial.SpeedMps * scale, trial.AccelerationMps2 * scale),
                        height
                    );
                }
            }
        }
    }

    /// <summary>The correlation coefficient at a lag in cells, positive where the front coil leads.</summary>
    private float Correlate(int lag, int cells)
    {
        float value = TensorPrimitives.CosineSimilarity(
            window.Front.Slice(Math.Max(lag, 0), cells),
            window.Rear.Slice(Math.Max(-lag, 0), cells)
        );
        return float.IsFinite(value) ? value : 0;
    }

    private void Keep(Peak peak)
    {
        for (int i = 0; i < Candidates; i++)
        {
            if (peak.Correlation > best[i].Correlation)
            {
                (best[i], peak) = (peak, best[i]);
            }
        }
    }
}
