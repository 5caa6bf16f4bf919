using Odometry.Contracts;

namespace Odometry.ChannelB.Sleepers;

/// <summary>
/// The sleeper pitch, learnt from this channel's own magnetic speed (Geistler eq. 2.26). The pitch steps along the line. A step bends the
/// frequency more sharply than the jerk limit allows, and then the pitch is unknown again; a step too small to show that way is in its tolerance.
/// </summary>
internal sealed class PitchLearner(Interval rangeMetres, VehicleLimits vehicle)
{
    /// <summary>One unseen step is allowed for in this length of track.</summary>
    private const double SectionMetres = 100;

    /// <summary>What laying tolerance can add to a second difference of the frequency, as a share of it.</summary>
    private const double BendNoise = 0.045;

    /// <summary>The pitch is an average over about this many sleepers.</summary>
    private const double LearningSleepers = 15;

    private readonly SleeperLine[] lines = new SleeperLine[128];
    private int run;
    private double pitch,
        tolerance,
        learntSleepers,
        unseenStep,
        metresSinceLearnt;

    public bool Known => learntSleepers >= LearningSleepers / 2;

    public double EstimateMetres => Known ? pitch : rangeMetres.Middle;

    /// <summary>Turnouts have their own pitch of 0.55 to 0.65 m (Geistler table 2.1), which may lie outside that of the open track.</summary>
    public Interval BoundsMetres
    {
        get
        {
            Interval range = rangeMetres.Hull(new Interval(0.55, 0.65));
            return Known
                ? Interval
                    .Around(pitch, pitch * (tolerance + (unseenStep * Math.Max(1, metresSinceLearnt / SectionMetres))))
                    .Within(range)
                : range;
        }
    }

    /// <summary>Takes in each cycle's line, or its absence.</summary>
    public void Observe(SleeperLine line)
    {
        if (line.Quality == 0)
        {
            (run, learntSleepers) = (0, 0);
            return;
        }

        lines[run++ % lines.Length] = line;
        metresSinceLearnt += line.FrequencyHz * EstimateMetres * CycleSamples.CycleSeconds;

        // Half a window is what a step takes to pass through the bulk of the Hann weight.
        int lag = (int)
            Math.Ceiling(0.6 * SleeperSpectrum.WindowSleepers / line.FrequencyHz / CycleSamples.CycleSeconds);
        if (run <= 2 * lag || 2 * lag >= lines.Length)
        {
            learntSleepers = 0;
            return;
        }

        SleeperLine middle = lines[(run - 1 - lag) % lines.Length],
            oldest = lines[(run - 1 - (2 * lag)) % lines.Length];
        double ahead = line.Seconds - middle.Seconds,
            behind = middle.Seconds - oldest.Seconds;
        double bend =
            line.FrequencyHz - middle.FrequencyHz - ((middle.FrequencyHz - oldest.FrequencyHz) * ahead / behind);
        double allowed =
            BendNoise + (vehicle.MaxJerkMps3 * ahead * (ahead + behind) / 2 / (line.FrequencyHz * rangeMetres.Min));

        // Braking at the jerk limit can hide as much again.
        unseenStep = (2 * allowed) - BendNoise;
        learntSleepers = Math.Abs(bend) <= allowed * line.FrequencyHz ? learntSleepers : 0;
    }

    public void Forget() => learntSleepers = 0;

    /// <summary>Learns from the magnetic pace at the time of the line, known to a share of itself.</summary>
    public void Learn(SleeperLine line, double pace, double paceTolerance)
    {
        double sleepers = line.FrequencyHz * CycleSamples.CycleSeconds;
        learntSleepers = Math.Min(learntSleepers + sleepers, LearningSleepers);
        double share = Math.Min(1, sleepers / learntSleepers);
        pitch += share * ((pace / line.FrequencyHz) - pitch);
        tolerance += share * (paceTolerance - tolerance);
        metresSinceLearnt = 0;
    }
}
