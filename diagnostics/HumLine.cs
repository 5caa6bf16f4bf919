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

    /// <summary>
    /// A wrong clock moves a line by up to this share of its frequency, as far as the proof searches.
    /// </summary>
    private const double GreatestShift = 0.3;

    /// <summary>
    /// A line that has moved keeps its power, which over all bins of a Hann window is 1.5 times that of its own. A
    /// current that is switched off, as at a change of the traction system, has at most 0.9 left when it breaks off.
    /// </summary>
    private const double SwitchedOffShare = 1;

    private readonly float[] cosines;
    private readonly float[] sines;
    private readonly double turnPerSample;
    private Complex lastFront;
    private Complex lastRear;
    private double steadyMagnitude;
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
        steadyMagnitude = steadiness == Steadiness.Steady || !watched ? front.Magnitude : steadyMagnitude;
        bool broken = watched && departure > BrokenShare && alikeInBoth && noStronger;
        return broken && PowerNearby(frontWindow) > SwitchedOffShare * steadyMagnitude * steadyMagnitude;
    }

    /// <summary>The power of the bins to which a wrong clock may have moved the line.</summary>
    private double PowerNearby(float[] window)
    {
        double turnPerBin = 2 * Math.PI / window.Length;
        int reach = (int)Math.Ceiling(GreatestShift * turnPerSample / turnPerBin);
        float level = TensorPrimitives.Average<float>(window);
        double power = 0;
        for (int bin = -reach; bin <= reach; bin++)
        {
            var turn = Complex.FromPolarCoordinates(1, bin * turnPerBin);
            Complex phase = Complex.One;
            Complex sum = Complex.Zero;
            for (int i = 0; i < window.Length; i++)
            {
                sum += (window[i] - level) * new Complex(cosines[i], sines[i]) * phase;
                phase *= turn;
            }

            power += sum.Magnitude * sum.Magnitude;
        }

        return power;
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
