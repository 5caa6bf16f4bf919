using Odometry.Cli.Commissioning;
using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Simulator;

namespace Odometry.Cli.Installation;

/// <summary>A fault that the unit has reported.</summary>
internal sealed record SeenFault(string Name, Severity Severity, string Meaning, double FirstSeconds);

/// <summary>
/// What the unit itself has made of a recording. The shares count the time above the lowest compared speed.
/// </summary>
internal sealed class UnitLog
{
    private readonly List<SeenFault> faults = [];
    private (Faults First, ExtendedFaults Second) seen;
    private long movingCycles;
    private long measuredByA;
    private long measuredByB;
    private long nominalCycles;
    private long validCycles;
    private long narrowCycles;
    private double halfWidthSum;
    private double toleranceSum;

    public double Seconds { get; private set; }

    public double FastestMps { get; private set; }

    /// <summary>When the unit entered the safe state; null if it did not.</summary>
    public double? SafeSeconds { get; private set; }

    public IReadOnlyList<SeenFault> Faults => faults;

    public double MovingSeconds => movingCycles * CycleSamples.CycleSeconds;

    public double NominalShare => Share(nominalCycles, movingCycles);

    /// <summary>The published interval while it was valid; null if it never was on the move.</summary>
    public (double HalfWidthMps, double ToleranceMps, double NarrowShare)? Published =>
        validCycles == 0
            ? null
            : (halfWidthSum / validCycles, toleranceSum / validCycles, Share(narrowCycles, validCycles));

    /// <summary>The best speed that either channel has; null while neither has one.</summary>
    public static double? SpeedMps(OdometryReport report) =>
        SpeedRatio.Measured(report.ChannelA)
        ?? report.ChannelB.Status switch
        {
            ChannelStatus.Standstill => 0,
            ChannelStatus.Measuring or ChannelStatus.Coarse or ChannelStatus.Slow => report.ChannelB.Speed.EstimateMps,
            _ => report.Valid ? report.Speed.EstimateMps : null,
        };

    public double MeasuredShare(SensorPair pair) => Share(pair.IsCoils ? measuredByA : measuredByB, movingCycles);

    public void Add(OdometryReport report)
    {
        Seconds = report.TimeSeconds;
        SafeSeconds ??= report.State == UnitState.Safe ? Seconds : null;
        AddFaults(report.Faults & ~seen.First, report.ExtendedFaults & ~seen.Second);
        seen = (seen.First | report.Faults, seen.Second | report.ExtendedFaults);

        double mps = Math.Abs(SpeedMps(report) ?? 0);
        FastestMps = Math.Max(FastestMps, mps);
        if (mps < SpeedRatio.LeastMps || report.State == UnitState.Startup)
        {
            return;
        }

        movingCycles++;
        measuredByA += report.ChannelA.Status == ChannelStatus.Measuring ? 1 : 0;
        measuredByB += report.ChannelB.Status == ChannelStatus.Measuring ? 1 : 0;
        nominalCycles += report.State == UnitState.Nominal ? 1 : 0;
        if (report.Valid)
        {
            double halfWidth = report.Speed.BoundsMps.Width / 2;
            double tolerance = Verdict.EtcsToleranceMps(mps);
            validCycles++;
            halfWidthSum += halfWidth;
            toleranceSum += tolerance;
            narrowCycles += halfWidth <= tolerance ? 1 : 0;
        }
    }

    private static double Share(long part, long whole) => whole == 0 ? 0 : (double)part / whole;

    private void AddFaults(Faults first, ExtendedFaults second)
    {
        faults.AddRange(
            FaultCatalogue
                .Entries.Where(entry => first.HasFlag(entry.Fault))
                .Select(entry => new SeenFault(entry.Name, entry.Severity, entry.Meaning, Seconds))
        );
        faults.AddRange(
            FaultCatalogue
                .ExtendedEntries.Where(entry => second.HasFlag(entry.Fault))
                .Select(entry => new SeenFault(entry.Name, entry.Severity, entry.Meaning, Seconds))
        );
    }
}
