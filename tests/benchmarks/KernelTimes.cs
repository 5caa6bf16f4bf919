using System.Numerics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Odometry.ChannelA;
using Odometry.ChannelB;
using Odometry.ChannelB.Sleepers;
using Odometry.Simulator;

namespace Odometry.Benchmarks;

/// <summary>
/// One measurement of each method at 30 m/s and 11,025 Hz, beside the paper's method written plainly with MathNet on a
/// 0.5 s window.
/// </summary>
[MemoryDiagnoser]
[CategoriesColumn]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class KernelTimes
{
    private const int RateHz = 11_025,
        Window = RateHz / 2,
        Padded = 16_384;
    private const double SpeedMps = 30;

    private readonly float[] front,
        rear;
    private readonly RailWindow window;
    private readonly DelayTracker tracker;
    private readonly PeakSearch search;
    private readonly Trace trace = new(RateHz, 3);
    private readonly SleeperSpectrum spectrum = new();
    private readonly double[] hann = MathNet.Numerics.Window.Hann(Window);

    public KernelTimes()
    {
        float[] frames = Signals.Of(new Scenario(SpeedProfile.From(SpeedMps).Hold(2)) { SampleRateHz = RateHz });
        (front, rear) = ([.. frames.Where((_, i) => i % 4 == 0)], [.. frames.Where((_, i) => i % 4 == 1)]);
        (CoilHistory first, CoilHistory second) = (new(RateHz), new(RateHz));
        first.Append(front, trusted: true);
        second.Append(rear, trusted: true);
        trace.Append(front, usable: true);
        window = new RailWindow(first, second);
        tracker = new DelayTracker(window, new EddySettings(), new VehicleLimits());
        var sidePeaks = new SidePeakCheck(window, new EddySettings(), new Interval(0.55, 0.7));
        search = new PeakSearch(window, tracker, sidePeaks, new EddySettings(), new VehicleLimits());
    }

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("correlator")]
    public double MathNetCorrelation()
    {
        (Complex[] a, Complex[] b) = (Transform(front, tapered: false), Transform(rear, tapered: false));
        Complex[] cross = [.. a.Zip(b, (x, y) => x.Conjugate() * y)];
        Fourier.Inverse(cross);
        return 0.18 * RateHz / Enumerable.Range(1, Window / 2).MaxBy(lag => cross[lag].Real);
    }

    [Benchmark]
    [BenchmarkCategory("correlator")]
    public double Tracking()
    {
        var motion = new Motion(window.NewestSeconds, 1.005 * SpeedMps, 0);
        return tracker.TryAlign(ref motion, 0.15 * SpeedMps, fitAcceleration: false)
            ? motion.SpeedMps
            : throw new InvalidOperationException("no lock");
    }

    [Benchmark]
    [BenchmarkCategory("correlator")]
    public double SearchOverAllSpeeds() => search.Find(new Interval(1.1, 144), 1.2)!.Value.Motion.SpeedMps;

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("spectrum")]
    public double MathNetSpectrum()
    {
        Complex[] bins = Transform(front, tapered: true);
        return (double)RateHz / Padded * Enumerable.Range(1, Padded / 2).MaxBy(bin => bins[bin].MagnitudeSquared());
    }

    [Benchmark]
    [BenchmarkCategory("spectrum")]
    public double SleeperLine() => spectrum.Analyse(trace, SpeedMps / 0.62, 0)!.Value.FrequencyHz;

    private Complex[] Transform(float[] signal, bool tapered)
    {
        var bins = new Complex[Padded];
        for (int i = 0; i < Window; i++)
        {
            bins[i] = signal[^(Window - i)] * (tapered ? hann[i] : 1);
        }

        Fourier.Forward(bins);
        return bins;
    }
}
