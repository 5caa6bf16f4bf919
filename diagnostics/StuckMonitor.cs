namespace Odometry.Diagnostics;

/// <summary>
/// A live sensor's noise moves the last digit all the time, so a long run of one value is a frozen one. Raised within
/// 0.15 s at 1 kHz and above.
/// </summary>
internal sealed class StuckMonitor(double sampleRateHz)
{
    /// <summary>Noise of half a digit repeats a value this often once in 10^16 tries.</summary>
    private const int RunSamples = 100;

    /// <summary>
    /// Faster samples of a 300 Hz sensor are not new tries. This time holds 60, which a digit of noise never repeats.
    /// </summary>
    private const double RunSeconds = 0.1;

    private readonly Persistence persistence = new(raiseCycles: 1);
    private float? lastValue;
    private long run;

    public bool Step(ReadOnlySpan<float> samples)
    {
        int lastOther = samples.LastIndexOfAnyExcept(samples[^1]);
        bool runContinues = lastOther < 0 && samples[^1] == lastValue;
        run = runContinues ? run + samples.Length : samples.Length - 1 - lastOther;
        lastValue = samples[^1];
        return persistence.Step(run >= Math.Max(RunSamples, RunSeconds * sampleRateHz));
    }
}
