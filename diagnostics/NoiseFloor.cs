namespace Odometry.Diagnostics;

/// <summary>
/// A sensor's usual noise: the mean of its first half second, then following a slow change over a minute.
/// </summary>
internal sealed class NoiseFloor
{
    public const int LearningCycles = 10;
    private const int FollowingCycles = 1200;

    /// <summary>Noise that has changed by this factor is a failure, not ageing.</summary>
    public const double FailureFactor = 3;

    private double level;
    private int learntCycles;

    /// <summary>The present noise over the usual one; 1 until that is known.</summary>
    public double Ratio { get; private set; } = 1;

    public void Update(SignalView view)
    {
        bool learning = learntCycles < LearningCycles;
        Ratio = learning ? 1 : view.Noise / level;
        bool healthy = Ratio is > 1 / FailureFactor and < FailureFactor;
        if (!view.NoiseIsWhite || !healthy)
        {
            return;
        }

        if (learning)
        {
            learntCycles++;
        }

        level += (view.Noise - level) / (learning ? learntCycles : FollowingCycles);
    }
}
