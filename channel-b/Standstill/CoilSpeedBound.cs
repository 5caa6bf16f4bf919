namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Bounds a low speed from one window of one coil, where too few sleepers pass for a spectrum. A fastener's signal has
/// a mean wavelength of at most the longest pitch, and the high-pass only raises its mean frequency. A coil that shows
/// only noise is slower still. <see cref="FastenerGap"/> allows for a window that holds no fastener.
/// </summary>
internal sealed class CoilSpeedBound(double sampleRateHz, double highpassHz, double longestPitchMetres)
{
    /// <summary>Up to this multiple of the noise's estimate, a power may be the noise itself.</summary>
    private const double NoiseFactor = 1.5;

    /// <summary>
    /// A slow signal has under this share of its power within the blocks, which it reaches near 10 Hz.
    /// </summary>
    private const double MaxFastShare = 0.25;

    /// <summary>Silence has less than this many times the power that noise alone leaves in the blocks' means.</summary>
    private const double SilenceFactor = 4;

    /// <summary>
    /// Noise leaves less than this share of that power once in 50,000 windows. Fasteners so fast that neighbouring
    /// samples differ as in noise do, since a differential coil gives them no slow part.
    /// </summary>
    private const double EmptyShare = 0.08;

    /// <summary>A coil that changes by this many times its noise within one block is not fading. Empirical.</summary>
    private const double StrongFactor = 20;

    /// <summary>The highest mean frequency that gives a bound. By then the sleeper spectrum has taken over.</summary>
    private const double FastestHz = 7;

    /// <summary>From this multiple of its corner frequency on, the high-pass lets 98 % of the power through.</summary>
    private const double PassBandFactor = 1.7;

    /// <summary>
    /// Slow fasteners come out of the high-pass weakened. A signal with more than this share of their usual power may
    /// be a frog or a blade, whose long waves ring in the high-pass at any speed. Empirical, as are the next two.
    /// </summary>
    private const double LoudShare = 0.7;

    /// <summary>That share shrinks with the gain of the high-pass, taken with this margin and this floor.</summary>
    private const double GainMargin = 1.3;
    private const double LeastGain = 0.1;

    /// <summary>The longest wave that a frog or a blade is taken to have.</summary>
    private const double TurnoutWaveMetres = 2;

    /// <summary>
    /// After this many times the usual power, the high-pass takes a second to ring down into the noise.
    /// </summary>
    private const double RingingFactor = 6;
    private const int RingingBlocks = 40;

    /// <summary>The first signal may be a frog's, so the usual power starts at most 30 dB above the noise.</summary>
    private const double FirstPowerFactor = 1000;

    /// <summary>
    /// The usual power moves by these factors a cycle, so it follows the typical power and not its peaks.
    /// </summary>
    private const double PowerRise = 1.01;
    private const double PowerFall = 0.97;

    // For the estimate only. What passes lies between the second and the third harmonic, a typical pitch is a little
    // below the longest, and fasteners that show at all are not much slower than those that vanish.
    private const double TypicalHarmonic = 2.3;
    private const double TypicalPitchShare = 0.9;
    private const double LeastVisibleShare = 0.7;

    private readonly BandNoise bandNoise = new(sampleRateHz, hasHum: false);
    private readonly CoilWindow window = new();
    private readonly CutOffDetector cutOff = new();
    private long usableCycles;
    private long ringingUntilBlock;

    /// <summary>The power of fasteners that pass at speed; null until some have.</summary>
    private double? usualPower;

    /// <summary>
    /// Below this speed the fasteners may vanish in the noise: their second harmonic is at half the corner frequency,
    /// 24 dB down.
    /// </summary>
    public double SilentMps { get; } = highpassHz * longestPitchMetres / 4;

    /// <summary>The coil shows nothing but noise.</summary>
    public bool Silent { get; private set; }

    /// <summary>It has just fallen silent too quickly for a stop.</summary>
    public bool CutOff => cutOff.IsCutOff(window.Count);

    /// <summary>The most that the absolute speed can be; null if the coil is unusable, cut off or fast.</summary>
    public double? MaxMps { get; private set; }

