using MathNet.Numerics.Statistics;
using Odometry.Cli.Commissioning;
using Odometry.Contracts;

namespace Odometry.Cli.Installation;

internal enum ToneKind
{
    /// <summary>It keeps its frequency.</summary>
    Fixed,

    /// <summary>It keeps its number of waves a metre.</summary>
    FollowsSpeed,

    /// <summary>It was seen at one speed only, so it may be either.</summary>
    SeenAtOneSpeed,
}

/// <summary>A line that has lasted. Each figure is the median over the time that it was seen.</summary>
/// <param name="Kind">What its frequency does.</param>
/// <param name="Hz">Its frequency.</param>
/// <param name="WavesPerMetre">Its frequency over the speed; 0 for a fixed one.</param>
/// <param name="Front">Its RMS value in the first input.</param>
/// <param name="Rear">The same in the second.</param>
/// <param name="InStep">The cosine of the phase between the two.</param>
/// <param name="Seconds">For how long it stood out.</param>
internal sealed record Tone(
    ToneKind Kind,
    double Hz,
    double WavesPerMetre,
    double Front,
    double Rear,
    double InStep,
    double Seconds
)
{
    /// <summary>Within 60 degrees, since the rail's own field turns a weak tone.</summary>
    private const double LeastInStep = 0.5;

    /// <summary>A tone this much weaker in the other input is only the noise there.</summary>
    private const double OneSidedRatio = 5;

    public double Rms => Math.Max(Front, Rear);

    public bool InOneInput => Rms > OneSidedRatio * Math.Min(Front, Rear);

    /// <summary>Both inputs see it at once. What is on the rail reaches one after the other.</summary>
    public bool Common => !InOneInput && InStep >= LeastInStep;
}

/// <summary>
/// Joins the lines of many windows into tones. Each round takes the frequency, or the number of waves a metre, that
/// explains the most lines, and sets those lines aside.
/// </summary>
internal sealed class ToneFinder(double windowSeconds)
{
    private const int KeptWindows = 1024;
    private const int MostTones = 24;

    /// <summary>Fewer lines may agree by chance.</summary>
    private const int LeastWindows = 4;

    /// <summary>A tone must be in this share of the windows, which is several times what chance gives.</summary>
    private const double LeastShareOfWindows = 0.15;

    /// <summary>Chance does not fill this many windows in a row, so a tone that comes and goes counts too.</summary>
    private const int LeastWindowsInARow = 6;

    /// <summary>The width of a tone as a share: the mains wander, and a motor slips, by half of this.</summary>
    private const double Width = 0.02;

    /// <summary>Speeds that differ by twice the width tell the two kinds apart.</summary>
    private const double TellingSpeedRatio = 1 + (2 * Width);

    private readonly EvenSample<SpectralPeak[]> windows = new(KeptWindows);

    public void Add(SpectralPeak[] peaks) => windows.Add(peaks);

    /// <summary>The tones, the strongest first.</summary>
    public Tone[] Tones()
    {
        List<SpectralPeak> left = [.. windows.Items.SelectMany(peaks => peaks)];
        List<Tone> tones = [];
        for (int round = 0; round < MostTones; round++)
        {
            SpectralPeak[] steady = Densest(left, _ => 1);
            SpectralPeak[] following = Densest(left.Where(peak => peak.Mps >= SpeedRatio.LeastMps), peak =>
                peak.Mps!.Value
            );
            bool follows = following.Length > steady.Length;
            SpectralPeak[] lines = follows ? following : steady;
            if (lines.Length < LeastWindows)
            {
                break;
            }

            if (Lasts(lines))
            {
                tones.Add(Join(lines, follows));
            }

            left = [.. left.Except(lines)];
        }

        return [.. tones.OrderByDescending(tone => tone.Rms)];
    }

    private static double WavesPerMetre(SpectralPeak peak) => peak.Hz / peak.Mps!.Value;

    /// <summary>The most lines that can be one tone, once each frequency is divided by something of its own.</summary>
    private SpectralPeak[] Densest(IEnumerable<SpectralPeak> peaks, Func<SpectralPeak, double> divisor)
    {
        // A weak line is placed to a quarter of a bin.
        Interval Reach(SpectralPeak peak) =>
            Interval.Around(peak.Hz / divisor(peak), ((peak.Hz * Width / 2) + (0.25 / windowSeconds)) / divisor(peak));

        (double Place, int Count) best = (0, 0);
        int count = 0;
        foreach (
            (double place, int step) in peaks
                .Select(Reach)
                .SelectMany(reach => new[] { (reach.Min, 1), (reach.Max, -1) })
                .Order()
        )
        {
            count += step;
            best = count > best.Count ? (place, count) : best;
        }

        return [.. peaks.Where(peak => Reach(peak).Contains(best.Place))];
    }

    private bool Lasts(SpectralPeak[] lines)
    {
        HashSet<SpectralPeak> own = [.. lines];
        int inARow = 0;
        foreach (SpectralPeak[] peaks in windows.Items)
        {
            inARow = peaks.Any(own.Contains) ? inARow + 1 : 0;
            if (inARow == LeastWindowsInARow)
            {
                return true;
            }
        }

        return lines.Length >= LeastShareOfWindows * windows.Items.Count;
    }

    private Tone Join(SpectralPeak[] lines, bool follows)
    {
        // One line at another speed may be a chance one, so the slowest and the fastest are left out.
        double[] speeds = [.. lines.Select(line => line.Mps).OfType<double>().Order()];
        bool oneSpeed =
            speeds.Length >= LeastWindows
            && speeds[1] >= SpeedRatio.LeastMps
            && speeds[^2] < TellingSpeedRatio * speeds[1];
        ToneKind kind =
            oneSpeed ? ToneKind.SeenAtOneSpeed
            : follows ? ToneKind.FollowsSpeed
            : ToneKind.Fixed;
        double hz = lines.Select(line => line.Hz).Median();
        return new Tone(
            kind,
            hz,
            kind switch
            {
                ToneKind.FollowsSpeed => lines.Select(WavesPerMetre).Median(),
                ToneKind.SeenAtOneSpeed => hz / speeds.Median(),
                _ => 0,
            },
            lines.Select(line => line.Front).Median(),
            lines.Select(line => line.Rear).Median(),
            lines.Select(line => line.InStep).Median(),
            windows.Items.Count(peaks => peaks.Intersect(lines).Any()) * windows.Stride * windowSeconds
        );
    }
}
