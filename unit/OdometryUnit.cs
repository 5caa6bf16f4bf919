using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Unit.Configuration;
using Odometry.Voter;

namespace Odometry.Unit;

/// <summary>
/// The whole unit: monitors, two channels and the voter. Feed it samples and it reports every 50 ms of signal.
/// It does no I/O and reads no clock, so the same samples always give the same reports. It is not thread-safe.
/// </summary>
public sealed class OdometryUnit
{
    /// <summary>The measured error of a clock is itself a measurement, so it counts one and a half times.</summary>
    private const double ClockErrorMargin = 1.5;

    private readonly CycleAssembler assembler;
    private readonly GuardedMonitors monitors;
    private readonly AccelerometerDiagnostics? accelerometers;
    private readonly ChannelPair channels;
    private readonly ChannelVoter voter;
    private readonly HostClockMonitor hostClock = new();
    private readonly LateCycleMonitor lateCycles = new();
    private readonly double maxGapSeconds;
    private readonly Interval expectedMps;
    private AccuracyMonitor accuracy = new();
    private bool lastReportWasValid;

    /// <exception cref="InputException">A value is impossible, or the rate is too low for the top speed.</exception>
    public OdometryUnit(UnitConfiguration configuration, double sampleRateHz)
        : this(configuration, sampleRateHz, ChannelPair.For(configuration, sampleRateHz)) { }

    internal OdometryUnit(UnitConfiguration configuration, double sampleRateHz, ChannelPair channels)
    {
        this.channels = channels;
        maxGapSeconds = configuration.MaxGapSeconds;
        expectedMps = configuration.Vehicle.SpeedRange;
        assembler = new CycleAssembler(sampleRateHz, configuration.SamplesPerFrame);
        accelerometers = configuration.Inertial is InertialSettings inertial
            ? new AccelerometerDiagnostics(inertial, configuration.Vehicle)
            : null;
        monitors = new GuardedMonitors(
            new SignalDiagnostics(
                sampleRateHz,
                configuration.Fitted,
                configuration.Magnetic ?? new MagneticSettings(),
                configuration.MaxGapSeconds
            ),
            accelerometers
        );
        voter = new ChannelVoter(ConfigurationCheck.FollowedLimits(configuration, sampleRateHz), configuration.Voter);
    }

    /// <summary>The samples behind the report that is being delivered.</summary>
    internal CycleSamples Cycle => assembler.Cycle;

    /// <summary>What the host has found: the watchdog, the recorder.</summary>
    internal Faults HostFaults { get; set; }

    /// <summary>
    /// For the end of a cycle, the time on the host's clock at which its samples arrived. Null where there is no such
    /// clock, as in a replay.
    /// </summary>
    internal Func<double, double>? HostSeconds { get; set; }

    /// <summary>Processes a block of any number of frames, and reports each cycle that it completes.</summary>
    /// <param name="frames">
    /// Four samples a frame: front coil, rear coil, front magnetometer, rear magnetometer, in any unit. With
    /// <see cref="UnitConfiguration.Inertial"/> there are six: channel A's accelerometer and channel B's follow.
    /// Pass NaN for a sample that is lost, and anything for a sensor that is not fitted.
    /// </param>
    /// <param name="onReport">Called before this returns.</param>
    /// <exception cref="ArgumentException">The block ends inside a frame.</exception>
    public void Feed(ReadOnlySpan<float> frames, Action<OdometryReport> onReport)
    {
        ArgumentNullException.ThrowIfNull(onReport);
        if (frames.Length % Cycle.RowCount != 0)
        {
            throw new ArgumentException(
                $"A block of {frames.Length} samples is not a whole number of frames of {Cycle.RowCount}.",
                nameof(frames)
            );
        }

        while (assembler.Fill(ref frames))
        {
            onReport(Step(assembler.Cycle));
        }
    }

