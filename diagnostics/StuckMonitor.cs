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

    /// <summary>
    /// A slow sensor that rests on one value goes on to a neighbouring one. It does not leap by this many digits to
    /// the next rest, as a converter does that has stopped following its input.
    /// </summary>
    private const double LeapDigits = 16;

    private readonly Persistence persistence = new(raiseCycles: 1);
    private float? lastValue;
    private long run;

    /// <summary>The smallest step so far, which no digit is larger than.</summary>
    private double digit = double.MaxValue;

    /// <summary>Whether the present run began with a leap from another long one.</summary>
    private bool leaptFromRest;

    public bool Step(ReadOnlySpan<float> samples)
    {
        bool frozen = false;
        double longestRun = Math.Max(RunSamples, RunSeconds * sampleRateHz);
        foreach (float sample in samples)
        {
            if (lastValue is float last && sample != last)
            {
                double step = Math.Abs((double)sample - last);
                leaptFromRest = run >= RunSamples && step / LeapDigits > digit;
                digit = Math.Min(digit, step);
                run = 0;
            }

            run++;
            lastValue = sample;
            frozen |= run >= (leaptFromRest ? RunSamples : longestRun);
        }

        return persistence.Step(frozen);
    }
}
