using System.Numerics;
using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// Follows the amplitude and phase of one line of the hum in both magnetometers, for <see cref="HumWatch"/>.
/// </summary>
internal sealed class HumLine
{
    /// <summary>
    /// A line is as predicted if it is within this share of where the last cycle puts it. The value is empirical.
    /// </summary>
    private const double PredictedShare = 0.2;

    /// <summary>A line must be as predicted for a second before its breaking off means anything.</summary>
    private const int SettlingCycles = 20;

    /// <summary>A clock that is 3 % off moves the third harmonic by more than this share in its second cycle.</summary>
    private const double BrokenShare = 0.45;

    /// <summary>
    /// The clock moves both sensors alike and the track does not. Alike is an empirical limit: their changes differ by
    /// less than the change itself divided by this.
    /// </summary>
    private const double AlikeFactor = 3;

    /// <summary>
    /// The clock makes no line stronger, and the track may. The tenth is an empirical margin for noise.
    /// </summary>
    private const double GreatestGrowth = 1.1;

    private readonly float[] cosines;
    private readonly float[] sines;
    private readonly double turnPerSample;
    private Complex lastFront;
    private Complex lastRear;
    private Steadiness steadiness = Steadiness.Settling;
    private int settledCycles;

    public HumLine(double hertz, double sampleRateHz, int count)
    {
        turnPerSample = 2 * Math.PI * hertz / sampleRateHz;
        double Hann(int i) => Math.Pow(Math.Sin(Math.PI * (i + 0.5) / count), 2);
        cosines = [.. Enumerable.Range(0, count).Select(i => (float)(Hann(i) * Math.Cos(turnPerSample * i)))];
        sines = [.. Enumerable.Range(0, count).Select(i => (float)(-Hann(i) * Math.Sin(turnPerSample * i)))];
    }

    private enum Steadiness
    {
        /// <summary>Not yet as predicted for a second, so it cannot break off.</summary>
        Settling,

        /// <summary>It can break off, and one more miss sends it back to settling.</summary>
        Marginal,

        /// <summary>It can break off, and may miss once while a change enters the window.</summary>
        Steady,
    }

    /// <summary>
    /// Takes in both windows, which have moved on by some samples. True if the line has just broken off.
    /// </summary>
    public bool Step(float[] frontWindow, float[] rearWindow, int newSamples, bool usable)
    {
        Complex front = Amplitude(frontWindow);
        Complex rear = Amplitude(rearWindow);
        var turn = Complex.FromPolarCoordinates(1, turnPerSample * newSamples);

        // Each is 1 for a line that is as predicted. Without a line to divide by, every comparison below is false.
        Complex frontChange = front / (lastFront * turn);
        Complex rearChange = rear / (lastRear * turn);
        lastFront = front;
        lastRear = rear;
        double departure = Math.Max((frontChange - 1).Magnitude, (rearChange - 1).Magnitude);

        bool watched = usable && steadiness != Steadiness.Settling;
        bool alikeInBoth = (frontChange - rearChange).Magnitude < departure / AlikeFactor;
        bool noStronger = frontChange.Magnitude < GreatestGrowth;
        Advance(usable, asPredicted: departure < PredictedShare);
        return watched && departure > BrokenShare && alikeInBoth && noStronger;
    }

    /// <summary>Every transition of <see cref="Steadiness"/>.</summary>
    private void Advance(bool usable, bool asPredicted)
    {
        bool settles = steadiness == Steadiness.Settling && usable && asPredicted;
        settledCycles = settles ? settledCycles + 1 : 0;
        steadiness = steadiness switch
        {
            _ when !usable => Steadiness.Settling,
            Steadiness.Settling => settledCycles >= SettlingCycles ? Steadiness.Marginal : Steadiness.Settling,
            Steadiness.Marginal => asPredicted ? Steadiness.Steady : Steadiness.Settling,
            _ => asPredicted ? Steadiness.Steady : Steadiness.Marginal,
        };
    }

    private Complex Amplitude(float[] window) =>
        new(TensorPrimitives.Dot<float>(window, cosines), TensorPrimitives.Dot<float>(window, sines));
}
