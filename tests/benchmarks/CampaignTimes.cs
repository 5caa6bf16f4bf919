using Odometry.Simulator;
using Odometry.Unit;

namespace Odometry.Benchmarks;

/// <summary>Where a campaign's processor time goes: laying the track, making the samples, and the unit.</summary>
internal static class CampaignTimes
{
    private const int Runs = 10;

    public static void Run()
    {
        TimeSpan track = default;
        TimeSpan samples = default;
        TimeSpan unit = default;
        for (ulong seed = 1; seed <= Runs; seed++)
        {
            TimeSpan began = Environment.CpuUsage.TotalTime;
            Scenario scenario = SixSensorScenario.For(seed);
            using var recording = new SimulatedRecording(scenario);
            track += Lap(ref began);
            float[] frames = new float[recording.SamplesPerFrame * scenario.Frames];
            recording.Read(frames);
            samples += Lap(ref began);
            new OdometryUnit(scenario.Configuration, scenario.SampleRateHz).Feed(frames, _ => { });
            unit += Lap(ref began);
        }

        Console.WriteLine(
            $"campaign, processor time of a six-sensor run: track {track.TotalSeconds / Runs:0.000} s, "
                + $"samples {samples.TotalSeconds / Runs:0.000} s, unit {unit.TotalSeconds / Runs:0.000} s"
        );
    }

    private static TimeSpan Lap(ref TimeSpan began)
    {
        TimeSpan lap = Environment.CpuUsage.TotalTime - began;
        began += lap;
        return lap;
    }
}
