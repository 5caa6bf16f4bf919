using Odometry.ChannelB.Bounds;
using Odometry.ChannelB.Magnetic;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>Runs the magnetic method alone.</summary>
internal static class FieldRuns
{
    /// <param name="scenario">The run.</param>
    /// <param name="settings">What the method is told.</param>
    /// <param name="common">A further field that both sensors see at a time.</param>
    /// <param name="rearLagSeconds">How much later the rear sensor sees that field.</param>
    public static Passage[] Passages(
        Scenario scenario,
        MagneticSettings settings,
        Func<double, double>? common = null,
        double rearLagSeconds = 0
    )
    {
        var vehicle = new VehicleLimits();
        var front = new Magnetometer(scenario.SampleRateHz, settings);
        var rear = new Magnetometer(scenario.SampleRateHz, settings, isRear: true);
        var bounds = new SpeedBounds(vehicle);
        var method = new MagneticMethod(new FieldProfile(front, rear), settings, vehicle, bounds);
        List<Passage> passages = [];
        foreach (CycleSamples cycle in ChannelRuns.Cycles(scenario))
        {
            float[] Seen(int row, double lagSeconds)
            {
                float[] samples = cycle[row].ToArray();
                for (int i = 0; i < samples.Length && common is not null; i++)
                {
                    samples[i] += (float)common(
                        cycle.EndSeconds - lagSeconds - ((samples.Length - i) / (double)scenario.SampleRateHz)
                    );
                }

                return samples;
            }

            front.Append(Seen(SensorRow.FrontMagnetometer, 0), usable: true);
            rear.Append(Seen(SensorRow.RearMagnetometer, rearLagSeconds), usable: true);
            bounds.Predict(CycleSamples.CycleSeconds);
            method.Step(cycle, slow: null);
            passages.AddRange(method.Passages);
        }

        return [.. passages];
    }
}