    /// <summary>
    /// The maintenance reset: leaves the safe state for a new start-up. False unless the unit is in that state at a
    /// proven standstill.
    /// </summary>
    public bool TryReset()
    {
        if (!voter.TryReset())
        {
            return false;
        }

        accuracy = new AccuracyMonitor();
        return true;
    }

    /// <summary>One cycle, from samples to report.</summary>
    private OdometryReport Step(CycleSamples samples)
    {
        Faults faults = HostFaults | accuracy.Faults;
        faults |= monitors.Screen(samples);
        faults |= CheckAgainstHostClock(samples, faults);
        (ChannelReading a, ChannelReading b) = channels.Step(samples);
        faults |= CheckChannels(a, b);
        OdometryReport report = voter.Vote(a, b, Diagnose(samples, faults));
        RememberForNextCycle(report);
        faults |= CheckTopSpeed(report);
        return report with
        {
            Faults = FaultCatalogue.RootCauses(faults | report.Faults),
            ExtendedFaults = CheckAccelerometers(a, b, report),
        };
    }

    /// <summary>
    /// These faults are only reported. A channel without its accelerometer uses the vehicle's limits.
    /// </summary>
    private ExtendedFaults CheckAccelerometers(ChannelReading a, ChannelReading b, OdometryReport report)
    {
        accelerometers?.Learn(a.Inertial.Status, b.Inertial.Status, report.Valid ? report.Speed.BoundsMps : null);
        return accelerometers?.Faults ?? ExtendedFaults.None;
    }

    /// <summary>Checks the sample rate, and marks a late cycle as a possible sample gap.</summary>
    private Faults CheckAgainstHostClock(CycleSamples samples, Faults signalFaults)
    {
        if (HostSeconds is null)
        {
            return Faults.None;
        }

        monitors.RelyOnHostClock();
        double lagSeconds = HostSeconds(samples.EndSeconds) - samples.EndSeconds;
        Faults faults = hostClock.Step(lagSeconds);
        bool late = lateCycles.Step(lagSeconds);

        // After an invalid report, as in start-up, there is no claim that a gap could break.
        if (late && lastReportWasValid)
        {
            samples.SampleGapSeconds = maxGapSeconds;
            faults |= Faults.SamplesLost;
        }
        else if (lastReportWasValid && !signalFaults.HasFlag(Faults.SamplesLost))
        {
            // No gap is certain, and this cycle has come in time. So a gap that is merely possible can only be short.
            samples.SampleGapSeconds = Math.Min(samples.SampleGapSeconds, LateCycleMonitor.LongestUnseenGapSeconds);
        }

        return faults;
    }

    private static Faults CheckChannels(ChannelReading a, ChannelReading b) =>
        a.Status == ChannelStatus.Failed || b.Status == ChannelStatus.Failed ? Faults.InternalError : Faults.None;

    /// <summary>Sums up for the voter what the monitors have found.</summary>
    private Diagnosis Diagnose(CycleSamples samples, Faults faults)
    {
        // An internal error in a channel only degrades, since the other is left. The monitors have no such second.
        Reaction reaction = monitors.Failed ? Reaction.Safe : FaultCatalogue.ReactionTo(faults);
        double clockError = Math.Max(monitors.ClockError, Math.Max(hostClock.Error, hostClock.Suspected));
        return new Diagnosis(
            samples.Usable,
            reaction,
            samples.SampleGapSeconds,
            ClockErrorMargin * clockError,
            monitors.ClockJumped
        );
    }

    /// <summary>The accuracy monitor works on the voter's result, so its faults act in the next cycle.</summary>
    private void RememberForNextCycle(OdometryReport report)
    {
        accuracy.Step(report.Distance, report.Valid);
        lastReportWasValid = report.Valid;
    }

    /// <summary>The bounds follow a vehicle beyond its configured top speed, and that is reported.</summary>
    private Faults CheckTopSpeed(OdometryReport report) =>
        report.Speed.BoundsMps.Overlaps(expectedMps) ? Faults.None : Faults.ImplausibleMotion;
}
