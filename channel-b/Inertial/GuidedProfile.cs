using Odometry.ChannelB.Magnetic;
using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>
/// The smooth field of both magnetometers over the distance that the accelerometer has estimated, newest cell first.
/// That distance follows a start, a stop and a change of effort, which no constant acceleration does.
/// </summary>
internal sealed class GuidedProfile(Magnetometer front, Magnetometer rear, InertialRecord record, double metres)
{
    public const double CellMetres = 0.03;

    /// <summary>
    /// Each pass adds or subtracts neighbouring cells. Together they form a derivative of a bell curve.
    /// </summary>
    private const int Passes = 8;

    private const double StepSeconds = CycleSamples.CycleSeconds / 2;

    /// <summary>An estimate below this has no certain sign, so the profile ends there.</summary>
    private const double SlowestMps = 0.02;

    /// <summary>When the vehicle passed each cell's newer edge.</summary>
    private readonly double[] edgeSeconds = new double[(int)(metres / CellMetres) + Passes + 2];
    private int edges;

    /// <summary>1 if the estimate is forwards, else -1.</summary>
    public int Direction { get; private set; }

    /// <summary>The number of filtered cells.</summary>
    public int Cells => Math.Max(0, edges - 1 - Passes);

    /// <summary>The room that <see cref="Draw"/> needs.</summary>
    public int Capacity => edgeSeconds.Length;

    /// <summary>Follows the estimate back from the present, for as long as it keeps its direction.</summary>
    public void Lay(double nowSeconds, double speedMps, double offsetMps2)
    {
        Direction = speedMps < 0 ? -1 : 1;
        double age = nowSeconds - Math.Min(front.LatestSeconds(combed: false), rear.LatestSeconds(combed: false));
        double earliest = Math.Max(front.EarliestSeconds(combed: false), rear.EarliestSeconds(combed: false));
        double oldestAge = Math.Min(record.Seconds, nowSeconds - earliest) - StepSeconds;
        double behind = 0;
        for (edges = 0; edges < edgeSeconds.Length && age < oldestAge; age += StepSeconds)
        {
            double middle = age + (StepSeconds / 2);
            double absSpeedMps = Direction * (speedMps - record.Over(middle).GainMps + (offsetMps2 * middle));
            if (absSpeedMps < SlowestMps)
            {
                return;
            }

            double next = behind + (absSpeedMps * StepSeconds);
            for (; edges < edgeSeconds.Length && edges * CellMetres < next; edges++)
            {
                edgeSeconds[edges] = nowSeconds - age - (((edges * CellMetres) - behind) / absSpeedMps);
            }

            behind = next;
        }
    }

    /// <summary>When the vehicle passed the middle of a filtered cell, or a place between two.</summary>
    public double SecondsAt(double cell)
    {
        double edge = Math.Clamp(cell + ((Passes + 1) / 2.0), 0, edges - 1);
        int whole = Math.Min((int)edge, edges - 2);
        return double.Lerp(edgeSeconds[whole], edgeSeconds[whole + 1], edge - whole);
    }

    /// <summary>A derivative of the leading or the trailing sensor's field, smoothed over about 0.1 m.</summary>
    public ReadOnlySpan<double> Draw(bool leading, int derivative, Span<double> room)
    {
        Magnetometer sensor = leading == (Direction > 0) ? front : rear;
        Span<double> cells = room[..(edges - 1)];
        double newer = sensor.Integral(edgeSeconds[0], combed: false);
        for (int i = 0; i < cells.Length; i++)
        {
            double older = sensor.Integral(edgeSeconds[i + 1], combed: false);
            cells[i] = (newer - older) / (edgeSeconds[i] - edgeSeconds[i + 1]);
            newer = older;
        }

        for (int pass = 0; pass < Passes; pass++)
        {
            Kernels.AddNext(cells[..^pass], pass < derivative ? -1 : 1);
        }

        return cells[..Cells];
    }
}
