namespace Odometry.Contracts;

/// <summary>
/// The samples of one cycle, one row for each sensor in the order of <see cref="Sensors"/>. The buffers are used again
/// each cycle.
/// </summary>
internal sealed class CycleSamples(double sampleRateHz)
{
    public const double CycleSeconds = 0.05;
    public const int CyclesPerSecond = 20;
    public const int SensorCount = 4;

    private readonly float[][] rows =
    [
        .. Enumerable.Range(0, SensorCount).Select(_ => new float[(int)(sampleRateHz / CyclesPerSecond) + 2]),
    ];

    /// <summary>The number of the cycle, counted from 1; 0 before the first.</summary>
    public long Sequence { get; private set; }

    public int Count { get; private set; }

    public double EndSeconds => Sequence * CycleSeconds;

    /// <summary>The sensors that are fitted and that no monitor objects to.</summary>
    public Sensors Usable { get; set; }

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
        SampleGapSeconds = other.SampleGapSeconds;
        for (int sensor = 0; sensor < SensorCount; sensor++)
        {
            other[sensor].CopyTo(this[sensor]);
        }
    }

    private long SamplesBefore(long sequence) => (long)Math.Ceiling(sequence * sampleRateHz / CyclesPerSecond);
}
