using Odometry.Contracts;

namespace Odometry.Localisation.Odometers;

internal enum WheelState
{
    /// <summary>There are no pulses, or no valid speed to hold them against.</summary>
    Unknown,
    Rolling,

    /// <summary>The wheel turns faster than the vehicle moves.</summary>
    Slip,
    Slide,

    /// <summary>It rolls, with a circumference that differs from the configured one by more than a per cent.</summary>
    Worn,
}

/// <summary>Holds the wheel against the channels over each half second. The wheel never changes their result.</summary>
internal sealed class WheelMonitor(double metresPerPulse)
{
    private const int SpanCycles = 10;

    /// <summary>Wear is reported after so much rolling, and followed over ten times that.</summary>
    private const double LeastMetres = 200;

    /// <summary>The estimate is good to about this over half a second. A diagnosis needs no safe bound.</summary>
    private const double ToleranceShare = 0.04;
    private const double ToleranceMetres = 0.2;

    /// <summary>A circumference that is off by more than this share is reported as wear.</summary>
    private const double WornShare = 0.01;

    private readonly Queue<(double Pulses, double Metres)> recent = new();
    private double wheelMetres;
    private double trueMetres;

    /// <summary>The wheel's distance over the true one; above 1 for a worn wheel.</summary>
    public double Scale => trueMetres < LeastMetres / 4 ? 1 : wheelMetres / trueMetres;

    public WheelState Step(double? count, OdometryReport report)
    {
        if (count is not double pulses || !report.Valid)
        {
            recent.Clear();
            return WheelState.Unknown;
        }

        recent.Enqueue((pulses, report.Distance.EstimateMetres));
        if (recent.Count <= SpanCycles)
        {
            return WheelState.Unknown;
        }

        (double pulsesBefore, double metresBefore) = recent.Dequeue();
        double wheel = Math.Abs(pulses - pulsesBefore) * metresPerPulse;
        double distance = Math.Abs(report.Distance.EstimateMetres - metresBefore);

        // Below a lock the channels only bound the speed.
        double tolerance =
            (ToleranceShare * distance)
            + ToleranceMetres
            + (report.Direction == 0 ? report.Speed.BoundsMps.Width * SpanCycles * CycleSamples.CycleSeconds : 0);
        if (Math.Abs((wheel / Scale) - distance) > tolerance)
        {
            return wheel / Scale > distance ? WheelState.Slip : WheelState.Slide;
        }

        double keep = Math.Min(1, 10 * LeastMetres / (trueMetres + double.Epsilon));
        double share = report.Direction == 0 ? 0 : 1.0 / SpanCycles;
        wheelMetres = (keep * wheelMetres) + (share * wheel);
        trueMetres = (keep * trueMetres) + (share * distance);
        return trueMetres > LeastMetres && Math.Abs(Scale - 1) > WornShare ? WheelState.Worn : WheelState.Rolling;
    }
}
