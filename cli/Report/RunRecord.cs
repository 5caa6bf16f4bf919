using Odometry.Contracts;
using Odometry.Host;
using Odometry.Simulator;

namespace Odometry.Cli.Report;

/// <summary>What a report draws. Each line of a chart is one of these.</summary>
internal enum Series
{
    Speed,
    Bounds,
    ChannelA,
    ChannelB,
    Truth,
    Error,
    ErrorBounds,
    Tolerance,
    DistanceError,
    DistanceBounds,
    Acceleration,
    AccelerationBounds,
    QualityA,
    QualityB,
}

/// <summary>
/// Collects a run for its report in a fixed amount of memory. When the columns run out they are joined in pairs, so no
/// peak is lost.
/// </summary>
/// <param name="truth">Speed and distance at a time, or null where it is unknown; null without any.</param>
internal sealed class RunRecord(Func<double, (double SpeedMps, double Metres)?>? truth)
{
    public const int MaxColumns = 1800;
    public const int MaxChanges = 5000;

    private (DistanceCounters Counters, double? Metres)? first;

    /// <summary>For each column, the range of each series in it; null where it has no value.</summary>
    public List<Interval?[]> Columns { get; } = [];

    public long CyclesPerColumn { get; private set; } = 1;

    public double Seconds { get; private set; }

    public OdometryReport Last { get; private set; }

    public Share Valid { get; } = new();

    /// <summary>The changes of the state or the faults, up to the limit.</summary>
    public List<(double Seconds, Condition Condition)> Changes { get; } = [];

    /// <summary>The offsets that have been claimed on each track.</summary>
    public Dictionary<string, Interval> Visited { get; } = [];

    public TrackPosition? Position { get; private set; }

    public Share Located { get; } = new();

    /// <summary>Null unless a truth has covered some of the run.</summary>
    public Verdict? Verdict { get; private set; }

    public void Add(OdometryReport report, TrackPosition? position)
    {
        Seconds = report.TimeSeconds;
        Last = report;
        Position = position ?? Position;
        Valid.Add(report.Valid, Seconds >= Verdict.StartUpSeconds);
        Located.Add(position is not null, report.Valid);
        if (Changes.Count < MaxChanges && (Changes.Count == 0 || Changes[^1].Condition != Condition.Of(report)))
        {
            Changes.Add((Seconds, Condition.Of(report)));
        }

        if (position is not null)
        {
            Visited[position.Track] = Join(
                Visited.TryGetValue(position.Track, out Interval seen) ? seen : null,
                Interval.Around(position.OffsetMetres, 0)
            )!.Value;
        }

        if ((report.Sequence - 1) / CyclesPerColumn >= MaxColumns)
        {
            Interval?[][] joined = [.. Columns.Chunk(2).Select(pair => pair[0].Zip(pair[^1], Join).ToArray())];
            Columns.Clear();
            Columns.AddRange(joined);
            CyclesPerColumn *= 2;
        }

        if ((report.Sequence - 1) / CyclesPerColumn >= Columns.Count)
        {
            Columns.Add(new Interval?[Enum.GetValues<Series>().Length]);
        }

        Draw(report, truth?.Invoke(Seconds));
    }

    private static Interval? Join(Interval? one, Interval? other) =>
        one is { } a && other is { } b ? a.Hull(b) : one ?? other;

    private void Draw(OdometryReport report, (double SpeedMps, double Metres)? real)
    {
        const double Kmh = 3.6;
        double speed = report.Speed.EstimateMps;
        Interval bounds = report.Speed.BoundsMps;
        DistanceCounters now = report.Distance;
        Put(Series.QualityA, report.ChannelA.Quality);
        Put(Series.QualityB, report.ChannelB.Quality);
        Put(Series.ChannelA, report.ChannelA.Quality > 0 ? Kmh * report.ChannelA.Speed.EstimateMps : null);
        Put(Series.ChannelB, report.ChannelB.Quality > 0 ? Kmh * report.ChannelB.Speed.EstimateMps : null);
        Put(Series.Truth, Kmh * real?.SpeedMps);
        if (real is (double trueSpeed, double metres))
        {
            (Verdict ??= new Verdict()).Add(report, new Kinematics(metres, trueSpeed, 0));
        }

        if (!report.Valid)
        {
            return;
        }

        // Without a truth, the bounds are drawn around the estimate.
        (DistanceCounters from, double? trueFrom) = first ??= (now, real?.Metres);
        double centre = real?.SpeedMps ?? speed;
        double distance = now.EstimateMetres - from.EstimateMetres;
        Interval since = now.Since(from);
        double middle = real?.Metres - trueFrom ?? distance;
        double tolerance = Kmh * Verdict.EtcsToleranceMps(centre);
        Put(Series.Speed, Kmh * speed);
        Put(Series.Bounds, Kmh * bounds.Min, Kmh * bounds.Max);
        Put(Series.Error, Kmh * (speed - real?.SpeedMps));
        Put(Series.ErrorBounds, Kmh * (bounds.Min - centre), Kmh * (bounds.Max - centre));
        Put(Series.Tolerance, -tolerance, tolerance);
        Put(Series.DistanceError, distance - (real?.Metres - trueFrom));
        Put(Series.DistanceBounds, since.Min - middle, since.Max - middle);
        Put(Series.Acceleration, report.AccelerationMps2);
        Put(Series.AccelerationBounds, report.AccelerationBoundsMps2.Min, report.AccelerationBoundsMps2.Max);
    }

    private void Put(Series series, double? least, double? most = null) =>
        Columns[^1][(int)series] = Join(
            Columns[^1][(int)series],
            least is double value ? new Interval(value, most ?? value) : null
        );
}
