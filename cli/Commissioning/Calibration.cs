using Odometry.Contracts;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Signals;
using Odometry.Unit;

namespace Odometry.Cli.Commissioning;

/// <summary>What a run says about one sensor pair.</summary>
/// <param name="Section">Its table in the configuration.</param>
/// <param name="ConfiguredMetres">The spacing that it was run with.</param>
/// <param name="Scale">
/// The true distance over the measured one; negative if the pair sees the other direction, null if it measured too
/// little.
/// </param>
/// <param name="Sigma">The standard error of that, as a share; null where the run cannot show it.</param>
/// <param name="Metres">The distance that it rests on.</param>
internal sealed record PairScale(string Section, double ConfiguredMetres, double? Scale, double? Sigma, double Metres);

/// <summary>
/// Finds the effective spacing of each pair from a reference speed or a known distance. It runs the channels without
/// the voter, which would rightly stop at the very disagreement that is to be measured. The channels
/// get no accelerometer, so that their speed is an independent measure for it.
/// </summary>
internal sealed class Calibration(UnitConfiguration configuration, double sampleRateHz, ReferenceRun? reference)
{
    public const double LeastMetres = 50;

    /// <summary>The scale is taken over blocks of this length, and their scatter gives its error.</summary>
    private const double BlockMetres = 25;
    private const double LeastMps = 3;

    /// <summary>
    /// A channel that has guessed more than a twentieth of the run cannot be held against its length.
    /// </summary>
    private const double LeastMeasuredShare = 0.95;

    private readonly ChannelPair channels = ChannelPair.For(configuration with { Inertial = null }, sampleRateHz);
    private readonly CycleAssembler assembler = new(sampleRateHz, configuration.SamplesPerFrame);
    private readonly AccelerationRecord? accelerations = configuration.Inertial is null ? null : new();
    private readonly Diagnostics.SignalDiagnostics monitors = new(
        sampleRateHz,
        configuration.Fitted,
        configuration.Magnetic ?? new MagneticSettings(),
        configuration.MaxGapSeconds
    );
    private readonly Comparison[] comparisons = [new(), new()];

    /// <summary>Whether a reference speed has been negative: one that never is may just be unsigned.</summary>
    private bool ReferenceIsSigned { get; set; }

    /// <summary>Whether the two pairs have seen opposite directions, which no reference is needed for.</summary>
    public bool PairsOppose =>
        comparisons[0].Signed * comparisons[1].Signed < 0
        && comparisons.All(comparison => comparison.Measured >= LeastMetres)
        && Opposition > 0;

    private long Opposition { get; set; }

    public void Feed(ReadOnlySpan<float> frames)
    {
        while (assembler.Fill(ref frames))
        {
            monitors.Screen(assembler.Cycle);
            (ChannelReading a, ChannelReading b) = channels.Step(assembler.Cycle);
            double? speed = reference?.At(assembler.Cycle.EndSeconds)?.SpeedMps;
            ReferenceIsSigned |= speed < -LeastMps;
            Opposition -=
                a.Status == ChannelStatus.Measuring && b.Status == ChannelStatus.Measuring
                    ? Math.Sign(a.Speed.EstimateMps * b.Speed.EstimateMps)
                    : 0;
            comparisons[0].Add(a, speed);
            comparisons[1].Add(b, speed);
            accelerations?.Add(assembler.Cycle, a, b);
        }
    }

    /// <summary>
    /// The result for each fitted pair; by the reference speed, or else by the signed distance of the whole run.
    /// </summary>
    public IEnumerable<PairScale> Results(double? knownMetres)
    {
        (string Section, double? Spacing)[] pairs =
        [
            ("eddy", configuration.Eddy?.SpacingMetres),
            ("magnetic", configuration.Magnetic?.SpacingMetres),
        ];
        foreach (
            ((string section, double? spacing), Comparison comparison) in pairs
                .Zip(comparisons)
                .Where(pair => pair.First.Spacing is not null)
        )
        {
            yield return knownMetres is double known
                ? ByDistance(section, spacing!.Value, comparison, known)
                : ByReferenceSpeed(section, spacing!.Value, comparison);
        }
    }