    /// <summary>An estimate of the absolute speed; null where there is no bound or no signal.</summary>
    public double? LikelyMps { get; private set; }

    public void Step(ReadOnlySpan<float> samples, bool usable)
    {
        Silent = false;
        MaxMps = null;
        LikelyMps = null;
        bandNoise.Append(samples, usable);
        if (!usable)
        {
            usableCycles = 0;
            return;
        }

        int blockSize = samples.Length / CoilWindow.BlocksPerCycle;
        double noise = Kernels.NoiseVariance(samples);
        double strong = StrongFactor * Math.Max(noise, bandNoise.Variance);
        for (int i = 0; i < CoilWindow.BlocksPerCycle; i++)
        {
            long block = window.Count;
            if (window.Add(samples.Slice(i * blockSize, blockSize), noise) > strong)
            {
                cutOff.OnStrongSignal(block);
            }
        }

        if (++usableCycles >= CoilWindow.Cycles)
        {
            CoilWindow.Powers powers = window.Measure();
            double noiseOfMean = Math.Max(powers.Noise, bandNoise.Density) / blockSize;
            Evaluate(powers with { Noise = Math.Max(powers.Noise, bandNoise.Variance) }, noiseOfMean);
        }
    }

    private void Evaluate(CoilWindow.Powers powers, double noiseOfMean)
    {
        double usual = usualPower ?? FirstPowerFactor * powers.Noise;
        if (powers.Total > RingingFactor * usual)
        {
            ringingUntilBlock = window.Count + RingingBlocks;
        }

        bool fast = powers.Fast > (NoiseFactor * powers.Noise) + (MaxFastShare * powers.Slow);
        if (fast)
        {
            LearnUsualPower(powers);
            return;
        }

        if (powers.Slow < EmptyShare * noiseOfMean)
        {
            return;
        }

        Silent = powers.Slow < SilenceFactor * noiseOfMean;
        if (Silent)
        {
            cutOff.OnSilence(window.Count);
        }

        if (CutOff)
        {
            return;
        }

        if (Silent)
        {
            MaxMps = SilentMps;
        }
        else if (powers.MeanHz is double meanHz)
        {
            EvaluateSlowSignal(powers, meanHz, usual);
        }
    }

    private void EvaluateSlowSignal(CoilWindow.Powers powers, double meanHz, double usual)
    {
        if (meanHz > PassBandFactor * highpassHz)
        {
            LearnUsualPower(powers);
        }

        if (meanHz < FastestHz)
        {
            bool ringing = window.Count < ringingUntilBlock;
            bool loud = powers.Slow > LoudShare * usual * Math.Clamp(GainMargin * PowerGain(meanHz), LeastGain, 1);
            double waveMetres = ringing || loud ? TurnoutWaveMetres : longestPitchMetres;
            MaxMps = Math.Max(SilentMps, waveMetres * meanHz);
            LikelyMps = Math.Max(
                LeastVisibleShare * SilentMps,
                TypicalPitchShare * longestPitchMetres * meanHz / TypicalHarmonic
            );
        }
    }

    private void LearnUsualPower(CoilWindow.Powers powers)
    {
        double learnt = usualPower is double usual
            ? usual * (powers.Total > usual ? PowerRise : PowerFall)
            : Math.Min(powers.Total, FirstPowerFactor * powers.Noise);

        // A signal without noise would start it at zero, from where no factor could raise it.
        usualPower = learnt > 0 ? learnt : null;

        // Noise has a high mean frequency too, and sets the usual power until fasteners have passed at speed.
        if (powers.Total > Math.Max(learnt / 2, NoiseFactor * powers.Noise))
        {
            cutOff.OnFastenersAtSpeed(window.Count);
        }
    }

    /// <summary>The power gain of a fourth-order Butterworth high-pass.</summary>
    private double PowerGain(double hz)
    {
        double ratio = highpassHz * highpassHz / (hz * hz);
        return 1 / (1 + (ratio * ratio * ratio * ratio));
    }
}
