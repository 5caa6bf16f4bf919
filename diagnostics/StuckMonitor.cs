namespace Odometry.Diagnostics;

/// <summary>
/// A live sensor's noise moves the last digit all the time, so a long run of one value is a frozen one. Raised within
/// 0.1 s at 2 kHz and above.
/// </summary>
internal sealed class StuckMonitor
{
    /// <summary>Noise of half a digit repeats a value this often once in 10^16 tries.</summary>
    private const int RunSamples = 100;

    private readonly Persistence persistence = new(raiseCycles: 1);
    private float? lastValue;
    private long run;

    public bool Step(ReadOnlySpan<float> samples)
    {
        int lastOther = samples.LastIndexOfAnyExcept(samples[^1]);
        bool runContinues = lastOther < 0 && samples[^1] == lastValue;
        run = runContinues ? run + samples.Length : samples.Length - 1 - lastOther;
        lastValue = samples[^1];
        return persistence.Step(run >= RunSamples);
    }
}
