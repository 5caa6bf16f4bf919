using Odometry.Simulator;

namespace Odometry.Searches;

/// <summary>Brisk starts from the standstills that leave least time to see one.</summary>
internal static class StandingMoments
{
    private static readonly VehicleLimits Tram = new() { MaxAccelerationMps2 = 5, MaxJerkMps3 = 12 };

    public static IReadOnlyList<Search> All { get; } =
    [
        new("brisk-tram-dc", (scenario, dice) => TramStart(scenario, dice, tractionHz: 0)),
        new("brisk-tram-ac", (scenario, dice) => TramStart(scenario, dice, tractionHz: 16.7)),
        new("brisk-beside-slow-train", StartBesideSlowTrain),
    ];

    private static Scenario TramStart(Scenario drawn, Dice dice, double tractionHz) =>
        HardMoments.On(drawn, Start(dice, dice.Between(3.5, 4.5), Tram)) with
        {
            Configuration = drawn.Configuration with
            {
                Vehicle = Tram,
                Magnetic = drawn.Configuration.Magnetic! with { TractionHz = tractionHz },
            },
        };

    private static Scenario StartBesideSlowTrain(Scenario drawn, Dice dice) =>
        HardMoments.On(drawn, Start(dice, dice.Between(8, 11), drawn.Configuration.Vehicle)) with
        {
            PassingTrains = [new(2.5, 30, dice.Sign() * dice.Between(3, 10), dice.Between(0.2, 0.8))],
        };

    /// <summary>From half of the vehicle's limits to all but the whole.</summary>
    private static SpeedProfile Start(Dice dice, double standingSeconds, VehicleLimits limits) =>
        SpeedProfile
            .From(0)
            .Hold(standingSeconds)
            .To(
                dice.Sign() * 3,
                dice.Between(0.5, 0.98) * limits.MaxAccelerationMps2,
                dice.Between(0.5, 0.98) * limits.MaxJerkMps3
            );
}
