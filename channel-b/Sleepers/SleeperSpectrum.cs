using System.Numerics;
using FftFlat;

namespace Odometry.ChannelB.Sleepers;

/// <summary>The sleeper frequency in one coil. The default value is "no line".</summary>
/// <param name="FrequencyHz">Sleepers a second at the middle of the window.</param>
/// <param name="Seconds">The middle of the window.</param>
/// <param name="Quality">Geistler eq. 2.30.</param>
internal readonly record struct SleeperLine(double FrequencyHz, double Seconds, double Quality);

/// <summary>
/// Frequency analysis of one coil (Geistler 2.4). The window is resampled to a fixed number of cells for each expected sleeper,
/// so one transform serves every speed, and a change of speed does not smear the line.
/// </summary>
internal sealed class SleeperSpectrum
{
    public const double WindowSleepers = (double)Cells / CellsPerSleeper;

    /// <summary>One analysis finds frequencies up to this factor from the expected one.</summary>
    public const double Capture = 1.3;

    private const int Cells = 128,
        CellsPerSleeper = 12,
        Padded = 512;
    private const double ExpectedBin = (double)Padded / CellsPerSleeper;

    /// <summary>Half the main lobe of the Hann window, in bins of the padded transform.</summary>
    private const int LobeBins = 2 * Padded / Cells;

    /// <summary>A turnout spreads the power over the band; open track keeps nine tenths of it in the lines.</summary>
    private const double LeastNarrowness = 0.8;

    /// <summary>A tone has one line. Fasteners have a fundamental and a second harmonic, either of which may be the stronger.</summary>
    private const double LeastLineShare = 0.03;

    private static readonly double[] Hann =
    [
        .. Enumerable.Range(0, Cells).Select(i => Math.Pow(Math.Sin(Math.PI * (i + 0.5) / Cells), 2)),
    ];

    private readonly RealFourierTransform transform = new(Padded);
    private readonly double[] buffer = new double[Padded + 2],
        power = new double[(Padded / 2) + 1],
        cumulative = new double[(Padded / 2) + 2];

    /// <summary>Geistler eq. 2.29: how well the second line lies at twice the first.</summary>
    public static double Harmony(double fundamental, double harmonic) =>
        harmonic > 4 * fundamental ? 0 : 1 - (Math.Abs((harmonic / 2) - fundamental) / fundamental);

    /// <summary>Geistler eq. 2.30, with the weights found there.</summary>
    public static double Quality(double narrowness, double harmony) => (0.3 * narrowness) + (0.7 * harmony);

    /// <summary>Analyses the newest window of a coil.</summary>
    /// <param name="coil">The signal.</param>
    /// <param name="expectedHz">The frequency expected at its end.</param>
    /// <param name="sweepHzPerSecond">How fast that frequency is rising.</param>
    public SleeperLine Analyse(Trace coil, double expectedHz, double sweepHzPerSecond)
    {
        var sleepers = new Course(coil.LatestSeconds, 1, expectedHz, sweepHzPerSecond);
        if (!(sleepers.When(WindowSleepers) >= coil.EarliestSeconds))
        {
            return default;
        }

        Transform(coil, sleepers);
        int bin = 0;
        double lines = 0,
            total = cumulative[^1];
        for (int k = (int)(ExpectedBin / Capture); k <= ExpectedBin * Capture; k++)
        {
            double sum = Around(k) + Around(2 * k) + Around(3 * k);
            (bin, lines) = sum > lines ? (k, sum) : (bin, lines);
        }

        // Geistler eq. 2.28. Power at a half or one and a half times the line means that it is itself the second harmonic.
        double narrowness = lines / total,
            first = Around(bin),
            second = Around(2 * bin);
        if (
            !(narrowness >= LeastNarrowness)
            || Math.Min(first, second) < LeastLineShare * total
            || Around(bin / 2) + Around(3 * bin / 2) > 0.1 * total
        )
        {
            return default;
        }

        double fundamental = PeakNear(bin),
            harmonic = PeakNear((int)Math.Round(2 * fundamental)),
            harmony = Harmony(fundamental, harmonic);

        // The harmonic moves twice as far for the same change of speed, so its power counts fourfold.
        double place = ((first * fundamental) + (2 * second * harmonic)) / (first + (4 * second));
        double middle = sleepers.When(WindowSleepers / 2);
        return harmony > 0.98
            ? new SleeperLine(
                sleepers.PaceAt(middle) * place / ExpectedBin,
                middle,
                Math.Min(1, Quality(narrowness, harmony))
            )
            : default;
    }

    /// <summary>The power of each bin, after the last analysis.</summary>
    internal ReadOnlySpan<double> Power => power;

    private void Transform(Trace coil, Course sleepers)
    {
        double newer = sleepers.Seconds,
            newerIntegral = coil.Integral(newer),
            mean = 0;
        for (int i = 0; i < Cells; i++)
        {
            double older = sleepers.When((i + 1.0) / CellsPerSleeper),
                olderIntegral = coil.Integral(older);
            buffer[i] = (newerIntegral - olderIntegral) / (newer - older);
            (newer, newerIntegral, mean) = (older, olderIntegral, mean + (2 * Hann[i] * buffer[i] / Cells));
        }

        for (int i = 0; i < Cells; i++)
        {
            buffer[i] = (buffer[i] - mean) * Hann[i];
        }

        buffer.AsSpan(Cells).Clear();
        Span<Complex> spectrum = transform.Forward(buffer);
        for (int k = 0; k < power.Length; k++)
        {
            power[k] = (spectrum[k].Real * spectrum[k].Real) + (spectrum[k].Imaginary * spectrum[k].Imaginary);
            cumulative[k + 1] = cumulative[k] + power[k];
        }
    }

    private double Around(int bin) => cumulative[bin + LobeBins] - cumulative[Math.Max(0, bin - LobeBins + 1)];

    /// <summary>The highest bin nearby, refined by a parabola through the logarithms.</summary>
    private double PeakNear(int bin)
    {
        int top = bin;
        for (int k = bin - (LobeBins / 2); k <= bin + (LobeBins / 2); k++)
        {
            top = power[k] > power[top] ? k : top;
        }

        double below = Math.Log(power[top - 1]),
            at = Math.Log(power[top]),
            above = Math.Log(power[top + 1]);
        double shift = (above - below) / (2 * ((2 * at) - below - above));
        return top + (Math.Abs(shift) <= 1 ? shift : 0);
    }
}
