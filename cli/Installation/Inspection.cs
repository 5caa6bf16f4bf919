using System.Numerics;
using Odometry.Cli.Commissioning;
using Odometry.Contracts;
using Odometry.Recordings.Signals;
using Odometry.Unit;

namespace Odometry.Cli.Installation;

/// <summary>
/// Runs the unit on a recording, and beside it every meter of <c>check</c>. Each keeps a bounded sample.
/// </summary>
internal sealed class Inspection
{
    private readonly OdometryUnit unit;
    private readonly bool isWav;
    private readonly SignalWindow window;
    private readonly Dictionary<int, InputMeter> inputs;

    /// <summary>By the first row of each two inputs that belong together.</summary>
    private readonly Dictionary<int, ToneFinder> tones;
    private readonly Complex[] first;
    private readonly Complex[] second;

    /// <summary>The sum of each channel's speeds in the window, for the direction that its own pair sees.</summary>
    private (double A, double B) heading;

    public Inspection(UnitConfiguration configuration, Recording recording, ReferenceRun? reference)
    {
        double rateHz = recording.SampleRateHz;
        Configuration = configuration;
        isWav = recording is WavRecording;
        unit = new OdometryUnit(configuration, rateHz);
        Calibration = new Calibration(configuration, rateHz, reference);
        Terms = new IntervalTerms(configuration, rateHz);
        window = new SignalWindow(rateHz, configuration.SamplesPerFrame);
        first = new Complex[window.Length / 2];
        second = new Complex[window.Length / 2];
        Sensors fitted = configuration.Fitted | configuration.FittedAccelerometers;
        inputs = Enumerable
            .Range(0, configuration.SamplesPerFrame)
            .Where(row => fitted.HasFlag(CycleSamples.SensorAt(row)))
            .ToDictionary(row => row, row => new InputMeter(row, window));
        tones = inputs
            .Keys.Select(row => row - (row % 2))
            .Distinct()
            .ToDictionary(row => row, _ => new ToneFinder(window.Seconds));
        Pairs = [.. Calibration.Pairs.Select(pair => new PairMeter(pair, window))];
    }

    public UnitConfiguration Configuration { get; }

    public double SampleRateHz => window.SampleRateHz;

    public UnitLog Log { get; } = new();

    public Calibration Calibration { get; }

    public IntervalTerms Terms { get; }

    public IReadOnlyList<PairMeter> Pairs { get; }

    /// <summary>
    /// Whether 1.0 is the ADC's full scale. A CSV file, or a WAV file of larger floats, does not say.
    /// </summary>
    public bool HasFullScale => isWav && Inputs().All(input => input.Peak <= 1);

    public InputFigures[] Inputs() => [.. inputs.Values.Select(input => input.Figures())];

    /// <summary>The tones in an input and the one after it; none if neither is fitted.</summary>
    public Tone[] Tones(int firstRow) => tones.GetValueOrDefault(firstRow)?.Tones() ?? [];

    public void Feed(ReadOnlySpan<float> frames) => unit.Feed(frames, Step);

    private void Step(OdometryReport report)
    {
        CycleSamples cycle = unit.Cycle;
        Log.Add(report);
        Calibration.Step(cycle);
        Terms.Add(cycle, report);
        foreach (InputMeter input in inputs.Values)
        {
            input.Add(cycle);
        }

        heading.A += SpeedRatio.Measured(report.ChannelA) ?? 0;
        heading.B += SpeedRatio.Measured(report.ChannelB) ?? 0;
        if (window.Add(cycle, UnitLog.SpeedMps(report)))
        {
            foreach ((int row, ToneFinder finder) in tones)
            {
                Analyse(row, finder);
            }

            heading = default;
        }
    }

    private void Analyse(int row, ToneFinder finder)
    {
        bool whole = TryMeasure(row, first) & TryMeasure(row + 1, second);
        if (!whole)
        {
            return;
        }

        PairMeter? pair = Pairs.FirstOrDefault(meter => meter.Pair.FrontRow == row);
        double own = pair?.Pair.IsCoils == true ? heading.A : heading.B;
        PairMeter? aligned =
            pair?.TryAlign(own == 0 ? window.MeanMps : Math.CopySign(window.MeanMps, own)) == true ? pair : null;
        double? mps = window.SpeedMps is null ? null : Math.Abs(window.MeanMps);
        SpectralPeak[] peaks = SpectralPeaks.In(first, second, aligned?.Unshared(), window.BinHz, mps);
        finder.Add(peaks);

        // The coils' lines are their signal. The magnetometers' are foreign, and channel B takes them out too.
        aligned?.Measure(
            aligned.Pair.IsCoils ? [] : [.. peaks.Select(peak => peak.Hz), .. Hum.ToldHz(Configuration.Magnetic!)]
        );
    }

    /// <summary>An input that is not fitted has an empty spectrum. False if samples are lost.</summary>
    private bool TryMeasure(int row, Complex[] spectrum)
    {
        if (!inputs.TryGetValue(row, out InputMeter? input))
        {
            Array.Clear(spectrum);
            return true;
        }

        bool whole = window.TryTransform(row, spectrum);
        if (whole)
        {
            input.Add(spectrum);
        }

        return whole;
    }
}
