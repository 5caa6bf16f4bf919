namespace Odometry.ChannelB.Magnetic;

/// <summary>The smooth field of both magnetometers, one value a cycle. With one sensor usable, it stands in for the other too.</summary>
internal sealed class FieldLog
{
    public const int Capacity = 128;

    private readonly (double Front, double Rear)[] levels = new (double, double)[Capacity];
    private long written;

    /// <summary>How many cycles can be read.</summary>
    public int Count { get; private set; }

    /// <summary>The standard deviation of the noise in a value.</summary>
    public double Noise { get; private set; }

    /// <summary>Whether the values come from two sensors.</summary>
    public bool Paired { get; private set; }

    /// <summary>The values so many cycles ago.</summary>
    public (double Front, double Rear) this[int age] => levels[(written - 1 - age) & (Capacity - 1)];

    public void Add(Magnetometer front, Magnetometer rear)
    {
        bool paired = front.HasLevel && rear.HasLevel;
        (Count, Paired) = (paired == Paired && (front.HasLevel || rear.HasLevel) ? Count : 0, paired);
        if (front.HasLevel || rear.HasLevel)
        {
            (Magnetometer one, Magnetometer other) = (front.HasLevel ? front : rear, rear.HasLevel ? rear : front);
            Add(one.Level, other.Level, Math.Max(one.LevelNoise, other.LevelNoise));
        }
    }

    private void Add(double front, double rear, double noise)
    {
        levels[written++ & (Capacity - 1)] = (front, rear);
        (Count, Noise) = (Math.Min(Count + 1, Capacity), noise);
    }
}
