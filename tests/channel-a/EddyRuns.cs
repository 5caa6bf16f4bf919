using Odometry.Simulator;

namespace Odometry.ChannelA.Tests;

/// <summary>Runs channel A alone over a synthetic scenario.</summary>
internal static class EddyRuns
{
    public static EddyChannel Channel(Scenario scenario) =>
        new(
            scenario.SampleRateHz,
            scenario.Configuration.Eddy!,
            scenario.Configuration.Vehicle,
            scenario.Configuration.SleeperPitchMetres
        );

    public static ChannelReading[] Read(string run) => Read(ChannelRuns.ByName[run]);

    /// <summary>The readings of a run. Fails the test if the bounds of one of them miss the truth.</summary>
    public static ChannelReading[] Read(Scenario scenario)
    {
        ChannelReading[] readings = [.. ChannelRuns.Cycles(scenario).Select(Channel(scenario).Step)];
        ChannelRuns.ExpectContainment(scenario, readings);
        return readings;
    }

    /// <summary>The index of the reading that ends at a time.</summary>
    public static int CycleAt(double seconds) => (int)Math.Round(seconds * CycleSamples.CyclesPerSecond) - 1;

    public static Kinematics TruthOfCycle(this Scenario scenario, int index) =>
        scenario.TruthAt((index + 1) * CycleSamples.CycleSeconds);
}
