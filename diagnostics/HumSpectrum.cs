using System.Numerics;
using FftFlat;

namespace Odometry.Diagnostics;

/// <summary>
/// The spectrum of the last second or so of both magnetometers, and which of its bins hold a line that is in step in
/// both, as mains hum is.
/// </summary>
internal sealed class HumSpectrum
{
    /// <summary>Samples are summed down to about this rate, which keeps the first harmonics of the mains.</summary>
    private const double PointRateHz = 800;

    private const int Points = 1024;
    private const int PaddedPoints = 2 * Points;
    private const int Bins = PaddedPoints / 2;

    /// <summary>The surroundings of a bin start beyond the main lobe of the window.</summary>
    private const int LobeBins = 5;

    private const int SurroundingBins = 16;
    private const int EdgeBins = LobeBins + SurroundingBins;

    /// <summary>Noise puts a bin this far above its surroundings about once in 10,000 spectra.</summary>
    private const double LineFactor = 12;

    /// <summary>
    /// The power of the sensors' sum over that of their difference. A line in phase passes while the two amplitudes are
    /// within a factor of 2.6, which covers the pair's factor of two in gain.
    /// </summary>
    private const double InStepFactor = 5;

    /// <summary>A harmonic of the mains has at most this many times the power of the odd one below it.</summary>
    private const double RisingFactor = 1.5;

    private readonly double[] window =
    [
        .. Enumerable.Range(0, Points).Select(i => Math.Pow(Math.Sin(Math.PI * i / Points), 2)),
    ];

    private readonly RealFourierTransform transform = new(PaddedPoints);
    private readonly double[] sums = new double[Points];
    private readonly double[] differences = new double[Points];
    private readonly double[] buffer = new double[PaddedPoints + 2];
    private readonly double[] sumPower = new double[Bins];
    private readonly double[] differencePower = new double[Bins];
    private readonly double[] powerBelow = new double[Bins + 1];
    private readonly double[] prominence = new double[Bins];
    private readonly int samplesPerPoint;
    private int samplesInPoint;
    private long points;
    private double sum;
    private double difference;

    public HumSpectrum(double sampleRateHz)
    {
        samplesPerPoint = Math.Max(1, (int)Math.Round(sampleRateHz / PointRateHz));
        BinHz = sampleRateHz / samplesPerPoint / PaddedPoints;
    }

    public double BinHz { get; }

    public bool WindowIsFull => points >= Points;

    /// <summary>Whether every bin of a range has its surroundings inside the spectrum.</summary>
    public static bool Covers(double lowestBin, double highestBin) =>
        lowestBin > EdgeBins && highestBin < Bins - EdgeBins - 1;

    public void Add(ReadOnlySpan<float> front, ReadOnlySpan<float> rear)
    {
        for (int i = 0; i < front.Length; i++)
        {
            sum = sum + front[i] + rear[i];
            difference = difference + front[i] - rear[i];
            if (++samplesInPoint == samplesPerPoint)
            {
                sums[points % Points] = sum;
                differences[points % Points] = difference;
                points++;
                sum = 0;
                difference = 0;
                samplesInPoint = 0;
            }
        }
    }

    public void EmptyWindow() => points = 0;

    /// <summary>Works out the spectrum of the present window.</summary>
    public void Compute()
    {
        Transform(sums, sumPower);
        Transform(differences, differencePower);
        for (int bin = 0; bin < Bins; bin++)
        {
            powerBelow[bin + 1] = powerBelow[bin] + sumPower[bin];
        }

        for (int bin = EdgeBins; bin < Bins - EdgeBins; bin++)
        {
            double lowerSide = powerBelow[bin - LobeBins] - powerBelow[bin - EdgeBins];
            double upperSide = powerBelow[bin + EdgeBins + 1] - powerBelow[bin + LobeBins + 1];
            double surroundings = Math.Max(lowerSide, upperSide) / SurroundingBins;

            // Hum is in step in both sensors; a line of the track, such as its sleepers, is not.
            bool inStep = sumPower[bin] > InStepFactor * differencePower[bin];
            prominence[bin] = inStep ? sumPower[bin] / surroundings : 0;
        }
    }

    /// <summary>
    /// How many times a line of hum, at a ratio to its nominal bin, stands above its surroundings; null if there is
    /// none.
    /// </summary>
    public double? HumProminence(double nominalBin, double ratio)
    {
        int bin = Nearest(nominalBin * ratio);
        return IsLine(bin) && !IsSleeperLine(nominalBin, ratio) ? prominence[bin] : null;
    }

    /// <summary>
    /// Whether a line can be an odd harmonic of the mains, whose harmonics grow weaker with their order. The track may
    /// hide the one below it, but cannot take its power away. A wheel, a motor or a rectifier has no such line below.
    /// </summary>
    public bool FallsWithOrder(double bin, int order)
    {
        if (order == 1)
        {
            return true;
        }

        // The spectrum is that of the change from point to point, which raises power by the frequency's square.
        double lowerShare = (order - 2.0) / order;
        return sumPower[Nearest(bin)] * lowerShare * lowerShare < RisingFactor * sumPower[Nearest(bin * lowerShare)];
    }

    private static int Nearest(double bin) => (int)(bin + 0.5);

    private bool IsLine(int bin) => prominence[bin] > LineFactor;

    /// <summary>
    /// Sleepers are in step too where their pitch is the sensors' spacing. Their second harmonic is stronger than their
    /// third; the hum's is not.
    /// </summary>
    private bool IsSleeperLine(double nominalBin, double ratio)
    {
        int second = Nearest(2 * nominalBin * ratio);
        int third = Nearest(3 * nominalBin * ratio);
        return third < Bins && IsLine(second) && sumPower[second] > sumPower[third];
    }

    /// <summary>The power of the change from point to point, which flattens the field's steep spectrum.</summary>
    private void Transform(double[] ring, double[] power)
    {
        Array.Clear(buffer);
        for (int i = 1; i < Points; i++)
        {
            buffer[i] = (ring[(points + i) % Points] - ring[(points + i - 1) % Points]) * window[i];
        }

        Span<Complex> bins = transform.Forward(buffer);
        for (int bin = 0; bin < power.Length; bin++)
        {
            power[bin] = (bins[bin].Real * bins[bin].Real) + (bins[bin].Imaginary * bins[bin].Imaginary);
        }
    }
}
