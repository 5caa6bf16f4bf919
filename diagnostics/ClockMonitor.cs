using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// Proves a wrong sample clock by the mains hum. Such a clock scales both channels alike, so they agree and are wrong.
/// The hum in the magnetometers is a second clock: its lines must lie at their frequencies. Where two lines stand out
/// of the field, this suspects within 2 s and raises within 3 s; elsewhere it is silent.
/// </summary>
internal sealed class ClockMonitor
{
    /// <summary>
    /// The railway mains keep their frequency within 1 % (EN 50163); the rest is this monitor's own error.
    /// </summary>
    private const double Tolerance = 0.013;

    /// <summary>Clock errors are searched for up to this factor, either way.</summary>
    private const double SearchFactor = 1.3;

    private const double SearchStep = 0.001;
    private const int CyclesPerSearch = 5;
    private const int OddHarmonics = 5;

    /// <summary>One line may be anything, such as a motor. Two at the right ratio are the mains.</summary>
    private const int LeastLines = 2;

    /// <summary>
    /// Shifted lines must outscore those at the nominal place by this factor: an empirical margin against interference
    /// beside the true hum.
    /// </summary>
    private const double ShiftedScoreFactor = 1.5;

    /// <summary>
    /// The first and the last of so many searches share no sample, so chance would have to strike twice.
    /// </summary>
    private const int ProvingSearches = 6;

    /// <summary>The host's clock finds an error of this share sooner than the hum does.</summary>
    private const double FoundByHost = 0.03;

    private readonly HumSpectrum spectrum;
    private readonly Harmonic[] harmonics;
    private HumPosition position = HumPosition.Nominal;
    private int cyclesSinceSearch;
    private int agreeingSearches;
    private double ratio = 1;

    public ClockMonitor(double sampleRateHz, MagneticSettings settings)
    {
        spectrum = new HumSpectrum(sampleRateHz);
        Harmonic[] all =
        [
            .. settings
                .TractionSystemsHz.Select(hertz => hertz > 0 ? hertz : settings.SupplyHz)
                .SelectMany(hertz => Enumerable.Range(0, OddHarmonics).Select(i => HarmonicOf(hertz, (2 * i) + 1)))
                .Where(line => HumSpectrum.Covers(line.Bin / SearchFactor, line.Bin * SearchFactor))
                .OrderBy(line => line.Order),
        ];

        // A line that two traction systems share, such as 50 Hz, is still one line.
        harmonics =
        [
            .. all.Where((line, i) => all.Take(i).All(other => Math.Abs((line.Bin / other.Bin) - 1) > Tolerance)),
        ];

        Harmonic HarmonicOf(double hertz, int order) => new(order * hertz / spectrum.BinHz, order);
    }

    private enum HumPosition
    {
        /// <summary>The lines are where they belong, or there are none.</summary>
        Nominal,

        /// <summary>One search has found them shifted, which may be chance.</summary>
        Shifted,

        /// <summary>The searches since then agree on the shift, so the bounds widen.</summary>
        Suspected,

        /// <summary>Enough searches agree to raise the fault.</summary>
        Proven,
    }

    /// <summary>
    /// Whether the host's clock is checked too. A wheel's lines can feign a shift, so every proof is then left to the
    /// host. A shift that it is slow to find still widens the bounds.
    /// </summary>
    public bool HasHostClock { get; set; }

    /// <summary>The largest share by which the clock has been proven off. It is held.</summary>
    public double Error { get; private set; }

    /// <summary>
    /// The share by which the clock seems to be off now. It widens the bounds while the proof is awaited.
    /// </summary>
    public double Suspected =>
        position is HumPosition.Suspected or HumPosition.Proven ? Math.Max(ratio, 1 / ratio) - 1 : 0;

    /// <summary>Takes in a cycle of both magnetometers.</summary>
    public void Step(ReadOnlySpan<float> front, ReadOnlySpan<float> rear, bool usable)
    {
        spectrum.Add(front, rear);
        if (!usable)
        {
            spectrum.EmptyWindow();
        }

        if (spectrum.WindowIsFull && ++cyclesSinceSearch >= CyclesPerSearch)
        {
            cyclesSinceSearch = 0;
            spectrum.Compute();
            Advance(FindShift());
        }
    }

    /// <summary>Every transition of <see cref="HumPosition"/>.</summary>
    private void Advance(double? shift)
    {
        if (shift is not double found)
        {
            position = HumPosition.Nominal;
            return;
        }

        bool agrees = position != HumPosition.Nominal && Math.Abs(found - ratio) < Tolerance / 2;
        ratio = found;
        if (!agrees)
        {
            position = HumPosition.Shifted;
            agreeingSearches = 1;
        }
        else if (++agreeingSearches < ProvingSearches)
        {
            position = HumPosition.Suspected;
        }
        else
        {
            position = HumPosition.Proven;
            Error = HasHostClock ? Error : Math.Max(Error, Suspected);
        }
    }

    /// <summary>The ratio of the hum's frequency to its nominal one; null unless it is clearly shifted.</summary>
    private double? FindShift()
    {
        double? best = null;
        double bestScore = 0;
        double nominalScore = 0;
        for (double trial = 1 / SearchFactor; trial < SearchFactor; trial *= 1 + SearchStep)
        {
            (double score, int lines) = Score(trial);
            if (Math.Abs(trial - 1) <= Tolerance)
            {
                nominalScore = Math.Max(nominalScore, score);
            }

            if (lines >= LeastLines && score > bestScore)
            {
                best = trial;
                bestScore = score;
            }
        }

        bool leftToHost = HasHostClock && best is double found && Math.Abs(found - 1) > FoundByHost;
        return bestScore > ShiftedScoreFactor * nominalScore && !leftToHost ? best : null;
    }

    private (double Score, int Lines) Score(double trial)
    {
        double score = 0;
        int lines = 0;
        foreach (Harmonic line in harmonics)
        {
            if (
                spectrum.HumProminence(line.Bin, trial) is double prominence
                && spectrum.FallsWithOrder(line.Bin * trial, line.Order)
            )
            {
                score += Math.Log(prominence);
                lines++;
            }
        }

        return (score, lines);
    }

    /// <summary>An odd harmonic of a traction system, at its nominal place in the spectrum.</summary>
    private readonly record struct Harmonic(double Bin, int Order);
}
