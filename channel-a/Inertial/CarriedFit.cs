using Odometry.Contracts;

namespace Odometry.ChannelA.Inertial;

/// <summary>The present speed from the transits and the accelerometer.</summary>
/// <param name="BoundsMps">Its bounds, whose middle is the estimate.</param>
/// <param name="DifferenceMps">How much higher it can be with the other accelerometer, given that one's scale.</param>
/// <param name="OffsetMps2">What the accelerometer reads at a steady speed.</param>
internal readonly record struct CarriedSpeed(Interval BoundsMps, double DifferenceMps, Interval OffsetMps2)
{
    /// <summary>The part of the speed that the accelerometer has added.</summary>
    public double GainedMps { get; init; }
}

/// <summary>How far the newest transits lie from where the accelerometer has carried the older ones.</summary>
/// <param name="OwnMps">With this channel's accelerometer.</param>
/// <param name="OtherMps">With the other channel's.</param>
/// <param name="AllowedMps">The most that healthy sensors give.</param>
internal readonly record struct Residual(double OwnMps, double OtherMps, double AllowedMps);

/// <summary>
/// Fits lines to the carried transits. Short ones suffer from noise and long ones from the gradient, so each question
/// is answered by the length with the least error. That error does not depend on the transits' noise, and so the
/// choice takes nothing from the odds. "With an accelerometer" in docs/bounds.md derives the terms.
/// </summary>
internal sealed class CarriedFit(EddySettings eddy, InertialSettings settings)
{
    /// <summary>A residual only widens the bounds, so it needs fewer standard deviations than they do.</summary>
    private const double ResidualSigmas = 4;

    /// <summary>Transits this close in time give no slope.</summary>
    private const double LeastSpreadSeconds = 0.01;

    /// <summary>From this spread on, the offset that a slope gives is older than that of the last second.</summary>
    private const double LeastAccelerationSpreadSeconds = 0.5;

    /// <summary>Each length tried has this share more transits. The error is flat around its least.</summary>
    private const double LengthStep = 0.15;

    private readonly double scaleTolerance = settings.ScaleTolerancePercent / 100;

    /// <summary>The present speed; null unless two transits differ in age.</summary>
    public CarriedSpeed? Speed(ReadOnlySpan<CarriedTransit> transits)
    {
        CarriedSpeed? best = null;
        for (var lines = new Lines(transits, LeastSpreadSeconds); lines.MoveNext(); )
        {
            CarriedTransit now = lines.Current.At(0);
            double error = PairError(now.Value, now.Variance) + InertialError(now.Value, settings.MaxSwayMps);
            if (best is null || 2 * error < best.Value.BoundsMps.Width)
            {
                Carried slope = lines.Current.Slope;
                double offsetError = PairError(slope, lines.Current.SlopeVariance) + InertialError(slope, 0);
                best = new CarriedSpeed(
                    Interval.Around(now.Value.SpeedMps, error),
                    now.Value.DifferenceMps / (1 - scaleTolerance),
                    Interval.Around(slope.SpeedMps, offsetError)
                )
                {
                    GainedMps = now.Value.GainedMps,
                };
            }
            else if (2 * Math.Abs(now.Value.BendMps) > best.Value.BoundsMps.Width)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The speed gained in the last second: the accelerometer's integral over it, less the offset.</summary>
    public Interval? MeanAcceleration(ReadOnlySpan<CarriedTransit> transits, Carried lastSecond)
    {
        Interval? best = null;
        for (var lines = new Lines(transits, LeastAccelerationSpreadSeconds); lines.MoveNext(); )
        {
            Carried gained = lastSecond - lines.Current.Slope;

            // The body may have swayed one way a second ago, and the other way now.
            double error =
                PairError(gained, lines.Current.SlopeVariance) + InertialError(gained, 2 * settings.MaxSwayMps);
            if (best is null || 2 * error < best.Value.Width)
            {
                best = Interval.Around(gained.SpeedMps, error);
            }
            else if (2 * Math.Abs(gained.BendMps) > best.Value.Width)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>Holds the mean of some transits against the line through older ones; null if there is none.</summary>
    public Residual? Compare(ReadOnlySpan<CarriedTransit> newer, ReadOnlySpan<CarriedTransit> older)
    {
        CarriedLine sum = default;
        foreach (CarriedTransit transit in newer)
        {
            sum.Add(transit);
        }

        CarriedTransit mean = sum.Mean;
        Residual? best = null;
        for (var lines = new Lines(older, LeastSpreadSeconds); lines.MoveNext(); )
        {
            CarriedTransit expected = lines.Current.At(mean.AgeSeconds);
            Carried apart = mean.Value - expected.Value;

            // An error of the spacing is the same in both, and drops out.
            double allowed =
                (ResidualSigmas * Math.Sqrt(mean.Variance + expected.Variance))
                + mean.Value.BiasMps
                + expected.Value.BiasMps
                + InertialError(apart, settings.MaxSwayMps);
            if (best is null || allowed < best.Value.AllowedMps)
            {
                best = new Residual(apart.SpeedMps, apart.SpeedMps + apart.DifferenceMps, allowed);
            }
            else if (Math.Abs(apart.BendMps) > best.Value.AllowedMps)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>What the coils add: noise, spacing and bias.</summary>
    private double PairError(in Carried fitted, double variance) =>
        (TransitFit.Sigmas * Math.Sqrt(variance))
        + (Math.Abs(fitted.MeasuredMps) * eddy.SpacingTolerancePercent / 100)
        + Math.Abs(fitted.BiasMps);

    /// <summary>What the accelerometer adds: scale, gradient with drift, and sway.</summary>
    private double InertialError(in Carried fitted, double swayMps) =>
        ((scaleTolerance * Math.Abs(fitted.GainedMps)) + Math.Abs(fitted.BendMps) + swayMps) / (1 - scaleTolerance);

    /// <summary>The lines through the newest transits, from the shortest that has the given spread upwards.</summary>
    private ref struct Lines(ReadOnlySpan<CarriedTransit> transits, double leastSpreadSeconds)
    {
        public CarriedLine Current;
        private readonly ReadOnlySpan<CarriedTransit> transits = transits;
        private int count;

        public bool MoveNext()
        {
            while (count < transits.Length)
            {
                int next = Math.Min(transits.Length, count + 1 + (int)(LengthStep * count));
                for (; count < next; count++)
                {
                    Current.Add(transits[count]);
                }

                if (Current.SpreadSeconds >= leastSpreadSeconds)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
