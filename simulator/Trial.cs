using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Unit;

namespace Odometry.Simulator;

/// <summary>One scenario run through the whole unit, and what came of it.</summary>
internal sealed class Trial
{
    /// <summary>Faults that say only that a channel sees nothing just now. Healthy track causes them.</summary>
    private const Faults Notices = Faults.ChannelALost | Faults.ChannelBLost;

    /// <summary>
    /// How late the samples of a cycle may reach the simulated host, whose clock the unit checks its own against as it
    /// does live.
    /// </summary>
    private const double MaxLatencySeconds = 0.02;

    private readonly double onsetSeconds;

    /// <summary>Runs the scenario.</summary>
    /// <param name="scenario">The scenario.</param>
    /// <param name="onReport">Also gets every report.</param>
    /// <param name="hostClock">Whether the unit has the host's clock, as it has live and not in a replay.</param>
    public Trial(Scenario scenario, Action<OdometryReport>? onReport = null, bool hostClock = true)
    {
        Scenario = scenario;
        onsetSeconds = scenario
            .Faults.Select(fault => Math.Max(0, fault.OnsetSeconds))
            .DefaultIfEmpty(double.MaxValue)
            .Min();
        using var recording = new SimulatedRecording(scenario);
        var unit = new OdometryUnit(scenario.Told ?? scenario.Configuration, scenario.SampleRateHz);
        var latency = Dice.For(scenario.Seed, "latency");
        unit.HostSeconds = hostClock
            ? sampleSeconds => scenario.TrueSeconds(sampleSeconds) + latency.Between(0, MaxLatencySeconds)
            : null;
        Action<OdometryReport> observe = Observe + onReport;
        float[] block = new float[4096];
        for (int count; (count = recording.Read(block)) > 0; )
        {
            unit.Feed(block.AsSpan(0, count), observe);
        }
    }

    public Scenario Scenario { get; }

    public Verdict Verdict { get; } = new();

    /// <summary>The faults raised while nothing had failed.</summary>
    public Faults FalseAlarms { get; private set; }

    /// <summary>The same of the second word.</summary>
    public ExtendedFaults ExtendedFalseAlarms { get; private set; }

    /// <summary>The names of both; empty for none.</summary>
    public string FalseAlarmNames => FaultCatalogue.Names(FalseAlarms, ExtendedFalseAlarms);

    /// <summary>The faults raised since the first injected one began.</summary>
    public Faults Raised { get; private set; }

    /// <summary>The same of the second word.</summary>
    public ExtendedFaults ExtendedRaised { get; private set; }

    /// <summary>
    /// From the first injected fault to the first report of more than a blind channel or wide bounds; null if none
    /// came.
    /// </summary>
    public double? DetectionSeconds { get; private set; }

    /// <summary>The true speed when that fault began.</summary>
    public double OnsetSpeedMps => Scenario.TruthAt(onsetSeconds).SpeedMps;

    private void Observe(OdometryReport report)
    {
        Verdict.Add(report, Scenario.TruthAt(report.TimeSeconds));
        if (report.TimeSeconds <= onsetSeconds)
        {
            FalseAlarms |= report.Faults & ~Notices;
            ExtendedFalseAlarms |= report.ExtendedFaults;
            return;
        }

        Raised |= report.Faults;
        ExtendedRaised |= report.ExtendedFaults;
        bool reported =
            (report.Faults & ~(Notices | Faults.AccuracyImpaired)) != Faults.None
            || report.ExtendedFaults != ExtendedFaults.None;
        DetectionSeconds ??= reported ? report.TimeSeconds - onsetSeconds : null;
    }
}
