using Odometry.Contracts;
using Odometry.Recordings.Signals;
using Odometry.Unit;

namespace Odometry.Cli.Commissioning;

/// <summary>
/// Holds each pair against a reference speed and against the other pair. It runs the channels without the voter, which
/// would rightly stop at the very disagreement that is to be measured. The channels get no accelerometer, so that
/// their speed is an independent measure for it.
/// </summary>
internal sealed class Calibration(UnitConfiguration configuration, double sampleRateHz, ReferenceRun? reference)
{
    private readonly ChannelPair channels = ChannelPair.For(configuration with { Inertial = null }, sampleRateHz);
    private readonly CycleAssembler assembler = new(sampleRateHz, configuration.SamplesPerFrame);
    private readonly AccelerationRecord? accelerations = configuration.Inertial is null ? null : new();
    private readonly Diagnostics.SignalDiagnostics monitors = new(
        sampleRateHz,
        configuration.Fitted,
        configuration.Magnetic ?? new MagneticSettings(),
        configuration.MaxGapSeconds
    );
    private readonly (Travel Travel, SpeedRatio Ratio) coils = (new(), new(withMagnetometers: false));
    private readonly (Travel Travel, SpeedRatio Ratio) magnetometers = (new(), new(withMagnetometers: true));

    /// <summary>Whether a reference speed has been negative: one that never is may just be unsigned.</summary>
    private bool referenceIsSigned;

    public SensorPair[] Pairs { get; } = SensorPair.Of(configuration);

    public bool HasReference => reference is not null;

    /// <summary>The magnetometers' speed over the coils', which needs no reference.</summary>
    public SpeedRatio BetweenPairs { get; } = new(withMagnetometers: true);

    public Travel TravelOf(SensorPair pair) => (pair.IsCoils ? coils : magnetometers).Travel;

    /// <summary>The reference speed over the pair's.</summary>
    public SpeedRatio RatioOf(SensorPair pair) => (pair.IsCoils ? coils : magnetometers).Ratio;

    public void Feed(ReadOnlySpan<float> frames)
    {
        while (assembler.Fill(ref frames))
        {
            monitors.Screen(assembler.Cycle);
            Step(assembler.Cycle);
        }
    }

    /// <summary>Takes a cycle that the monitors have screened.</summary>
    public void Step(CycleSamples cycle)
    {
        (ChannelReading a, ChannelReading b) = channels.Step(cycle);
        double? speed = reference?.At(cycle.EndSeconds)?.SpeedMps;
        referenceIsSigned |= speed < -SpeedRatio.LeastMps;
        coils.Travel.Add(a);
        coils.Ratio.Add(SpeedRatio.Measured(a), speed);
        magnetometers.Travel.Add(b);
        magnetometers.Ratio.Add(SpeedRatio.Measured(b), speed);
        BetweenPairs.Add(SpeedRatio.Measured(a), SpeedRatio.Measured(b));
        accelerations?.Add(cycle, a, b);
    }

    /// <summary>
    /// The result for each fitted pair; by the reference speed, or else by the signed distance of the whole run.
    /// </summary>
    public IEnumerable<PairScale> Results(double? knownMetres)
    {
        RatioLine? between = Pairs.Length == 2 && !BetweenPairs.Opposed ? BetweenPairs.Fit() : null;
        return Pairs.Select(pair =>
            knownMetres is double known
                ? SpacingAndDelay.ByDistance(pair, TravelOf(pair), known, Pairs, between)
                : SpacingAndDelay.ByReferenceSpeed(pair, RatioOf(pair))
        );
    }

    /// <summary>The result for each fitted accelerometer.</summary>
    /// <param name="pairs">What is known of the pairs. Their speeds are corrected by it first.</param>
    public AccelerometerScale[] Accelerometers(IReadOnlyList<PairScale> pairs)
    {
        double? a = pairs.FirstOrDefault(result => result.Pair.IsCoils)?.Scale;
        double? b = pairs.FirstOrDefault(result => !result.Pair.IsCoils)?.Scale;
        if (a is null && b is null)
        {
            // With nothing to correct them by, the speeds count as they are. Of two that oppose, the coils' does.
            a = 1;
            b = BetweenPairs.Opposed ? null : 1;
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
        pairs.All(pair => pair.Scale < 0) && !referenceIsSigned;
}
