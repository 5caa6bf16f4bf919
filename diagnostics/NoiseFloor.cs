namespace Odometry.Diagnostics;

/// <summary>A sensor's usual noise: the mean of its first half second, then following a slow change over a minute.</summary>
internal sealed class NoiseFloor
{
    public const int LearningCycles = 10,
        FollowingCycles = 1200;

    /// <summary>Noise that has changed by this factor is a failure, not ageing.</summary>
    public const double FailureFactor = 3;

    private double level;
    private int learnt;

    /// <summary>The present noise over the usual one; 1 until that is known.</summary>
    public double Ratio { get; private set; } = 1;

    public void Update(SignalView view)
    {
        Ratio = learnt < LearningCycles ? 1 : view.Noise / level;
        if (view.NoiseIsWhite && Ratio is > 1 / FailureFactor and < FailureFactor)
        {
            learnt++;
            level += (view.Noise - level) / (learnt <= LearningCycles ? learnt : FollowingCycles);
            learnt = Math.Min(learnt, LearningCycles);
        }
    }
}
