using Odometry.Contracts;

namespace Odometry.ChannelB.Sleepers;

/// <summary>
/// Finds and follows the sleeper frequency on each usable coil, and gives the line that they support.
/// </summary>
internal sealed class SleeperFollower(
    double sampleRateHz,
    EddySettings eddy,
    PresentLimits vehicle,
    Interval pitchMetres
)
{
    /// <summary>Laying tolerance and noise move the line of a window by about 0.6 %; this is five times that.</summary>
    public const double FrequencyTolerance = 0.03;

    /// <summary>Below this frequency a window is over 2 s long, and the history holds little more.</summary>
    private const double SlowestWindowHz = 5;
    private const double HistorySeconds = 3;

    /// <summary>
    /// Below this multiple of its corner frequency, the high-pass starts to take the fundamental away.
    /// </summary>
    private const double PassBandFactor = 1.5;

    /// <summary>A line is followed until it is this much older than a whole window. Empirical.</summary>
    private const double FollowSeconds = 0.5;

    /// <summary>A lost line is sought over the whole range once in so many cycles, to save time.</summary>
    private const int ScanCycles = 4;

    /// <summary>The step of that scan. It is below the square of the capture range, so the trials overlap.</summary>
    private const double ScanRatio = 1.5;

    /// <summary>The sweep is taken between lines this far apart, or their noise would swamp it. Empirical.</summary>
    private const double SweepBaseSeconds = 0.3;

    private readonly double lowestHz = Math.Max(SlowestWindowHz, PassBandFactor * eddy.HighpassHz);
    private readonly double highestHz = vehicle.MaxSpeedMps / pitchMetres.Min;
    private readonly Trace front = new(sampleRateHz, HistorySeconds);
    private readonly Trace rear = new(sampleRateHz, HistorySeconds);
    private readonly SleeperSpectrum spectrum = new();
    private SleeperLine? latest;
    private SleeperLine sweepBase;
    private double sweepHzPerSecond;

    public void Store(CycleSamples samples, Sensors usable)
    {
        front.Append(samples[SensorRow.FrontCoil], usable.HasFlag(Sensors.FrontCoil));
        rear.Append(samples[SensorRow.RearCoil], usable.HasFlag(Sensors.RearCoil));
    }

    /// <summary>The line of this cycle; null in a turnout, at low speed, or where the coils disagree.</summary>
    /// <param name="samples">The cycle, which has been stored.</param>
    /// <param name="growthPerSecond">Acceleration over speed, where the channel knows it.</param>
    public SleeperLine? Step(CycleSamples samples, double? growthPerSecond)
    {
        SleeperLine? line =
            latest is SleeperLine last && IsRecent(last, samples.EndSeconds)
                ? Follow(last, samples, growthPerSecond)
                : Scan(samples, growthPerSecond ?? 0);
        latest = line ?? latest;
        return line;
    }

    private static bool IsRecent(SleeperLine line, double nowSeconds) =>
        nowSeconds - line.Seconds < FollowSeconds + (SleeperSpectrum.WindowSleepers / line.FrequencyHz);

    private SleeperLine? Follow(SleeperLine last, CycleSamples samples, double? growthPerSecond)
    {
        double sweep = growthPerSecond is double growth ? growth * last.FrequencyHz : sweepHzPerSecond;
        double expectedHz = Math.Max(lowestHz, last.FrequencyHz + (sweep * (samples.EndSeconds - last.Seconds)));
        SleeperLine? found = Analyse(samples.Usable, expectedHz, sweep, needsBothCoils: false);
        if (found is SleeperLine line && line.Seconds - sweepBase.Seconds > SweepBaseSeconds)
        {
            sweepHzPerSecond = (line.FrequencyHz - sweepBase.FrequencyHz) / (line.Seconds - sweepBase.Seconds);
            sweepBase = line;
        }

        return found;
    }

    private SleeperLine? Scan(CycleSamples samples, double growthPerSecond)
    {
        if (samples.Sequence % ScanCycles != 0)
        {
            return null;
        }

        // Clutter over hidden fasteners can look like a line in one coil, so a new line needs both if both are usable.
        bool needsBothCoils = samples.Usable.HasFlag(Sensors.Coils);
        SleeperLine? best = null;
        for (double hz = lowestHz; hz < highestHz * SleeperSpectrum.Capture; hz *= ScanRatio)
        {
            SleeperLine? trial = Analyse(samples.Usable, hz, growthPerSecond * hz, needsBothCoils);
            if (best is null || trial?.Quality > best.Value.Quality)
            {
                best = trial;
            }
        }

        if (best is SleeperLine line)
        {
            sweepBase = line;
            sweepHzPerSecond = 0;
        }

        return best;
    }

    private SleeperLine? Analyse(Sensors usable, double expectedHz, double sweep, bool needsBothCoils)
    {
        SleeperLine? inFront = usable.HasFlag(Sensors.FrontCoil) ? spectrum.Analyse(front, expectedHz, sweep) : null;
        SleeperLine? inRear = usable.HasFlag(Sensors.RearCoil) ? spectrum.Analyse(rear, expectedHz, sweep) : null;
        if (inFront is not SleeperLine a || inRear is not SleeperLine b)
        {
            return needsBothCoils ? null : inFront ?? inRear;
        }

        bool coilsDisagree = Math.Abs((a.FrequencyHz / b.FrequencyHz) - 1) > FrequencyTolerance;
        return coilsDisagree
            ? null
            : new SleeperLine((a.FrequencyHz + b.FrequencyHz) / 2, a.Seconds, (a.Quality + b.Quality) / 2);
    }
}