    /// <summary>The result for each fitted accelerometer.</summary>
    /// <param name="pairs">What is known of the pairs. Their speeds are corrected by it first.</param>
    public AccelerometerScale[] Accelerometers(IReadOnlyList<PairScale> pairs)
    {
        double? a = pairs.FirstOrDefault(pair => pair.Section == "eddy")?.Scale;
        double? b = pairs.FirstOrDefault(pair => pair.Section == "magnetic")?.Scale;
        if (a is null && b is null)
        {
            // With nothing to correct them by, the speeds count as they are. Of two that oppose, the coils' does.
            a = 1;
            b = PairsOppose ? null : 1;
        }
        else if (MayHaveRunBackwards(pairs))
        {
            (a, b) = (-a, -b);
        }

        (string Key, Sensors Sensor)[] all = [("a", Sensors.AccelerometerA), ("b", Sensors.AccelerometerB)];
        return
        [
            .. all.Where(one => configuration.FittedAccelerometers.HasFlag(one.Sensor))
                .Select(one => AccelerometerFit.Of(one.Key, accelerations!.Windows(one.Sensor, a, b))),
        ];
    }

    /// <summary>Every pair opposes a reference that may just lack its sign.</summary>
    public bool MayHaveRunBackwards(IReadOnlyList<PairScale> pairs) =>
        pairs.All(pair => pair.Scale < 0) && !ReferenceIsSigned;

    private static PairScale ByDistance(string section, double spacing, Comparison comparison, double knownMetres)
    {
        bool measuredEnough = comparison.Measured >= Math.Max(LeastMetres, LeastMeasuredShare * comparison.Travelled);
        return new PairScale(
            section,
            spacing,
            measuredEnough ? knownMetres / comparison.Signed : null,
            null,
            comparison.Measured
        );
    }

    private static PairScale ByReferenceSpeed(string section, double spacing, Comparison comparison)
    {
        double[] scales = [.. comparison.Blocks.Select(block => Math.Abs(block.Reference) / block.Own)];
        double metres = comparison.Blocks.Sum(block => block.Own);
        if (scales.Length * BlockMetres < LeastMetres)
        {
            return new PairScale(section, spacing, null, null, metres);
        }

        double mean = scales.Average();
        double sign = Math.Sign(comparison.Blocks.Sum(block => block.Reference));
        double squares = scales.Sum(scale => (scale - mean) * (scale - mean));
        double standardError = Math.Sqrt(squares / (scales.Length * (scales.Length - 1.0)));
        return new PairScale(section, spacing, sign * mean, mean > 0 ? standardError / mean : null, metres);
    }

    /// <summary>
    /// One channel's distance, beside the reference's distance in the direction that the channel has seen.
    /// </summary>
    private sealed class Comparison
    {
        private (double Own, double Reference) open;
        private bool wasMeasuring;

        public List<(double Own, double Reference)> Blocks { get; } = [];

        public double Signed { get; private set; }

        public double Travelled { get; private set; }

        public double Measured { get; private set; }

        public void Add(ChannelReading reading, double? referenceMps)
        {
            double step = reading.Distance.EstimateMetres - Signed;
            bool measuring = reading.Status == ChannelStatus.Measuring;
            Signed = reading.Distance.EstimateMetres;
            Travelled += Math.Abs(step);
            Measured = Measured + (measuring ? Math.Abs(step) : 0);
            if (measuring && wasMeasuring && Math.Abs(referenceMps ?? 0) > LeastMps)
            {
                open = (
                    open.Own + Math.Abs(reading.Speed.EstimateMps * CycleSamples.CycleSeconds),
                    open.Reference
                        + (Math.Sign(reading.Speed.EstimateMps) * referenceMps!.Value * CycleSamples.CycleSeconds)
                );
            }

            wasMeasuring = measuring;
            if (open.Own >= BlockMetres)
            {
                Blocks.Add(open);
                open = default;
            }
        }
    }
}
