namespace Odometry.ChannelA;

/// <summary>A track circuit beats into one coil only, and can steer a weak match. It shows in the ratio of the coils' powers.</summary>
internal sealed class CoilBalance
{
    /// <summary>The coils' gains are within a factor of two, and the ratio of their powers stays within a factor of 1.5 of the usual one.</summary>
    private const double GreatestRatio = 4,
        GreatestChange = 1.5;

    /// <summary>The usual ratio is the mean of the last 10 s under a lock, and is known after the first.</summary>
    private const int MemoryCycles = 200,
        LeastCycles = 20;

    private double usual;
    private int learnt;

    public bool OneIsLouder { get; private set; }

    public void Step(FadeDetector front, FadeDetector rear, bool locked)
    {
        // A turnout is loud in both coils, and not quite alike.
        double ratio = front.Loud && rear.Loud ? usual : Math.Log(front.Power / rear.Power);
        OneIsLouder =
            Math.Abs(ratio) > Math.Log(GreatestRatio)
            || (learnt >= LeastCycles && Math.Abs(ratio - usual) > Math.Log(GreatestChange));

        // A change of gain that outlasts any track circuit becomes the usual state, lock or no lock.
        if (double.IsFinite(ratio) && (locked || OneIsLouder))
        {
            learnt = Math.Min(learnt + (locked ? 1 : 0), MemoryCycles);
            usual += (ratio - usual) / (OneIsLouder ? 2 * MemoryCycles : learnt);
        }
    }
}
