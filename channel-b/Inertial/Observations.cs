using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>A speed that the magnetometers have shown: a passage, or a moment of a standstill.</summary>
/// <param name="Seconds">When it held.</param>
/// <param name="SpeedMps">The signed speed.</param>
/// <param name="Variance">The variance of its random error, with that of the body's sway.</param>
/// <param name="SystematicMps">The most that hum and blur can add. Spacing and tilt have terms of their own.</param>
/// <param name="BlurGainMps">How far the mean speed over its time lay above the speed of its moment.</param>
/// <param name="Standing">Whether it comes from a standstill.</param>
internal readonly record struct Observation(
    double Seconds,
    double SpeedMps,
    double Variance,
    double SystematicMps,
    double BlurGainMps,
    bool Standing
)
{
    /// <summary>The bound on an error that it shares with its neighbours: the tilt's, less its random part.</summary>
    public double SharedMps { get; init; }

    /// <summary>
    /// The standard deviation of a random error that it shares with its neighbours: the learnt tilt's.
    /// </summary>
    public double SharedSigmaMps { get; init; }

    /// <summary>One over the variance.</summary>
    public double Precision { get; } = 1 / Variance;

    /// <summary>How long ago it held, in the present cycle.</summary>
    public double AgeSeconds { get; init; }

    /// <summary>What the accelerometer has shown since, in the present cycle.</summary>
    public Elapsed Since { get; init; }
}

/// <summary>The observations that the accelerometer's record reaches back to.</summary>
internal sealed class Observations(InertialRecord record, MagneticSettings magnetic, InertialSettings settings)
{
    /// <summary>Half a period of a quick sway. Observations within such a time share their sway, and
    /// a longer one averages it.</summary>
    public const double SwaySeconds = 0.25;

    /// <summary>A body does not sway on its bogies more slowly than this.</summary>
    private const double SlowestSwayHz = 0.5;

    /// <summary>Twelve seconds of passages at speed, and more than the record holds of a standstill.</summary>
    private const int Kept = 240;

    private readonly Observation[] observations = new Observation[Kept];

    /// <summary>The sway has no mean, so in past observations it is noise. Its limit is that noise's peak.</summary>
    private readonly double swayVariance = Math.Pow(settings.MaxSwayMps / Bounds.SpeedFit.Confidence, 2);
    private int count;

    /// <summary>Newest first.</summary>
    public ReadOnlySpan<Observation> All => observations.AsSpan(0, count);

    /// <summary>Those of the latest standstill alone.</summary>
    public ReadOnlySpan<Observation> OfLastStandstill
    {
        get
        {
            int first = 0;
            while (first < count && !observations[first].Standing)
            {
                first++;
            }

            int end = first;
            while (end < count && observations[end].Standing)
            {
                end++;
            }

            return All[first..end];
        }
    }

    /// <summary>Brings each one up to the present, and drops those that have left the record.</summary>
    public void Update(double nowSeconds)
    {
        for (int i = 0; i < count; i++)
        {
            if (AtPresent(observations[i], nowSeconds) is not Observation updated)
            {
                count = i;
                return;
            }

            observations[i] = updated;
        }
    }

    /// <summary>A passage as an observation; null if the record does not reach back to it.</summary>
    public Observation? From(Passage passage, double nowSeconds)
    {
        // Simpson's rule over an even weight that has the passage's blur.
        double age = nowSeconds - passage.Seconds;
        double halfSeconds = Math.Min(Math.Sqrt(3 * passage.BlurSeconds2), age);
        if (age < 0 || age + halfSeconds >= record.Seconds)
        {
            return null;
        }

        double ends = record.Over(age - halfSeconds).GainMps + record.Over(age + halfSeconds).GainMps;
        double blurGainMps = ((2 * record.Over(age).GainMps) - ends) / 6;
        double spacingMps = magnetic.SpacingTolerancePercent / 100 * Math.Abs(passage.SpeedMps);
        double seconds = Math.Max(passage.EndSeconds - passage.StartSeconds, CycleSamples.CycleSeconds / 2);

        // A mean over a time D keeps at most 2 / (ω D) of a wave's amplitude.
        double swayGain = Math.Min(1, 2 / (2 * Math.PI * SlowestSwayHz * Math.Sqrt(12 * passage.BlurSeconds2)));
        var observation = new Observation(
            passage.Seconds,
            passage.SpeedMps,
            Math.Pow(passage.SigmaInMeanMps, 2) + (swayVariance * swayGain * swayGain * SwaySeconds / seconds),
            Math.Max(0, passage.SystematicMps - spacingMps - passage.TiltMps) + Math.Abs(blurGainMps),
            blurGainMps,
            Standing: false
        )
        {
            SharedMps = passage.TiltMps - passage.TiltBoundMps,
            SharedSigmaMps = passage.TiltSigmaMps,
        };
        return AtPresent(observation, nowSeconds);
    }

    /// <summary>Adds a passage, unless it is no newer than the newest observation, as after a new lock.</summary>
    public void Add(Passage passage, double nowSeconds)
    {
        Insert(From(passage, nowSeconds));
        double errorMps = (Bounds.SpeedFit.Confidence * passage.SigmaMps) + passage.SystematicMps;
        double fastestMps = Math.Abs(passage.SpeedMps) + errorMps;
        record.LimitSpeed(nowSeconds - passage.EndSeconds, nowSeconds - passage.StartSeconds, fastestMps);
    }

    /// <summary>Adds a standstill of the length <see cref="SwaySeconds"/> that ended so long ago.</summary>
    public void AddStandstill(double ageSeconds, double sigmaMps, double nowSeconds)
    {
        record.LimitSpeed(ageSeconds, ageSeconds + SwaySeconds, 0);
        double seconds = nowSeconds - ageSeconds - (SwaySeconds / 2);
        var observation = new Observation(seconds, 0, (sigmaMps * sigmaMps) + swayVariance, 0, 0, Standing: true);
        Insert(AtPresent(observation, nowSeconds));
    }

    /// <summary>Drops the newest observations, until so many are left.</summary>
    public void KeepOldest(int kept)
    {
        Array.Copy(observations, count - kept, observations, 0, kept);
        count = kept;
    }

    private void Insert(Observation? observation)
    {
        if (observation is Observation fresh && (count == 0 || fresh.Seconds > observations[0].Seconds))
        {
            Array.Copy(observations, 0, observations, 1, Math.Min(count, Kept - 1));
            observations[0] = fresh;
            count = Math.Min(count + 1, Kept);
        }
    }

    private Observation? AtPresent(Observation observation, double nowSeconds)
    {
        double age = nowSeconds - observation.Seconds;
        return age < record.Seconds ? observation with { AgeSeconds = age, Since = record.Over(age) } : null;
    }
}
