namespace Odometry.ChannelA;

/// <summary>The least correlation coefficient for each use of a match.</summary>
internal static class CorrelationLimits
{
    /// <summary>Below this a result is useless (Geistler 2.3).</summary>
    public const double Usable = 0.5;

    /// <summary>Below this a result is unreliable (Geistler 2.3), and a running lock does not use it.</summary>
    public const double Tracking = 0.7;

    /// <summary>
    /// A new lock is the best of many trials, so it must be better. An empirical margin against chance.
    /// </summary>
    public const double NewLock = 0.85;

    /// <summary>
    /// A tone fits many speeds, so a match that may hold one must be better still. An empirical margin.
    /// </summary>
    public const double BesideTone = 0.95;
}
