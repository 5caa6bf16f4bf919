namespace Odometry.ChannelA.Inertial;

/// <summary>
/// A speed of some time ago, with all that has happened since. Every member is a speed. A fit treats them all alike,
/// so each error term comes out with exactly the weights that the speed has had.
/// </summary>
/// <param name="MeasuredMps">The speed that the coils gave.</param>
/// <param name="GainedMps">The accelerometer's integral since then, with its unknown offset.</param>
/// <param name="DifferenceMps">How much more the other channel's accelerometer has gained.</param>
/// <param name="BendMps">The most that a change of gradient and offset can have added to the integral.</param>
/// <param name="BiasMps">A bound on the measurement's error that does not average out, apart from the spacing.</param>
internal readonly record struct Carried(
    double MeasuredMps,
    double GainedMps,
    double DifferenceMps,
    double BendMps,
    double BiasMps
)
{
    /// <summary>The present speed, but for the offset times the age.</summary>
    public double SpeedMps => MeasuredMps + GainedMps;

    public static Carried operator +(in Carried a, in Carried b) =>
        new(
            a.MeasuredMps + b.MeasuredMps,
            a.GainedMps + b.GainedMps,
            a.DifferenceMps + b.DifferenceMps,
            a.BendMps + b.BendMps,
            a.BiasMps + b.BiasMps
        );

    public static Carried operator *(double factor, in Carried a) =>
        new(
            factor * a.MeasuredMps,
            factor * a.GainedMps,
            factor * a.DifferenceMps,
            factor * a.BendMps,
            factor * a.BiasMps
        );

    public static Carried operator -(in Carried a, in Carried b) => a + (-1 * b);
}

/// <summary>One transit, or the weighted mean of several, carried to the present.</summary>
/// <param name="AgeSeconds">How long ago its speed held.</param>
/// <param name="Variance">The variance of its random error, with that of the body's sway.</param>
/// <param name="Value">The speed and its history.</param>
internal readonly record struct CarriedTransit(double AgeSeconds, double Variance, Carried Value);
