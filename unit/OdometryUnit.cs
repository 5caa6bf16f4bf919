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
    private readonly CycleAssembler assembler;
    private readonly SignalDiagnostics monitors;
    private readonly ChannelPair channels;
    private readonly ChannelVoter voter;
    private readonly HostClockMonitor hostClock = new();
    private readonly double maxGapSeconds;
    private readonly Interval expectedMps;
    private AccuracyMonitor accuracy = new();
    private bool monitorsFailed,
        valid;

    /// <exception cref="InputException">A value is impossible, or the rate is too low for the top speed.</exception>
    public OdometryUnit(UnitConfiguration configuration, double sampleRateHz)
        : this(configuration, sampleRateHz, ChannelPair.For(configuration, sampleRateHz)) { }

    internal OdometryUnit(UnitConfiguration configuration, double sampleRateHz, ChannelPair channels)
    {
        (this.channels, maxGapSeconds, expectedMps) = (
            channels,
            configuration.MaxGapSeconds,
            configuration.Vehicle.SpeedRange
        );
        assembler = new CycleAssembler(sampleRateHz);
        monitors = new SignalDiagnostics(
            sampleRateHz,
            configuration.Fitted,
            configuration.Magnetic ?? new MagneticSettings(),
            configuration.MaxGapSeconds
        );
        voter = new ChannelVoter(ConfigurationCheck.FollowedLimits(configuration, sampleRateHz), configuration.Voter);
    }

    /// <summary>The samples behind the report that is being delivered.</summary>
    internal CycleSamples Cycle => assembler.Cycle;

    /// <summary>What the host has found: the watchdog, the recorder.</summary>
    internal Faults HostFaults { get; set; }

    /// <summary>For the end of a cycle, the time on the host's clock at which its samples arrived. Null where there is no such clock, as in a replay.</summary>
    internal Func<double, double>? HostSeconds { get; set; }

    /// <summary>Processes a block of any number of frames, and reports each cycle that it completes.</summary>
    /// <param name="frames">
    /// Four samples a frame: front coil, rear coil, front magnetometer, rear magnetometer, in any unit.
    /// Pass NaN for a sample that is lost, and anything for a sensor that is not fitted.
    /// </param>
    /// <param name="onReport">Called before this returns.</param>
    /// <exception cref="ArgumentException">The block ends inside a frame.</exception>
    public void Feed(ReadOnlySpan<float> frames, Action<OdometryReport> onReport)
    {
        ArgumentNullException.ThrowIfNull(onReport);
        if (frames.Length % CycleSamples.SensorCount != 0)
        {
            throw new ArgumentException(
                $"A block of {frames.Length} samples is not a whole number of frames of {CycleSamples.SensorCount}.",
                nameof(frames)
            );
        }

        while (assembler.Fill(ref frames))
        {
            onReport(Step(assembler.Cycle));
        }
    }

    /// <summary>The maintenance reset: leaves the safe state for a new start-up. False unless the unit is in that state at a proven standstill.</summary>
    public bool TryReset()
    {
        bool done = voter.TryReset();
        accuracy = done ? new AccuracyMonitor() : accuracy;
        return done;
    }

    private OdometryReport Step(CycleSamples samples)
    {
        Faults faults = Screen(samples) | accuracy.Faults | HostFaults;
        faults |= HostSeconds is null
            ? Faults.None
            : hostClock.Step(HostSeconds(samples.EndSeconds) - samples.EndSeconds);
        if (hostClock.Leapt && valid)
        {
            (samples.SampleGapSeconds, faults) = (maxGapSeconds, faults | Faults.SamplesLost);
        }

        (ChannelReading a, ChannelReading b) = channels.Step(samples);
        faults |=
            a.Status == ChannelStatus.Failed || b.Status == ChannelStatus.Failed ? Faults.InternalError : Faults.None;

        // The measured error of a clock is itself a measurement, so it counts one and a half times.
        Reaction reaction = monitorsFailed ? Reaction.Safe : FaultCatalogue.ReactionTo(faults);
        double clockError = 1.5 * Math.Max(monitors.ClockError, Math.Max(hostClock.Error, hostClock.Suspected));
        OdometryReport report = voter.Vote(
            a,
            b,
            new Diagnosis(samples.Usable, reaction, samples.SampleGapSeconds, clockError, monitors.ClockJumped)
        );
        accuracy.Step(report.Distance, valid = report.Valid);
        faults |= report.Speed.BoundsMps.Overlaps(expectedMps) ? Faults.None : Faults.ImplausibleMotion;
        return report with { Faults = FaultCatalogue.RootCauses(faults | report.Faults) };
    }

    private Faults Screen(CycleSamples samples)
    {
        try
        {
            if (!monitorsFailed)
            {
                return monitors.Screen(samples);
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            monitorsFailed = true;
        }

        (samples.Usable, samples.SampleGapSeconds) = (Sensors.None, 0);
        return Faults.InternalError;
    }
}
