using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Odometry.Cli.Commissioning;
using Odometry.Contracts;

namespace Odometry.Cli.Installation;

/// <summary>What a recording shows of one input, in its own unit. A figure that it does not show is null.</summary>
/// <param name="Row">Its place in a frame.</param>
/// <param name="Level">The median RMS value about the mean while the vehicle moves.</param>
/// <param name="Peak">The largest sample, whichever sign.</param>
/// <param name="Noise">The RMS value of the noise floor, without tones.</param>
/// <param name="BandwidthHz">Where that floor has fallen to half its power; half the rate if it does not.</param>
internal sealed record InputFigures(int Row, double? Level, double Peak, double? Noise, double? BandwidthHz)
{
    private static readonly string[] Names =
    [
        "front coil",
        "rear coil",
        "front magnetometer",
        "rear magnetometer",
        "accelerometer a",
        "accelerometer b",
    ];

    public string Name => Names[Row];

    public bool IsAccelerometer => Row >= CycleSamples.RailSensorCount;

    public double HeadroomDecibels => 20 * Math.Log10(1 / Peak);
}

/// <summary>
/// Measures one input. Its noise is the floor of its spectrum where the rail puts nothing: at a standstill, and above
/// the rail's shortest wave. The noise has passed the sensor's low-pass, so that floor also shows the bandwidth.
/// </summary>
internal sealed class InputMeter
{
    /// <summary>No sensor sees a wave on the rail shorter than 6 cm.</summary>
    private const double RailWavesPerMetre = 16;

    /// <summary>The floor is taken in bands of a third of an octave, from here up.</summary>
    private const double LowestHz = 40;
    private const double BandsPerOctave = 3;

    /// <summary>The bandwidth is judged against the floor below this, which every usable sensor passes.</summary>
    private const double PassedHz = 200;

    /// <summary>Below this speed an accelerometer feels no vibration from the track.</summary>
    private const double StandingMps = 0.1;

    private const int KeptWindows = 512;

    /// <summary>The floor of one window's band scatters by half, and the median of a few is good enough.</summary>
    private const int LeastWindows = 3;

    private readonly int row;
    private readonly SignalWindow window;
    private readonly Band[] bands;
    private readonly double[] powers;
    private readonly EvenSample<double> levels = new(KeptWindows);
    private double peak;

    public InputMeter(int row, SignalWindow window)
    {
        this.row = row;
        this.window = window;
        powers = new double[window.Length / 2];
        double topHz = window.SampleRateHz / 2;
        int count = (int)(BandsPerOctave * Math.Log2(topHz / LowestHz));
        double Edge(int band) => topHz * Math.Pow(2, (band - count) / BandsPerOctave);
        bands = [.. Enumerable.Range(0, count).Select(band => new Band(Edge(band), Edge(band + 1), new(KeptWindows)))];
    }

    public void Add(CycleSamples samples)
    {
        foreach (float sample in samples[row])
        {
            peak = float.IsFinite(sample) ? Math.Max(peak, Math.Abs(sample)) : peak;
        }
    }

    public void Add(ReadOnlySpan<Complex> spectrum)
    {
        for (int bin = 0; bin < powers.Length; bin++)
        {
            powers[bin] = spectrum[bin].MagnitudeSquared();
        }

        // With no speed known, as when a pair is dead, the vehicle may well be moving.
        double? fastestMps = window.SpeedMps?.Magnitude;
        if (fastestMps is null || Math.Abs(window.MeanMps) >= SpeedRatio.LeastMps)
        {
            levels.Add(Math.Sqrt(powers.Sum() / SignalWindow.NoiseBins));
        }

        foreach (Band band in bands.Where(band => fastestMps is double mps && IsFreeOfRail(band, mps)))
        {
            // The lower quartile lies between the tones. The power of a bin of noise is exponential, so that quartile
            // is ln (4 / 3) of its mean.
            double quartile = ArrayStatistics.LowerQuartileInplace(
                powers[(int)(band.FromHz / window.BinHz)..(int)(band.ToHz / window.BinHz)]
            );
            band.Densities.Add(quartile / Math.Log(4.0 / 3) / (SignalWindow.NoiseBins * window.BinHz));
        }
    }

    public InputFigures Figures()
    {
        double? level = levels.Items.Count > 0 ? levels.Items.Median() : null;
        (Band Band, double Density)[] floor =
        [
            .. bands
                .Where(band => band.Densities.Items.Count >= LeastWindows)
                .Select(band => (band, band.Densities.Items.Median())),
        ];
        if (floor.Length == 0)
        {
            return new InputFigures(row, level, peak, null, null);
        }

        // Below the lowest band that was seen, the floor is taken to be flat.
        double power =
            (floor[0].Density * floor[0].Band.FromHz)
            + floor.Sum(part => part.Density * (part.Band.ToHz - part.Band.FromHz));
        return new InputFigures(row, level, peak, Math.Sqrt(power), power > 0 ? BandwidthHz(floor) : null);
    }

    private bool IsFreeOfRail(Band band, double mps) =>
        row < CycleSamples.RailSensorCount ? band.FromHz > RailWavesPerMetre * mps : mps < StandingMps;

    private double? BandwidthHz((Band Band, double Density)[] floor)
    {
        double[] passed = [.. floor.Where(part => part.Band.MiddleHz < PassedHz).Select(part => part.Density)];
        if (passed.Length == 0)
        {
            return null;
        }

        // What the hum leaks raises some of these bands, and lowers none.
        double half = passed.LowerQuartile() / 2;
        int last = Array.FindLastIndex(floor, part => part.Density >= half);
        if (last == floor.Length - 1)
        {
            return window.SampleRateHz / 2;
        }

        double share = (floor[last].Density - half) / (floor[last].Density - floor[last + 1].Density);
        return floor[last].Band.MiddleHz * Math.Pow(2, share / BandsPerOctave);
    }

    private sealed record Band(double FromHz, double ToHz, EvenSample<double> Densities)
    {
        public double MiddleHz => Math.Sqrt(FromHz * ToHz);
    }
}
