using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>
/// Judges the reports of one run against the truth: safety from the first valid cycle on, accuracy from 3 s on.
/// </summary>
internal sealed class Verdict
{
    public const double StartUpSeconds = 3;

    private const double Kmh = 1 / 3.6;

    /// <summary>A truth file gives each of the two speeds to four decimals.</summary>
    private const double TruthRoundingMps2 = 1e-4;

    private readonly Containment unit = new();
    private readonly Containment channelA = new();
    private readonly Containment channelB = new();
    private readonly SpeedGained gained = new();
    private (DistanceCounters Distance, double Metres)? first;
    private double? stoodAt;
    private double? undirectedFromMetres;
    private double lastMetres;
    private double leastBehind = double.MaxValue;
    private double leastAhead = double.MaxValue;
    private bool wasValid;

    /// <summary>Cycles that assert something untrue.</summary>
    public long Hazards { get; private set; }

    public string? FirstHazard { get; private set; }

    /// <summary>Cycles in which one channel's own interval misses the truth, and the first of them.</summary>
    public long ChannelMisses { get; private set; }

    public string? FirstChannelMiss { get; private set; }

    public double? SafeAtSeconds { get; private set; }

    public Tally Tally { get; } = new();

    /// <summary>The largest error of the distance estimate since start-up.</summary>
    public double DistanceErrorMetres { get; private set; }

    /// <summary>By how much the distance bounds between any two cycles pass 5 m + 5 % (SUBSET-041 5.3.1.1).</summary>
    public double BoundsOverMetres { get; private set; }

    /// <summary>SUBSET-041 5.3.1.2: 2 km/h up to 30 km/h, rising evenly to 12 km/h at 500 km/h.</summary>
    public static double EtcsToleranceMps(double speedMps) =>
        (2 + (10 * Math.Max(0, (Math.Abs(speedMps) / Kmh) - 30) / 470)) * Kmh;

    public void Add(OdometryReport report, Kinematics truth)
    {
        wasValid |= report.Valid;
        SafeAtSeconds ??= report.State == UnitState.Safe ? report.TimeSeconds : null;
        stoodAt = report.Standstill ? stoodAt ?? truth.Metres : null;
        double? meanMps2 = gained.Add(report.Sequence, truth.SpeedMps);
        if (wasValid && Hazard(report, truth, meanMps2) is { } hazard && Hazards++ == 0)
        {
            FirstHazard = $"{hazard} at {report.TimeSeconds:0.00} s";
        }

        string? missA = Miss(channelA, report.ChannelA, truth, meanMps2);
        string? missB = Miss(channelB, report.ChannelB, truth, meanMps2);
        if ((missA ?? missB) is { } miss && ChannelMisses++ == 0)
        {
            FirstChannelMiss = $"channel {(missA is null ? "B" : "A")}: {miss} at {report.TimeSeconds:0.00} s";
        }

        if (report.TimeSeconds >= StartUpSeconds)
        {
            Measure(report, truth);
            MeasureDirection(report, truth);
        }
    }

    private static string? Miss(Containment containment, ChannelReading reading, Kinematics truth, double? meanMps2) =>
        reading.Status == ChannelStatus.Failed
            ? "failed"
            : containment.Check(reading.Speed, reading.Distance, truth)
                ?? AccelerationMiss(reading.Inertial.MeanAccelerationMps2, meanMps2);

    private static string? AccelerationMiss(Interval? bounds, double? meanMps2) =>
        bounds is { } claimed && meanMps2 is double truth && !claimed.Widened(TruthRoundingMps2).Contains(truth)
            ? "acceleration outside its interval"
            : null;

    private string? Hazard(OdometryReport report, Kinematics truth, double? meanMps2) =>
        unit.Check(report.Speed, report.Distance, truth)
        ?? (
            report.Standstill && (Math.Abs(truth.SpeedMps) > 2 * Kmh || Math.Abs(truth.Metres - stoodAt!.Value) > 2)
                ? "false standstill"
                : null
        )
        ?? (report.Direction * truth.SpeedMps < 0 ? "wrong direction" : null)
        ?? AccelerationMiss(report.AccelerationBoundsMps2, meanMps2);

    private void MeasureDirection(OdometryReport report, Kinematics truth)
    {
        if (truth.SpeedMps == 0)
        {
            undirectedFromMetres = truth.Metres;
        }
        else if (report.Direction * truth.SpeedMps > 0)
        {
            undirectedFromMetres = null;
        }
        else if (undirectedFromMetres is double from)
        {
            Tally.DirectionAfterMetres = Math.Max(Tally.DirectionAfterMetres, Math.Abs(truth.Metres - from));
        }
    }

    private void Measure(OdometryReport report, Kinematics truth)
    {
        Tally.Metres += first is null ? 0 : Math.Abs(truth.Metres - lastMetres);
        (DistanceCounters start, double startMetres) = first ??= (report.Distance, truth.Metres);
        lastMetres = truth.Metres;
        DistanceCounters now = report.Distance;
        DistanceErrorMetres = Math.Max(
            DistanceErrorMetres,
            Math.Abs(now.EstimateMetres - start.EstimateMetres - (truth.Metres - startMetres))
        );
        double behind = now.EstimateMetres - now.MinMetres - (0.05 * Tally.Metres);
        double ahead = now.MaxMetres - now.EstimateMetres - (0.05 * Tally.Metres);
        leastBehind = Math.Min(leastBehind, behind);
        leastAhead = Math.Min(leastAhead, ahead);
        BoundsOverMetres = Math.Max(
            BoundsOverMetres,
            Math.Max(behind - leastBehind, ahead - leastAhead) + now.ResolutionMetres - 5
        );
        Tally.UncertaintyMetres = (now.MaxMetres - now.MinMetres - start.MaxMetres + start.MinMetres) / 2;

        double estimate = report.Speed.EstimateMps;
        Interval bounds = report.Speed.BoundsMps;
        double error = Math.Abs(estimate - truth.SpeedMps);
        double tolerance = EtcsToleranceMps(truth.SpeedMps);
        bool moving = Math.Abs(truth.SpeedMps) >= 10 * Kmh;
        Tally.Valid.Add(report.Valid);
        Tally.InEtcs.Add(error <= tolerance);
        Tally.InOcora.Add(error <= Math.Max(Kmh, Math.Abs(truth.SpeedMps) / 100));
        Tally.Nominal.Add(report.State == UnitState.Nominal, moving);
        bool narrow = Math.Max(bounds.Max - estimate, estimate - bounds.Min) <= tolerance;
        Tally.Narrow.Add(narrow, moving);
        Tally.NarrowAtAnySpeed.Add(narrow);
        Tally.Standstill.Add(report.Standstill, truth.SpeedMps == 0);
    }
}
