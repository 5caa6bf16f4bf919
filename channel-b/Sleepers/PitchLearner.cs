using Odometry.Contracts;

namespace Odometry.ChannelB.Sleepers;

/// <summary>
/// The sleeper pitch, learnt from this channel's own magnetic speed (Geistler eq. 2.26). The pitch steps along the
/// line. A step bends the frequency more sharply than the jerk limit allows, and then the pitch is unknown again; a
/// step too small to show that way is in its tolerance.
/// </summary>
internal sealed class PitchLearner(Interval rangeMetres, PresentLimits vehicle)
{
    /// <summary>One unseen step is allowed for in this length of track.</summary>
    private const double SectionMetres = 100;

    /// <summary>What laying tolerance can add to a second difference of the frequency, as a share of it.</summary>
    private const double BendNoise = 0.045;

    /// <summary>The pitch is an average over about this many sleepers.</summary>
    private const double LearningSleepers = 15;

    /// <summary>A step takes this share of a window to pass through the bulk of the Hann weight.</summary>
    private const double StepWindowShare = 0.6;

    /// <summary>
    /// Turnouts have their own pitch (Geistler table 2.1), which may lie outside that of the open track.
    /// </summary>
    private static readonly Interval TurnoutPitchMetres = new(0.55, 0.65);

    private readonly SleeperLine[] lines = new SleeperLine[128];
    private int unbrokenLines;
    private double pitch;
    private double learntSleepers;
    private double metresSinceLearnt;

    /// <summary>The relative error of the magnetic speed from which the pitch was learnt.</summary>
    private double tolerance;

    /// <summary>The largest relative step of the pitch that would not have shown.</summary>
    private double unseenStep;

    private bool Known => learntSleepers >= LearningSleepers / 2;

    public double EstimateMetres => Known ? pitch : rangeMetres.Middle;

    public Interval BoundsMetres
    {
        get
        {
            Interval range = rangeMetres.Hull(TurnoutPitchMetres);
            if (!Known)
            {
                return range;
            }

            double steps = Math.Max(1, metresSinceLearnt / SectionMetres);
            return Interval.Around(pitch, pitch * (tolerance + (unseenStep * steps))).Within(range);
        }
    }

    /// <summary>
    /// Takes in each cycle's line, or its absence. The pitch is forgotten wherever it may have stepped.
    /// </summary>
    public void Observe(SleeperLine? found)
    {
        if (found is not SleeperLine line)
        {
            unbrokenLines = 0;
            Forget();
            return;
        }

        lines[unbrokenLines++ % lines.Length] = line;
        metresSinceLearnt += line.FrequencyHz * EstimateMetres * CycleSamples.CycleSeconds;

        double stepSeconds = StepWindowShare * SleeperSpectrum.WindowSleepers / line.FrequencyHz;
        int lag = (int)Math.Ceiling(stepSeconds / CycleSamples.CycleSeconds);
        bool stepWouldShow = 2 * lag < Math.Min(unbrokenLines, lines.Length);
        if (!stepWouldShow)
        {
            Forget();
            return;
        }

        SleeperLine middle = lines[(unbrokenLines - 1 - lag) % lines.Length];
        SleeperLine oldest = lines[(unbrokenLines - 1 - (2 * lag)) % lines.Length];
        double ahead = line.Seconds - middle.Seconds;
        double behind = middle.Seconds - oldest.Seconds;
        double bend =
            line.FrequencyHz - middle.FrequencyHz - ((middle.FrequencyHz - oldest.FrequencyHz) * ahead / behind);
        double allowed =
            BendNoise + (vehicle.MaxJerkMps3 * ahead * (ahead + behind) / 2 / (line.FrequencyHz * rangeMetres.Min));

        // Braking at the jerk limit can hide as much again.
        unseenStep = (2 * allowed) - BendNoise;
        bool explainedByMotion = Math.Abs(bend) <= allowed * line.FrequencyHz;
        if (!explainedByMotion)
        {
            Forget();
        }
    }

    public void Forget() => learntSleepers = 0;

    /// <summary>Learns from the magnetic speed at the time of the line, known to a share of itself.</summary>
    public void Learn(SleeperLine line, double absSpeedMps, double speedTolerance)
    {
        double sleepers = line.FrequencyHz * CycleSamples.CycleSeconds;
        learntSleepers = Math.Min(learntSleepers + sleepers, LearningSleepers);
        double share = Math.Min(1, sleepers / learntSleepers);
        pitch += share * ((absSpeedMps / line.FrequencyHz) - pitch);
        tolerance += share * (speedTolerance - tolerance);
        metresSinceLearnt = 0;
    }
}
