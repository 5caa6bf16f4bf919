using System.Numerics.Tensors;
using Odometry.ChannelA;
using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Sleepers;
using Odometry.Contracts;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Cli.Commissioning;

internal enum Method
{
    Eddy,
    Sleeper,
    Magnetic,
}

/// <summary>Runs one estimator alone, with no monitor and no plausibility check, for commissioning.</summary>
internal sealed class MethodMeter
{
    private readonly CycleAssembler assembler;
    private readonly Func<CycleSamples, MethodReading> measure;

    public MethodMeter(UnitConfiguration configuration, double sampleRateHz, Method method)
    {
        ConfigurationCheck.Require(configuration, sampleRateHz);
        assembler = new CycleAssembler(sampleRateHz, configuration.SamplesPerFrame);
        VehicleLimits vehicle = configuration.Vehicle;
        Interval pitch = configuration.SleeperPitchMetres;
        measure = (method, configuration) switch
        {
            (Method.Eddy, { Eddy: { } eddy }) => new EddyChannel(sampleRateHz, eddy, vehicle, pitch).Measure,
            (Method.Sleeper, { Eddy: { } eddy }) => new SleeperMeter(sampleRateHz, eddy, vehicle, pitch).Measure,
            (Method.Magnetic, { Magnetic: { } magnetic }) => new FieldMeter(sampleRateHz, magnetic, vehicle).Measure,
            _ => throw new InputException(
                $"{configuration.Source}: this method needs the table [{(method == Method.Magnetic ? "magnetic" : "eddy")}]"
            ),
        };
    }

    /// <summary>
    /// Processes a block of frames, and gives the time and the reading of each cycle that it completes.
    /// </summary>
    public void Feed(ReadOnlySpan<float> frames, Action<double, MethodReading> onReading)
    {
        while (assembler.Fill(ref frames))
        {
            CycleSamples cycle = assembler.Cycle;
            cycle.Usable = Sensors.None;
            for (int sensor = 0; sensor < CycleSamples.RailSensorCount; sensor++)
            {
                cycle.Usable |= TensorPrimitives.IsFiniteAll<float>(cycle[sensor])
                    ? CycleSamples.SensorAt(sensor)
                    : Sensors.None;
            }

            onReading(cycle.EndSeconds, measure(cycle));
        }
    }
}
