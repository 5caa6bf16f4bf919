using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// The magnetic correlation alone, for commissioning. On a track it is the channel's own lock with every limit taken off. Where that finds
/// no short waves, as when a car passes a sensor pair on the bench, it falls back on the plain correlation of Enotrac 4.1.
/// </summary>
internal sealed class FieldMeter
{
    private const double WindowSeconds = 1.5;
    private const int Cells = 300;
    private const double CellSeconds = WindowSeconds / Cells;

    /// <summary>The plain correlation sees lags up to half a second.</summary>
    private const int LongestLag = Cells / 3;

    private readonly Magnetometer front,
        rear;
    private readonly FieldLock field;
    private readonly MagneticSettings settings;
    private readonly VehicleLimits vehicle;
    private readonly float[][] cleaned,
        recent = [new float[2], new float[2]];
    private readonly double[] frontCells = new double[Cells],
        rearCells = new double[Cells];
    private readonly bool despike;

    public FieldMeter(double sampleRateHz, MagneticSettings settings, VehicleLimits vehicle)
    {
        (this.settings, this.vehicle) = (settings, vehicle);
        (front, rear) = (new Magnetometer(sampleRateHz, settings), new Magnetometer(sampleRateHz, settings));
        field = new FieldLock(new FieldProfile(front, rear), settings, vehicle);
        cleaned =
        [
            new float[(int)(sampleRateHz * CycleSamples.CycleSeconds) + 2],
            new float[(int)(sampleRateHz * CycleSamples.CycleSeconds) + 2],
        ];

        // Digital magnetometers read over a bus deliver single wild values. At high rates a median would bend the short waves.
        despike = sampleRateHz < 1000;
    }

    public MethodReading Measure(CycleSamples samples)
    {
        front.Append(Clean(samples, 0), samples.Usable.HasFlag(Sensors.FrontMagnetometer));
        rear.Append(Clean(samples, 1), samples.Usable.HasFlag(Sensors.RearMagnetometer));
        field.Follow(samples.EndSeconds, field.Course, coilPace: double.PositiveInfinity);
        field.Seek(samples.EndSeconds, 0, vehicle.MaxSpeedMps);
        return field.Locked && field.Matched
            ? new MethodReading(field.Course.From(samples.EndSeconds).SpeedMps, field.Quality)
            : Plain();
    }

    private ReadOnlySpan<float> Clean(CycleSamples samples, int sensor)
    {
        ReadOnlySpan<float> values = samples[2 + sensor];
        if (!despike)
        {
            return values;
        }

        float[] last = recent[sensor];
        if (samples.Sequence == 1)
        {
            Array.Fill(last, values[0]);
        }

        for (int i = 0; i < values.Length; i++)
        {
            cleaned[sensor][i] = Math.Clamp(values[i], Math.Min(last[0], last[1]), Math.Max(last[0], last[1]));
            (last[0], last[1]) = (last[1], values[i]);
        }

        return cleaned[sensor].AsSpan(0, values.Length);
    }

    private MethodReading Plain()
    {
        double signalToNoise = Math.Min(Window(front, frontCells), Window(rear, rearCells));
        if (!(signalToNoise > 10))
        {
            return default;
        }

        int best = 0;
        double height = 0;
        for (int lag = -LongestLag; lag <= LongestLag; lag++)
        {
            double value = Correlation(lag);
            (best, height) = value > height ? (lag, value) : (best, height);
        }

        double before = Correlation(best - 1),
            after = Correlation(best + 1);
        double speed =
            settings.SpacingMetres
            / (CellSeconds * (best + ((after - before) / (2 * ((2 * height) - before - after)))));

        // What both sensors share correlates at lag zero. This fallback is the coarser method, and says so in its quality.
        return Math.Abs(best) < LongestLag && Math.Abs(speed) <= vehicle.MaxSpeedMps && height > 0.5
            ? new MethodReading(speed, 0.8 * Math.Min(1, height))
            : default;
    }

    /// <summary>Fills the cells with the smooth field, free of its mean and of unit energy. Returns its size against the noise.</summary>
    private static double Window(Magnetometer sensor, double[] cells)
    {
        double start = sensor.LatestSeconds(combed: false) - WindowSeconds,
            mean = 0;
        if (start < sensor.EarliestSeconds(combed: false))
        {
            return 0;
        }

        for (int i = 0; i < Cells; i++)
        {
            cells[i] =
                (
                    sensor.Integral(start + ((i + 1) * CellSeconds), combed: false)
                    - sensor.Integral(start + (i * CellSeconds), combed: false)
                ) / CellSeconds;
            mean += cells[i] / Cells;
        }

        for (int i = 0; i < Cells; i++)
        {
            cells[i] -= mean;
        }

        double norm = Math.Sqrt(Kernels.Dot(cells, cells));
        for (int i = 0; i < Cells; i++)
        {
            cells[i] /= norm;
        }

        return norm / Math.Sqrt(Cells) / sensor.LevelNoise;
    }

    /// <summary>The correlation coefficient over the cells that overlap at a lag, which is positive where the front sensor leads.</summary>
    private double Correlation(int lag)
    {
        int count = Cells - Math.Abs(lag);
        ReadOnlySpan<double> a = frontCells.AsSpan(Math.Max(0, -lag), count),
            b = rearCells.AsSpan(Math.Max(0, lag), count);
        double energy = Kernels.Dot(a, a) * Kernels.Dot(b, b);

        // An overlap that has lost most of the window's energy says nothing about it.
        return energy > 0.25 ? Kernels.Dot(a, b) / Math.Sqrt(energy) : 0;
    }
}
