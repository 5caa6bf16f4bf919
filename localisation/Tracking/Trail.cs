using Odometry.Contracts;

namespace Odometry.Localisation.Tracking;

/// <summary>
/// What the sensors have seen since the last change of direction, resampled to distance (Geistler 3.4.2). Cell n covers
/// the distance from n to n + 1 cell lengths on the tracker's odometer. A value that is unknown is NaN.
/// </summary>
internal sealed class Trail(EddySettings eddy)
{
    public const double CellMetres = 0.05;
    public const int Capacity = 16_384;

    private readonly float[][] coils = [new float[Capacity], new float[Capacity]];
    private readonly (double Seconds, double Uncertainty, double Heading)[] notes = new (double, double, double)[
        Capacity
    ];
    private (double Metres, double Seconds, double Uncertainty, double Heading) last;
    private double filled;
    private double front;
    private double rear;
    private int rearLag;

    /// <summary>The number of whole cells so far.</summary>
    public long Cells { get; private set; }

    /// <summary>The cells that both coils have passed.</summary>
    public long SeenCells => Cells - Math.Max(0, rearLag);

    public long OldestCell => Math.Max(0, Cells - Capacity) + Math.Max(0, -rearLag);

    public static long CellAt(double metres) => (long)Math.Floor(metres / CellMetres);

    public void Restart(int facing)
    {
        Cells = 0;
        filled = 0;
        front = 0;
        rear = 0;
        last.Metres = 0;
        rearLag = facing * (int)Math.Round(eddy.SpacingMetres / CellMetres);
    }

    /// <summary>Takes in the time up to a new reading of the odometer.</summary>
    /// <param name="metres">The reading.</param>
    /// <param name="seconds">The time.</param>
    /// <param name="uncertaintyMetres">What the move has added to the odometer's bounds.</param>
    /// <param name="heading">The gyro's heading in radians, or NaN.</param>
    /// <param name="samples">The coils' samples of that time, or null.</param>
    public void Append(double metres, double seconds, double uncertaintyMetres, double heading, CycleSamples? samples)
    {
        double step = metres - last.Metres;
        int count = samples?.Count ?? 1;
        ReadOnlySpan<float> first = Usable(samples, 0);
        ReadOnlySpan<float> second = Usable(samples, 1);
        for (int i = 0; i < count && step > 0; i++)
        {
            double to = last.Metres + (step * (i + 1) / count);
            double a = first.IsEmpty ? double.NaN : first[i];
            double b = second.IsEmpty ? double.NaN : second[i];
            while (filled < to)
            {
                double edge = (Cells + 1) * CellMetres;
                double reached = Math.Min(to, edge);
                front = front + (a * (reached - filled));
                rear = rear + (b * (reached - filled));
                filled = reached;
                if (reached == edge)
                {
                    long at = Cells++ % Capacity;
                    double share = (edge - last.Metres) / step;
                    coils[0][at] = (float)(front / CellMetres);
                    coils[1][at] = (float)(rear / CellMetres);
                    front = 0;
                    rear = 0;
                    notes[at] = (
                        double.Lerp(last.Seconds, seconds, share),
                        last.Uncertainty + (share * uncertaintyMetres),
                        double.Lerp(last.Heading, heading, share)
                    );
                }
            }
        }

        last = (metres, seconds, last.Uncertainty + uncertaintyMetres, heading);
    }

    public double Seconds(long cell) => notes[cell % Capacity].Seconds;

    public double Heading(long cell) => notes[cell % Capacity].Heading;

    /// <summary>By how much the odometer's bounds have grown since a cell.</summary>
    public double UncertaintySince(long cell) => last.Uncertainty - notes[cell % Capacity].Uncertainty;

    public double SpeedMps(long from, long to) => (to - 1 - from) * CellMetres / (Seconds(to - 1) - Seconds(from));

    /// <summary>A coil's value at the place where the front coil was in a cell.</summary>
    public float Value(int coil, long cell) => coils[coil][(cell + (coil * rearLag)) % Capacity];

    /// <summary>
    /// A coil's signal over some cells; null unless all of it is known. The amplifier's high-pass turns each wave by an
    /// angle that depends on speed and direction. The same filter, run backwards, turns it back.
    /// </summary>
    public float[]? Read(int coil, long from, long to)
    {
        if (from < OldestCell || to > SeenCells || to - from < 2)
        {
            return null;
        }

        float[] signal = [.. Enumerable.Range(0, (int)(to - from)).Select(i => Value(coil, from + i))];
        float mean = signal.Average();
        double k = Math.Tan(Math.PI * Math.Min(0.1, eddy.HighpassHz * CellMetres / SpeedMps(from, to)));
        foreach (double damping in (ReadOnlySpan<double>)[2 * Math.Cos(Math.PI / 8), 2 * Math.Cos(3 * Math.PI / 8)])
        {
            double band = 0;
            double low = 0;
            for (int i = signal.Length - 1; i >= 0; i--)
            {
                double high = (signal[i] - mean - ((damping + k) * band) - low) / (1 + (damping * k) + (k * k));
                double middle = (k * high) + band;
                band = middle + (k * high);
                low += (2 * k * middle);
                signal[i] = (float)high;
            }

            mean = 0;
        }

        return float.IsFinite(signal[0]) ? signal : null;
    }

    /// <summary>The signal of the calmer coil, since a track circuit only ever adds to one.</summary>
    public float[]? ReadCalmer(long from, long to) =>
        new[] { Read(0, from, to), Read(1, from, to) }
            .OfType<float[]>()
            .MinBy(signal => System.Numerics.Tensors.TensorPrimitives.Norm<float>(signal));

    private static ReadOnlySpan<float> Usable(CycleSamples? samples, int coil) =>
        samples is { SampleGapSeconds: 0 } && samples.Usable.HasFlag(CycleSamples.SensorAt(coil))
            ? samples[coil]
            : default;
}
