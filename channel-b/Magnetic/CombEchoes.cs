namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// The comb shows each piece of the field, with its noise, once at each of its taps. These echoes bring no new
/// information, and make the errors of neighbouring passages alike. docs/core/noise.md derives the factor.
/// </summary>
/// <param name="firstSeconds">The period that the comb's first difference cancels.</param>
/// <param name="secondSeconds">That of its second difference.</param>
internal sealed class CombEchoes(double firstSeconds, double secondSeconds)
{
    /// <summary>The autocorrelation of the taps, which are 1, -2, 1 for one period and 1, -1, -1, 1 for two.</summary>
    private readonly (double Seconds, double Correlation)[] echoes =
        firstSeconds == secondSeconds
            ? [(firstSeconds, -4.0 / 6), (2 * firstSeconds, 1.0 / 6)]
            :
            [
                (firstSeconds, -2.0 / 4),
                (secondSeconds, -2.0 / 4),
                (Math.Abs(firstSeconds - secondSeconds), 1.0 / 4),
                (firstSeconds + secondSeconds, 1.0 / 4),
            ];

    /// <summary>The factor by which the echoes raise the variance of a mean over many passages.</summary>
    /// <param name="countedSeconds">
    /// The lag up to which the caller has measured the redundancy itself. An echo is about as wide as that, so one at
    /// exactly this lag is half counted already.
    /// </param>
    public double Redundancy(double countedSeconds)
    {
        double factor = 1;
        foreach ((double seconds, double correlation) in echoes)
        {
            double uncounted = Math.Clamp((seconds / countedSeconds) - 0.5, 0, 1);
            factor += 2 * correlation * correlation * uncounted;
        }

        return factor;
    }
}
