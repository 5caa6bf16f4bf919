using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Holds a trajectory against the way that one coil has seen. Laid over the true distance, the fasteners' signal has
/// no wave longer than a pitch, and repeats after one. Laid over a trajectory that is too fast, the sleepers are
/// stretched. A signal without sleepers rules nothing out.
/// </summary>
internal sealed class SleeperRhythm(double longestPitchMetres)
{
    /// <summary>
    /// A mean over the longest pitch leaves at most 0.05 of the power of even sleepers, and up to 0.14 of that of lone
    /// fasteners. Of a fundamental that is stretched to three pitches it leaves 0.7.
    /// </summary>
    private const double MaxLongWaveShare = 0.14;

    /// <summary>
    /// Sleepers repeat with a correlation above the first. A true trajectory does about as well after one pitch as
    /// after several, and the second is an empirical margin on that for uneven sleepers.
    /// </summary>
    private const double RepeatCorrelation = 0.75;
    private const double CorrelationMargin = 0.3;

    private const int BlocksPerCycle = 5;
    private const double RateHz = BlocksPerCycle * CycleSamples.CyclesPerSecond;

    /// <summary>Six pitches at the speed at which the fasteners fade.</summary>
    private const double KeptSeconds = 7;

    // The newest three pitches are compared with those up to three pitches before them.
    private const int CellsPerPitch = 12;
    private const int ComparedCells = 3 * CellsPerPitch;
    private const int MostCells = 2 * ComparedCells;

    // Every pitch has a multiple between these lags. The longer allows for a trajectory that is a little too fast.
    private const int ShortestPitchLag = CellsPerPitch / 2;
    private const int LongestPitchLag = CellsPerPitch + 1;

    private readonly Trace signal = new(RateHz, KeptSeconds);
    private readonly Trace squares = new(RateHz, KeptSeconds);

    public void Append(ReadOnlySpan<float> samples, bool usable)
    {
        if (!usable)
        {
            signal.Skip(BlocksPerCycle);
            squares.Skip(BlocksPerCycle);
            return;
        }

        for (int i = 0; i < BlocksPerCycle; i++)
        {
            Range block = (i * samples.Length / BlocksPerCycle)..((i + 1) * samples.Length / BlocksPerCycle);
            (double mean, double variance) = Kernels.Moments(samples[block]);
            signal.Add(mean);
            squares.Add((mean * mean) + variance);
        }
    }

    /// <summary>Whether too few sleepers have passed for the trajectory. False if the way is too short.</summary>
    public bool RulesOut(Trajectory trajectory)
    {
        Span<double> seconds = stackalloc double[MostCells + 1];
        int count = TimesOfPlaces(trajectory.At(signal.LatestSeconds), seconds) - 1;
        if (count < ComparedCells)
        {
            return false;
        }

        double level = signal.Average(seconds[count], seconds[0]);
        double power = squares.Average(seconds[count], seconds[0]) - (level * level);
        Span<double> cells = stackalloc double[count];
        for (int i = 0; i < count; i++)
        {
            cells[i] = signal.Average(seconds[i + 1], seconds[i]) - level;
        }

        return power > 0 && (LongWavePower(cells) > MaxLongWaveShare * power || RepeatsOnlyBeyondAPitch(cells));
    }

    private static double LongWavePower(ReadOnlySpan<double> cells)
    {
        double sum = 0;
        double power = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            sum += cells[i] - (i < CellsPerPitch ? 0 : cells[i - CellsPerPitch]);
            power += i + 1 < CellsPerPitch ? 0 : Math.Pow(sum / CellsPerPitch, 2);
        }

        return power / (cells.Length - CellsPerPitch + 1);
    }

    private static bool RepeatsOnlyBeyondAPitch(ReadOnlySpan<double> cells)
    {
        double beyond = BestCorrelation(cells, LongestPitchLag + 1, cells.Length - ComparedCells);
        return beyond > RepeatCorrelation
            && BestCorrelation(cells, ShortestPitchLag, LongestPitchLag) < beyond - CorrelationMargin;
    }

    private static double BestCorrelation(ReadOnlySpan<double> cells, int shortestLag, int longestLag)
    {
        ReadOnlySpan<double> newest = cells[..ComparedCells];
        double best = 0;
        for (int lag = shortestLag; lag <= longestLag; lag++)
        {
            ReadOnlySpan<double> older = cells.Slice(lag, ComparedCells);
            double scale = Math.Sqrt(Kernels.Dot(newest, newest) * Kernels.Dot(older, older)) + double.Epsilon;
            best = Math.Max(best, Kernels.Dot(newest, older) / scale);
        }

        return best;
    }

    /// <summary>Fills in when the vehicle passed each place, newest first, and returns their number.</summary>
    private int TimesOfPlaces(Trajectory trajectory, Span<double> seconds)
    {
        int places = 0;
        for (; places < seconds.Length && trajectory.AbsSpeedMps > 0; places++)
        {
            double metres = places * longestPitchMetres / CellsPerPitch;
            if (!trajectory.ReachesBack(metres, signal.EarliestSeconds))
            {
                break;
            }

            seconds[places] = trajectory.TimeBehind(metres);
        }

        return places;
    }
}
