using Odometry.Contracts;

namespace Odometry.ChannelA.Inertial;

/// <summary>The latest transits, each carried to the present by the accelerometer.</summary>
internal sealed class CarriedTransits(Accelerometer accelerometer, EddySettings eddy, InertialSettings settings)
{
    /// <summary>At least 12 s of them. Even on a main line, the gradient's term ends a fit before that.</summary>
    private const int Capacity = 256;

    /// <summary>The sway at the transits' times averages out like noise, whose peaks are the sway's limit.</summary>
    private const double SwayPeakSigmas = 4.5;

    /// <summary>
    /// The sway keeps its sign for about this long, so shorter transits share it and longer ones average it.
    /// </summary>
    private const double SwayHoldsSeconds = 0.25;

    private readonly CarriedTransit[] transits = new CarriedTransit[Capacity];
    private int count;

    public ReadOnlySpan<CarriedTransit> NewestFirst => transits.AsSpan(0, count);

    public void Clear() => count = 0;

    /// <summary>Carries each transit over the accelerometer's latest cycle.</summary>
    public void Advance()
    {
        Increment increment = accelerometer.Latest;
        foreach (ref CarriedTransit transit in transits.AsSpan(0, count))
        {
            transit = new CarriedTransit(
                transit.AgeSeconds + CycleSamples.CycleSeconds,
                transit.Variance,
                increment.Carry(transit.Value, transit.AgeSeconds, CycleSamples.CycleSeconds)
            );
        }
    }

    /// <summary>Adds a transit, unless it shares rail with an earlier one or the integral does not reach it.</summary>
    public void Add(Transit transit, double now)
    {
        double age = Math.Max(0, now - transit.AtSeconds);

        // Two points, one standard deviation to either side, have the mean and the variance of the transit's time.
        double spread = Math.Min(age, Math.Sqrt(transit.SpreadSeconds2));
        bool repeatsRail = !transit.AdjoinsPrevious && count > 0 && now - transit.FromSeconds > transits[0].AgeSeconds;
        if (repeatsRail || age + spread > accelerometer.KnownSeconds)
        {
            return;
        }

        Carried mean = 0.5 * (accelerometer.Since(age - spread) + accelerometer.Since(age + spread));

        // The transit's weight in time is known only roughly, so what the averaging changes also counts as a bias.
        double blurMps = Math.Abs(mean.GainedMps - accelerometer.Since(age).GainedMps);
        double spacingMps = Math.Abs(transit.SpeedMps) * eddy.SpacingTolerancePercent / 100;
        Carried value = mean with
        {
            MeasuredMps = transit.SpeedMps,
            BiasMps = Math.Max(0, transit.BiasMps - spacingMps) + blurMps,
        };

        count = Math.Min(count + 1, Capacity);
        transits.AsSpan(0, count - 1).CopyTo(transits.AsSpan(1));
        transits[0] = new CarriedTransit(age, transit.Variance + SwayVariance(transit), value);
    }

    private double SwayVariance(Transit transit)
    {
        double seconds = Math.Max(transit.ToSeconds - transit.FromSeconds, CycleSamples.CycleSeconds / 2);
        return Math.Pow(settings.MaxSwayMps / SwayPeakSigmas, 2) * SwayHoldsSeconds / seconds;
    }
}
