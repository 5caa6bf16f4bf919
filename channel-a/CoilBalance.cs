namespace Odometry.ChannelA;

/// <summary>
/// Detects a track circuit, which beats into one coil only and can steer a weak match. It shows in the ratio of the
/// coils' powers.
/// </summary>
internal sealed class CoilBalance
{
    /// <summary>The coils' gains are within a factor of two, so their powers are within a factor of four.</summary>
    private const double GreatestRatio = 4;

    /// <summary>On plain track the ratio stays within this factor of the usual one. An empirical limit.</summary>
    private const double GreatestChange = 1.5;

    /// <summary>The usual ratio is the mean of the last 10 s under a lock.</summary>
    private const int MemoryCycles = 200;

    /// <summary>It counts as known after the first second.</summary>
    private const int KnownAfterCycles = 20;

    /// <summary>
    /// An unusual ratio is learnt at half the rate, so that only what outlasts a track circuit becomes usual.
    /// </summary>
    private const int UnusualMemoryCycles = 2 * MemoryCycles;

    private double usualLogRatio;
    private int learntCycles;

    public bool OneIsLouder { get; private set; }

    public void Step(FadeDetector front, FadeDetector rear, bool locked)
    {
        // A turnout is loud in both coils, and not quite alike, so its ratio says nothing.
        bool inTurnout = front.Loud && rear.Loud;
        double logRatio = inTurnout ? usualLogRatio : Math.Log(front.Power / rear.Power);
        bool beyondAnyGain = Math.Abs(logRatio) > Math.Log(GreatestRatio);
        bool changed =
            learntCycles >= KnownAfterCycles && Math.Abs(logRatio - usualLogRatio) > Math.Log(GreatestChange);
        OneIsLouder = beyondAnyGain || changed;

        bool coilIsDead = !double.IsFinite(logRatio);
        if (coilIsDead)
        {
            return;
        }

        if (locked)
        {
            learntCycles = Math.Min(learntCycles + 1, MemoryCycles);
        }

        if (OneIsLouder)
        {
            // Also without a lock, since a lasting change of gain might otherwise keep the lock away for good.
            usualLogRatio += (logRatio - usualLogRatio) / UnusualMemoryCycles;
        }
        else if (locked)
        {
            usualLogRatio += (logRatio - usualLogRatio) / learntCycles;
        }
    }
}
