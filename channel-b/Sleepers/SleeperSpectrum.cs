namespace Odometry.ChannelB.Sleepers;

/// <summary>The sleeper frequency, as a line in a coil's spectrum.</summary>
/// <param name="FrequencyHz">Sleepers a second at the middle of the window.</param>
/// <param name="Seconds">The middle of the window.</param>
/// <param name="Quality">Geistler eq. 2.30.</param>
internal readonly record struct SleeperLine(double FrequencyHz, double Seconds, double Quality);

/// <summary>Finds the sleeper frequency in the spectrum of one coil (Geistler 2.4).</summary>
internal sealed class SleeperSpectrum
{
    public const double WindowSleepers = PowerSpectrum.WindowSleepers;

    /// <summary>One analysis finds frequencies up to this factor from the expected one.</summary>
    public const double Capture = 1.3;

    /// <summary>A turnout spreads the power over the band; open track keeps nine tenths of it in the lines.</summary>
    private const double LeastNarrowness = 0.8;

    /// <summary>A tone has one line. Fasteners have two, each with at least this share of the power.</summary>
    private const double LeastLineShare = 0.03;

    /// <summary>
    /// With more power than this at 0.5 and 1.5 times a line, it is itself a second harmonic. Empirical.
    /// </summary>
    private const double MaxSubharmonicShare = 0.1;

    /// <summary>The harmonic must lie within 2 % of its place, about three times the noise of a line.</summary>
    private const double LeastHarmony = 0.98;

    private readonly PowerSpectrum spectrum = new();

    /// <summary>Geistler eq. 2.29: how well the second line lies at twice the first.</summary>
    public static double Harmony(double fundamental, double harmonic) =>
        harmonic > 4 * fundamental ? 0 : 1 - (Math.Abs((harmonic / 2) - fundamental) / fundamental);

    /// <summary>Geistler eq. 2.30, with the weights found there.</summary>
    public static double Quality(double narrowness, double harmony) => (0.3 * narrowness) + (0.7 * harmony);

    /// <summary>The line in the newest window of a coil; null if it does not show fasteners.</summary>
    /// <param name="coil">The signal.</param>
    /// <param name="expectedHz">The frequency expected at its end.</param>
    /// <param name="sweepHzPerSecond">How fast that frequency is rising.</param>
    public SleeperLine? Analyse(Trace coil, double expectedHz, double sweepHzPerSecond)
    {
        // This trajectory counts sleepers in place of metres.
        var sleepers = new Trajectory(coil.LatestSeconds, 1, expectedHz, sweepHzPerSecond);
        if (!sleepers.ReachesBack(WindowSleepers, coil.EarliestSeconds))
        {
            return null;
        }

        spectrum.Compute(coil, sleepers);
        if (StrongestFundamental() is not int bin)
        {
            return null;
        }

        // Geistler eq. 2.28.
        double narrowness = PowerWithHarmonics(bin) / spectrum.Total;
        double first = spectrum.Around(bin);
        double second = spectrum.Around(2 * bin);
        bool narrow = narrowness >= LeastNarrowness;
        bool singleTone = Math.Min(first, second) < LeastLineShare * spectrum.Total;
        bool isHarmonic =
            spectrum.Around(bin / 2) + spectrum.Around(3 * bin / 2) > MaxSubharmonicShare * spectrum.Total;
        if (!narrow || singleTone || isHarmonic)
        {
            return null;
        }

        double fundamental = PeakNear(bin);
        double harmonic = PeakNear((int)Math.Round(2 * fundamental));
        double harmony = Harmony(fundamental, harmonic);
        if (harmony <= LeastHarmony)
        {
            return null;
        }

        // The harmonic moves twice as far for the same change of speed, so its power counts fourfold.
        double place = ((first * fundamental) + (2 * second * harmonic)) / (first + (4 * second));
        double middle = sleepers.TimeBehind(WindowSleepers / 2);
        double frequencyHz = sleepers.AbsSpeedAt(middle) * place / PowerSpectrum.ExpectedBin;
        return new SleeperLine(frequencyHz, middle, Math.Min(1, Quality(narrowness, harmony)));
    }

    /// <summary>
    /// The bin within the capture range whose three lines hold the most power; null if none holds any.
    /// </summary>
    private int? StrongestFundamental()
    {
        int? strongest = null;
        double most = 0;
        for (int bin = (int)(PowerSpectrum.ExpectedBin / Capture); bin <= PowerSpectrum.ExpectedBin * Capture; bin++)
        {
            double power = PowerWithHarmonics(bin);
            if (power > most)
            {
                strongest = bin;
                most = power;
            }
        }

        return strongest;
    }

    private double PowerWithHarmonics(int bin) =>
        spectrum.Around(bin) + spectrum.Around(2 * bin) + spectrum.Around(3 * bin);

    /// <summary>The highest bin nearby, refined by a parabola through the logarithms.</summary>
    private double PeakNear(int bin)
    {
        int top = bin;
        for (int k = bin - (PowerSpectrum.LobeBins / 2); k <= bin + (PowerSpectrum.LobeBins / 2); k++)
        {
            top = spectrum[k] > spectrum[top] ? k : top;
        }

        double below = Math.Log(spectrum[top - 1]);
        double at = Math.Log(spectrum[top]);
        double above = Math.Log(spectrum[top + 1]);
        double shift = (above - below) / (2 * ((2 * at) - below - above));

        // On a flank, the parabola's vertex lies beyond the three bins and means nothing.
        return top + (Math.Abs(shift) <= 1 ? shift : 0);
    }
}
