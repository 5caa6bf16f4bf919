using Odometry.Contracts;
using Odometry.Recordings.Signals;
using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>Drives a scenario's vehicle over its track and streams what the sensors deliver.</summary>
internal sealed class SimulatedRecording : Recording
{
    /// <summary>The high-pass has settled by the first sample.</summary>
    public const double RunUpSeconds = 2;

    private const double MaxDrift = 0.25;

    private readonly Scenario scenario;
    private readonly SpatialSignal frontRail;
    private readonly SpatialSignal rearRail;
    private readonly SpatialSignal frontField;
    private readonly SpatialSignal rearField;
    private readonly Interference interference;
    private readonly Accelerometers? accelerometers;
    private readonly Adc adc;
    private readonly InjectedFault[] geometryFaults;
    private readonly double coilSpacing;
    private readonly double fieldSpacing;
    private readonly JointShocks? joints;
    private readonly (double Coil, double Field) rearDelaySeconds;
    private (double Coil, double Field) lastRearForeign;
    private Highpass frontAmplifier;
    private Highpass rearAmplifier;
    private long frame;
    private int piece;

    public SimulatedRecording(Scenario scenario)
    {
        this.scenario = scenario;
        double[] places =
        [
            .. Enumerable
                .Range(0, (int)scenario.TrueSeconds(scenario.Profile.Seconds) + 5)
                .Select(second => scenario.Profile.At(second - RunUpSeconds).Metres),
        ];
        double from = places.Min() - 10;
        double to = places.Max() + 10;
        RailPart[] parts =
        [
            .. scenario.Run?.Parts().Where(part => part.Metres > from && part.Metres < to)
                ?? RailModel.Line(scenario, from, to),
            .. scenario.Joints is null ? [] : JointShocks.Fishplates(scenario.Joints, from, to),
        ];
        joints = scenario.Joints is null ? null : new JointShocks(scenario.Joints, scenario);
        rearDelaySeconds = scenario.RearDelaySeconds;
        (frontRail, rearRail) = RailModel.Build(scenario, parts, from, to);
        (frontField, rearField) = FieldModel.Build(scenario, parts, from, to);
        interference = new Interference(scenario);
        accelerometers = scenario.Configuration.Inertial is null ? null : new Accelerometers(scenario, from, to);
        adc = new Adc(scenario);
        geometryFaults = [.. scenario.Faults.Where(fault => fault.Kind is FaultKind.Drift or FaultKind.SidePeak)];
        EddySettings eddy = scenario.Configuration.Eddy ?? new EddySettings();
        coilSpacing = eddy.SpacingMetres * scenario.Sensors.SpacingScale.Coil;
        fieldSpacing =
            (scenario.Configuration.Magnetic ?? new MagneticSettings()).SpacingMetres
            * scenario.Sensors.SpacingScale.Field;
        frontAmplifier = rearAmplifier = new Highpass(eddy.HighpassHz, scenario.SampleRateHz);
        Span<float> unused = stackalloc float[SamplesPerFrame];
        for (frame = -(long)(RunUpSeconds * scenario.SampleRateHz); frame < 0; frame++)
        {
            Sense(unused);
        }
    }

    public override double SampleRateHz => scenario.SampleRateHz;

    public override int SamplesPerFrame => scenario.Configuration.SamplesPerFrame;

    public override double? Progress => (double)frame / scenario.Frames;

    public override string? Warning => null;

    public override int Read(Span<float> frames)
    {
        int width = SamplesPerFrame;
        int count = (int)Math.Min(frames.Length / width, scenario.Frames - frame);
        for (int i = 0; i < count; i++, frame++)
        {
            Sense(frames.Slice(i * width, width));
        }

        return count * width;
    }

    public override void Dispose() { }

    private void Sense(Span<float> samples)
    {
        double recorded = frame / SampleRateHz;
        double seconds = scenario.TrueSeconds(recorded);
        Kinematics state = scenario.Profile.At(seconds, ref piece);
        double coils = coilSpacing;
        double magnetometers = fieldSpacing;
        double late = 0;
        foreach (InjectedFault fault in geometryFaults)
        {
            double since = Math.Max(0, recorded - fault.OnsetSeconds);
            if (fault.Kind == FaultKind.SidePeak)
            {
                late = SpatialSignal.Ramp(Math.Min(since, fault.Size - since) / 0.05);
            }
            else
            {
                (fault.Sensor < 2 ? ref coils : ref magnetometers) *=
                    1 + Math.Clamp(fault.Size * since, -MaxDrift, MaxDrift);
            }
        }

        // A rear sensor that is sampled later has come so much nearer to where the front one was.
        coils -= state.SpeedMps * rearDelaySeconds.Coil;
        double rear = rearRail.At(state.Metres - coils);
        rear =
            late > 0
                ? double.Lerp(
                    rear,
                    rearRail.At(state.Metres - coils - scenario.Configuration.SleeperPitchMetres.Middle),
                    late
                )
                : rear;
        (double frontForeign, double rearForeign) = interference.Field(seconds, state, magnetometers);
        (double shock, double floorMps2) = joints?.Next(state) ?? default;
        double rearShock = Later(
            scenario.Sensors.RearGain.Coil * shock,
            ref lastRearForeign.Coil,
            rearDelaySeconds.Coil
        );
        rearForeign = Later(rearForeign, ref lastRearForeign.Field, rearDelaySeconds.Field);
        magnetometers -= state.SpeedMps * rearDelaySeconds.Field;
        samples[0] = (float)frontAmplifier.Filter(frontRail.At(state.Metres) + interference.Tone(seconds, 0) + shock);
        samples[1] = (float)rearAmplifier.Filter(rear + interference.Tone(seconds, 1) + rearShock);
        samples[2] = (float)(frontField.At(state.Metres) + frontForeign);
        samples[3] = (float)(rearField.At(state.Metres - magnetometers) + rearForeign);
        if (accelerometers is not null)
        {
            (samples[CycleSamples.RowOfAccelerometerA], samples[CycleSamples.RowOfAccelerometerB]) =
                accelerometers.Read(seconds, state, floorMps2);
        }

        adc.Convert(samples, recorded);
    }

    /// <summary>What a slow disturbance has become less than a sample later, by its slope.</summary>
    private double Later(double value, ref double last, double delaySeconds)
    {
        double later = value + ((value - last) * delaySeconds * scenario.SampleRateHz);
        last = value;
        return later;
    }
}
