using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// The correlation of Enotrac 4.1 over a fixed time, for commissioning only. It gives no bounds, and its limits are
/// empirical.
/// </summary>
internal sealed class PlainCorrelator(
    Magnetometer front,
    Magnetometer rear,
    MagneticSettings settings,
    VehicleLimits vehicle
)
{
    private const double WindowSeconds = 1.5;
    private const int Cells = 300;
    private const double CellSeconds = WindowSeconds / Cells;

    /// <summary>Half a second.</summary>
    private const int LongestLag = Cells / 3;

    /// <summary>Both sensors must show this many times their noise, and correlate this well.</summary>
    private const double LeastSignalToNoise = 10;
    private const double LeastCorrelation = 0.5;

    /// <summary>An overlap that has lost half of each window's energy says nothing about the window.</summary>
    private const double LeastEnergyProduct = 0.25;

    /// <summary>This is the coarser method, and says so in its quality.</summary>
    private const double BestQuality = 0.8;

    private readonly double[] frontCells = new double[Cells];
    private readonly double[] rearCells = new double[Cells];

    /// <summary>The speed, or a reading of quality 0.</summary>
    public MethodReading Measure()
    {
        if (!TryFill(front, frontCells) || !TryFill(rear, rearCells))
        {
            return default;
        }

        int bestLag = 0;
        double height = 0;
        for (int lag = -LongestLag; lag <= LongestLag; lag++)
        {
            double correlation = Correlation(lag);
            if (correlation > height)
            {
                bestLag = lag;
                height = correlation;
            }
        }

        // A parabola through the peak and its neighbours places it between the cells.
        double before = Correlation(bestLag - 1);
        double after = Correlation(bestLag + 1);
        double lagCells = bestLag + ((after - before) / (2 * ((2 * height) - before - after)));
        double speed = settings.SpacingMetres / (CellSeconds * lagCells);

        // What both sensors share correlates at lag zero, which reads as a speed beyond the vehicle's.
        bool possible = Math.Abs(speed) <= vehicle.MaxSpeedMps;
        bool isPeak = Math.Abs(bestLag) < LongestLag && height > LeastCorrelation;
        return possible && isPeak ? new MethodReading(speed, BestQuality * Math.Min(1, height)) : default;
    }

    /// <summary>
    /// Fills the cells with the smooth field, free of its mean and of unit energy. False if its history is too short
    /// or it does not stand out from the noise.
    /// </summary>
    private static bool TryFill(Magnetometer sensor, double[] cells)
    {
        double start = sensor.LatestSeconds(combed: false) - WindowSeconds;
        if (start < sensor.EarliestSeconds(combed: false))
        {
            return false;
        }

        double mean = 0;
        for (int i = 0; i < Cells; i++)
        {
            double from = sensor.Integral(start + (i * CellSeconds), combed: false);
            double to = sensor.Integral(start + ((i + 1) * CellSeconds), combed: false);
            cells[i] = (to - from) / CellSeconds;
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

        return norm / Math.Sqrt(Cells) / sensor.LevelNoise > LeastSignalToNoise;
    }

    /// <summary>The correlation coefficient at a lag, which is positive where the front sensor leads.</summary>
    private double Correlation(int lag)
    {
        int count = Cells - Math.Abs(lag);
        ReadOnlySpan<double> a = frontCells.AsSpan(Math.Max(0, -lag), count);
        ReadOnlySpan<double> b = rearCells.AsSpan(Math.Max(0, lag), count);
        double energy = Kernels.Dot(a, a) * Kernels.Dot(b, b);
        return energy > LeastEnergyProduct ? Kernels.Dot(a, b) / Math.Sqrt(energy) : 0;
    }
}
