using Odometry.Localisation.Tracking;
using Odometry.Simulator;

namespace Odometry.Benchmarks;

internal static class Signals
{
    public static float[] Of(Scenario scenario)
    {
        using var recording = new SimulatedRecording(scenario);
        float[] frames = new float[recording.SamplesPerFrame * scenario.Frames];
        recording.Read(frames);
        return frames;
    }

    public static string Spread(List<double> milliseconds)
    {
        milliseconds.Sort();
        return $"median {milliseconds[milliseconds.Count / 2]:0.000} ms, 99.9th percentile {milliseconds[(int)(0.999 * (milliseconds.Count - 1))]:0.000} ms, worst {milliseconds[^1]:0.000} ms, of {milliseconds.Count}";
    }
}
