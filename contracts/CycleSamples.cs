namespace Odometry.Contracts;

/// <summary>
/// The samples of one cycle, one row for each sensor in the order of <see cref="Sensors"/>. The buffers are used again
/// each cycle.
/// </summary>
internal sealed class CycleSamples(double sampleRateHz, int rowCount = CycleSamples.RailSensorCount)
{
    public const double CycleSeconds = 0.05;
    public const int CyclesPerSecond = 20;

    /// <summary>The coils and the magnetometers, which every frame has room for.</summary>
    public const int RailSensorCount = 4;

    /// <summary>With the two accelerometers, which follow them in the frames of a unit that has any.</summary>
    public const int MaxSensorCount = 6;
    public const int RowOfAccelerometerA = 4;
    public const int RowOfAccelerometerB = 5;

    private readonly float[][] rows =
    [
        .. Enumerable.Range(0, rowCount).Select(_ => new float[(int)(sampleRateHz / CyclesPerSecond) + 2]),
    ];

    /// <summary>The number of the cycle, counted from 1; 0 before the first.</summary>
    public long Sequence { get; private set; }

    public int Count { get; private set; }

    public double EndSeconds => Sequence * CycleSeconds;

    public int RowCount => rowCount;

    /// <summary>The coils and magnetometers that are fitted and that no monitor objects to.</summary>
    public Sensors Usable { get; set; }

    /// <summary>The same for the accelerometers.</summary>
    public Sensors UsableAccelerometers { get; set; }

    /// <summary>What the monitors have found by holding the two accelerometers against each other.</summary>
    public AccelerometerComparison Comparison { get; set; }

    /// <summary>
    /// The longest time that may be missing from the samples of this cycle; 0 where they run on without a break.
    /// </summary>
    public double SampleGapSeconds { get; set; }

    public Span<float> this[int sensor] => rows[sensor].AsSpan(0, Count);

    public static Sensors SensorAt(int index) => (Sensors)(1 << index);

    /// <summary>Sizes the rows for the next cycle, which holds every sample taken before its end.</summary>
    public void Advance()
    {
        Sequence++;
        Count = (int)(SamplesBefore(Sequence) - SamplesBefore(Sequence - 1));
    }

    public void CopyFrom(CycleSamples other)
    {
        Sequence = other.Sequence;
        Count = other.Count;
        Usable = other.Usable;
        UsableAccelerometers = other.UsableAccelerometers;
        Comparison = other.Comparison;
        SampleGapSeconds = other.SampleGapSeconds;
        for (int sensor = 0; sensor < RowCount; sensor++)
        {
            other[sensor].CopyTo(this[sensor]);
        }
    }

    private long SamplesBefore(long sequence) => (long)Math.Ceiling(sequence * sampleRateHz / CyclesPerSecond);
}
