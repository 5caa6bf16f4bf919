using Odometry.ChannelB.Magnetic;

namespace Odometry.ChannelB.Standstill;

/// <summary>The smooth field at the front and at the rear magnetometer.</summary>
internal readonly record struct FieldLevel(double Front, double Rear)
{
    public FieldLevel Minus(FieldLevel other) => new(Front - other.Front, Rear - other.Rear);
}

/// <summary>
/// The smooth field, one level a cycle. With one magnetometer usable, it stands in for the other too.
/// </summary>
internal sealed class FieldHistory(Magnetometer front, Magnetometer rear)
{
    /// <summary>6.4 s. A power of two, for the ring.</summary>
    public const int Capacity = 128;

    /// <summary>Noise alone passes this many standard deviations less than once in a year of cycles.</summary>
    private const double ToleranceSigmas = 8;

    private readonly FieldLevel[] levels = new FieldLevel[Capacity];
    private readonly PassingField passing = new(front, rear);
    private long written;

    /// <summary>How many cycles can be read.</summary>
    public int Count { get; private set; }

    /// <summary>The standard deviation of the noise in a level.</summary>
    public double Noise { get; private set; }

    /// <summary>A change of the field up to this size may be noise.</summary>
    public double Tolerance => ToleranceSigmas * Noise;

    /// <summary>Whether the levels come from two sensors.</summary>
    public bool Paired { get; private set; }

    /// <summary>The level so many cycles ago.</summary>
    public FieldLevel this[int age] => levels[(written - 1 - age) & (Capacity - 1)];

    /// <summary>The newest level through the quick filter, and how long ago the field held it.</summary>
    public FieldLevel Quick { get; private set; }

    public double QuickAgeSeconds { get; private set; }

    /// <summary>How long ago the field held the newest level.</summary>
    public double AgeSeconds { get; private set; }

    /// <summary>The search for one source in the sensors' samples; null unless there are two.</summary>
    public PassingField? Passing => Paired ? passing : null;

    public void Add()
    {
        bool paired = front.HasLevel && rear.HasLevel;
        bool hasLevel = front.HasLevel || rear.HasLevel;

        // Levels from before a break, or from another set of sensors, cannot be compared with the new ones.
        if (!hasLevel || paired != Paired)
        {
            Count = 0;
        }

        Paired = paired;
        if (hasLevel)
        {
            Magnetometer asFront = front.HasLevel ? front : rear;
            Magnetometer asRear = rear.HasLevel ? rear : front;
            levels[written++ & (Capacity - 1)] = new FieldLevel(asFront.Level, asRear.Level);
            Quick = new FieldLevel(asFront.QuickLevel(0), asRear.QuickLevel(0));
            QuickAgeSeconds = asFront.QuickAgeSeconds;
            AgeSeconds = asFront.LevelAgeSeconds;
            Count = Math.Min(Count + 1, Capacity);
            Noise = Math.Max(asFront.LevelNoise, asRear.LevelNoise);
        }
    }
}
