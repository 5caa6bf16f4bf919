using Odometry.Contracts;

namespace Odometry.ChannelB.Sleepers;

/// <summary>Finds and follows the sleeper frequency on each usable coil, and gives the value that they support.</summary>
internal sealed class SleeperFollower(
    Trace front,
    Trace rear,
    EddySettings eddy,
    VehicleLimits vehicle,
    Interval pitchMetres
)
{
    /// <summary>Laying tolerance and noise move the line of a window by about 0.6 %; this is five times that.</summary>
    public const double FrequencyTolerance = 0.03;

    /// <summary>A lost line is sought over the whole range this often.</summary>
    private const int ScanCycles = 4;

    /// <summary>Below this the high-pass takes the fundamental away, and a window is over 2 s long.</summary>
    private readonly double lowestHz = Math.Max(5, 1.5 * eddy.HighpassHz);

    private readonly double highestHz = vehicle.MaxSpeedMps / pitchMetres.Min;
    private readonly SleeperSpectrum spectrum = new();
    private SleeperLine last,
        earlier;
    private double sweep;

    /// <summary>The line of this cycle; the default value in a turnout, at low speed, or where the coils disagree.</summary>
    /// <param name="samples">The cycle.</param>
    /// <param name="growthPerSecond">Acceleration over speed, where the channel knows it.</param>
    public SleeperLine Step(CycleSamples samples, double? growthPerSecond)
    {
        double now = samples.EndSeconds;
        bool recent =
            last.Quality > 0 && now - last.Seconds < 0.5 + (SleeperSpectrum.WindowSleepers / last.FrequencyHz);
        double slope = growthPerSecond * last.FrequencyHz ?? sweep;
        SleeperLine line = recent
            ? Combine(
                samples.Usable,
                Math.Max(lowestHz, last.FrequencyHz + (slope * (now - last.Seconds))),
                slope,
                fresh: false
            )
            : default;
        for (
            double hz = lowestHz;
            !recent && samples.Sequence % ScanCycles == 0 && hz < highestHz * SleeperSpectrum.Capture;
            hz *= 1.5
        )
        {
            SleeperLine trial = Combine(samples.Usable, hz, (growthPerSecond ?? 0) * hz, fresh: true);
            line = trial.Quality > line.Quality ? trial : line;
        }

        if (line.Quality > 0)
        {
            if (!recent)
            {
                (earlier, sweep) = (line, 0);
            }
            else if (line.Seconds - earlier.Seconds > 0.3)
            {
                (earlier, sweep) = (line, (line.FrequencyHz - earlier.FrequencyHz) / (line.Seconds - earlier.Seconds));
            }

            last = line;
        }

        return line;
    }

    private SleeperLine Combine(Sensors usable, double expectedHz, double slope, bool fresh)
    {
        SleeperLine a = usable.HasFlag(Sensors.FrontCoil) ? spectrum.Analyse(front, expectedHz, slope) : default;
        SleeperLine b = usable.HasFlag(Sensors.RearCoil) ? spectrum.Analyse(rear, expectedHz, slope) : default;
        if (a.Quality == 0 || b.Quality == 0)
        {
            // Clutter over hidden fasteners can look like a line in one coil, so a new line needs both where there are both.
            return fresh && usable.HasFlag(Sensors.Coils) ? default
                : a.Quality > 0 ? a
                : b;
        }

        return Math.Abs((a.FrequencyHz / b.FrequencyHz) - 1) > FrequencyTolerance
            ? default
            : new SleeperLine((a.FrequencyHz + b.FrequencyHz) / 2, a.Seconds, (a.Quality + b.Quality) / 2);
    }
}
