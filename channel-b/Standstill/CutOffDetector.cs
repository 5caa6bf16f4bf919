namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Tells a coil that has been cut off from one that has faded in a stop. Not even an emergency stop silences a coil
/// within one window of a strong signal, or within 0.9 s of passing fasteners at speed. Times are counted in the
/// blocks of <see cref="CoilWindow"/>, 25 ms each.
/// </summary>
internal sealed class CutOffDetector
{
    /// <summary>A window must pass before silence shows, and it is examined once a cycle.</summary>
    private const int FadingBlocks = CoilWindow.Blocks + CoilWindow.BlocksPerCycle;
    private const int StoppingBlocks = 36;

    /// <summary>The verdict holds for 0.4 s, which gives the signal monitors time to mark the coil unusable.</summary>
    private const int HoldBlocks = 16;

    private long? lastStrongBlock;
    private long? lastFastBlock;
    private long holdUntilBlock;

    public bool IsCutOff(long block) => block < holdUntilBlock;

    public void OnStrongSignal(long block) => lastStrongBlock = block;

    public void OnFastenersAtSpeed(long block) => lastFastBlock = block;

    public void OnSilence(long block)
    {
        bool fadedTooQuickly = lastStrongBlock is long strong && block - strong <= FadingBlocks;
        bool stoppedTooQuickly = lastFastBlock is long fast && block - fast <= StoppingBlocks;
        if (fadedTooQuickly || stoppedTooQuickly)
        {
            holdUntilBlock = block + HoldBlocks;
        }
    }
}
