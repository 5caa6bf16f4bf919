namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>A mean that forgets old values exponentially. It needs no starting value.</summary>
internal struct FadingMean
{
    private double weight;

    public double Value { get; private set; }

    public readonly bool IsEmpty => weight == 0;

    /// <summary>Adds a value that held over a length. The memory has the same unit.</summary>
    public void Add(double value, double length, double memory)
    {
        double own = 1 - Math.Exp(-length / memory);
        weight += own * (1 - weight);
        Value += own > 0 ? own / weight * (value - Value) : 0;
    }
}
