using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>The scenarios that have names.</summary>
internal static class Examples
{
    /// <summary>Stop to stop at up to 120 km/h, with turnouts and a track circuit.</summary>
    public static Scenario Regional { get; } =
        new(SpeedProfile.From(0).Hold(5).To(33.3).Hold(25).To(0, 0.9).Hold(8))
        {
            Turnouts = [110, 1250, 1850],
            TrackCircuits = [new TrackCircuit(25, 2, 0, 45)],
        };

    /// <summary>The regional run on six sensors, with the rear coil dying on the way.</summary>
    public static Scenario Demo { get; } =
        Regional.WithAccelerometers() with
        {
            Faults = [new InjectedFault(FaultKind.Dead, 1, 55)],
        };

    public static IReadOnlyDictionary<string, Scenario> ByName { get; } =
        new Dictionary<string, Scenario>
        {
            ["regional"] = Regional,
            ["emergency-brake"] = new(SpeedProfile.From(44.4).Hold(7).To(0, 2.2, 1.7).Hold(6))
            {
                SampleRateHz = 5000,
                Turnouts = [60, 600],
            },
            ["high-speed"] = new(SpeedProfile.From(130).Hold(4).To(500 / 3.6, 0.5).Hold(8))
            {
                SampleRateHz = 11025,
                Turnouts = [1000, 2500],
                Configuration = Regional.Configuration with { Magnetic = new MagneticSettings { TractionHz = 50 } },
            },
            ["shunting"] = new(
                SpeedProfile
                    .From(0)
                    .Hold(4)
                    .To(4, 0.6)
                    .Hold(12)
                    .To(0, 0.6)
                    .Hold(5)
                    .To(-3, 0.6)
                    .Hold(10)
                    .To(-0.6, 0.6)
                    .Hold(15)
                    .To(0, 0.4)
                    .Hold(6)
            ),
            ["passing-train"] = new(SpeedProfile.From(0).Hold(45).To(-0.3, 0.05).Hold(20))
            {
                PassingTrains = [new PassingTrain(8, 8, 25), new PassingTrain(26, 11, -14)],
            },
            ["station"] = new(SpeedProfile.From(0).Hold(4).To(14, 0.7).Hold(55).To(0, 0.7).Hold(4))
            {
                Run = new NetworkRun(new Network(3), ["line0", "loop0", "line1", "main1", "line2"], 60),
                Configuration = Regional.Configuration with
                {
                    CoilSide = -1,
                    MetresPerPulse = Network.MetresPerPulse,
                    BogieDistanceMetres = Network.BogieMetres,
                },
            },
            ["rough"] = new(SpeedProfile.From(20).Hold(40))
            {
                HiddenFasteners = [new Stretch(200, 80)],
                NoMagnetism = [new Stretch(500, 60)],
            },

            // The run that the speed figures are measured on: every speed from a stop to 300 km/h, for ten minutes.
            ["ten-minutes"] = new(
                Pad(
                    SpeedProfile
                        .From(0)
                        .Hold(10)
                        .To(30, 0.8)
                        .Hold(60)
                        .To(0, 0.8)
                        .Hold(30)
                        .To(300 / 3.6, 0.6)
                        .Hold(140)
                        .To(0, 0.7),
                    600
                )
            )
            {
                SampleRateHz = 11025,
                Turnouts = [150, 2000, 3200, 9000, 15000, 24000],
            },
        };

    private static SpeedProfile Pad(SpeedProfile profile, double seconds) => profile.Hold(seconds - profile.Seconds);
}
