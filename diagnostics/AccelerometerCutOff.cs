using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// An accelerometer whose noise and vibration end from one cycle to the next. A healthy one falls quiet too, but
/// gradually, as the vehicle slows. This needs no second accelerometer.
/// </summary>
internal sealed class AccelerometerCutOff
{
    /// <summary>The signal must have been there for a second, which the ringing of an impact is not.</summary>
    private const int SteadyCycles = 20;

    /// <summary>
    /// Noise and vibration turn at least so often in a cycle. A line between two slow samples does not.
    /// </summary>
    private const int LeastTurns = 4;

    /// <summary>Vibration follows the speed, and does not fall to a sixth of a second's least within 0.1 s.</summary>
    private const double CutOffFactor = 6;

    /// <summary>Half of that, so that the scatter of what is left does not pass for the signal's return.</summary>
    private const double ReturnFactor = 3;

    /// <summary>The span of each cycle, oldest first; 0 for one without noise or vibration.</summary>
    private readonly double[] spansMps2 = new double[SteadyCycles + 1];

    /// <summary>The span before the signal was cut off; null while it is there.</summary>
    private double? lostSpanMps2;

    /// <summary>True from the first whole cycle without the signal until it returns.</summary>
    public bool Step(AccelerometerView view, bool moving)
    {
        // The newest cycle is left out: it may hold the moment of the failure.
        double steadyMps2 = TensorPrimitives.Min<double>(spansMps2.AsSpan(0, SteadyCycles));
        spansMps2.AsSpan(1).CopyTo(spansMps2);
        spansMps2[^1] = view.Turns >= LeastTurns && view.IsFinelyResolved ? view.Span : 0;

        // At a standstill a machine on board may be switched off, but that leaves the sensor's own noise.
        bool mustGoOn = moving || view.Span == 0;
        if (lostSpanMps2 is null && mustGoOn && CutOffFactor * view.Span < steadyMps2)
        {
            lostSpanMps2 = steadyMps2;
        }
        else if (ReturnFactor * view.Span > lostSpanMps2)
        {
            lostSpanMps2 = null;
        }

        return lostSpanMps2 is not null;
    }
}
