using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Searches;

/// <summary>Short runs around one moment that the campaign meets too seldom to show its rate.</summary>
internal static class HardMoments
{
    public static IReadOnlyList<Search> All { get; } =
    [
        new("clock-step-live", ClockStep),
        new("clock-step-replayed", ClockStep, HostClock: false),
        new("start-dc", (scenario, dice) => Start(scenario, dice, tractionHz: 0)),
        new("start-ac", (scenario, dice) => Start(scenario, dice, tractionHz: 16.7)),
        new("start-beside-train", StartBesideTrain),
        new("start-stop", StartAndStop) { Conditions = FieldConditions.All },
    ];

    /// <summary>From power-up to a walking pace and back to a stop.</summary>
    public static Scenario Crawl(Scenario drawn, Dice dice) =>
        On(
            drawn,
            SpeedProfile
                .From(0)
                .Hold(4)
                .To(dice.Sign() * dice.Between(0.3, 2.5), dice.Between(0.3, 1.2), dice.Between(0.3, 1.2))
                .Hold(8)
                .To(0)
                .Hold(2)
        );

    /// <summary>The installation alone, on plain track.</summary>
    public static Scenario On(Scenario drawn, SpeedProfile profile) =>
        new(profile)
        {
            Seed = drawn.Seed,
            SampleRateHz = drawn.SampleRateHz,
            Configuration = drawn.Configuration,
            Sensors = drawn.Sensors,
        };

    private static Scenario ClockStep(Scenario drawn, Dice dice)
    {
        double speed = dice.Sign() * dice.Between(3, 125);
        SpeedProfile profile = SpeedProfile
            .From(speed)
            .Hold(4)
            .To(Math.Sign(speed) * Math.Max(1, Math.Abs(speed) + dice.Between(-4, 4)), dice.Between(0.5, 1.2))
            .Hold(6);
        return On(drawn, profile) with
        {
            Faults = [new(FaultKind.WrongClock, 0, dice.Between(4, 6), dice.Sign() * dice.Between(0.03, 0.2))],
        };
    }

    private static Scenario Start(Scenario drawn, Dice dice, double tractionHz) =>
        On(
            drawn,
            SpeedProfile
                .From(0)
                .Hold(dice.Between(4, 6))
                .To(dice.Sign() * 2, dice.Between(0.35, 2.45), dice.Between(0.3, 2.45))
        ) with
        {
            Configuration = drawn.Configuration with
            {
                Magnetic = drawn.Configuration.Magnetic! with { TractionHz = tractionHz },
            },
        };

    /// <summary>
    /// A stand, a start, a short run, a stop and a stand. Half are on DC, and a quarter are a tram that states its true
    /// limits. Most have a low sample rate, which makes them cheap.
    /// </summary>
    private static Scenario StartAndStop(Scenario drawn, Dice dice)
    {
        VehicleLimits limits = dice.Chance(0.25) ? new() { MaxAccelerationMps2 = 5, MaxJerkMps3 = 12 } : new();
        double UpTo(double gentlest, double limit) =>
            dice.Chance(0.2) ? 0.98 * limit : dice.InRatio(gentlest, 0.98 * limit);
        double startMps2 = UpTo(0.1, limits.MaxAccelerationMps2);
        double speedMps = Math.Min(startMps2 * dice.Between(2, 6), dice.Between(6, 12));
        double stopMps2 = UpTo(Math.Max(0.1, speedMps / 6), limits.MaxAccelerationMps2);
        SpeedProfile run = SpeedProfile
            .From(0)
            .Hold(dice.Between(3.5, 5.5))
            .To(dice.Sign() * speedMps, startMps2, UpTo(0.3, limits.MaxJerkMps3))
            .Hold(dice.Between(0, 2))
            .To(0, stopMps2, UpTo(0.3, limits.MaxJerkMps3))
            .Hold(dice.Between(3, 5));
        return On(drawn, run) with
        {
            SampleRateHz = dice.Chance(0.2) ? drawn.SampleRateHz : dice.Pick(2000, 2500),
            Configuration = drawn.Configuration with
            {
                Vehicle = limits,
                Magnetic = drawn.Configuration.Magnetic! with { TractionHz = dice.Pick(0, 0, 16.7, 50) },
            },
        };
    }

    private static Scenario StartBesideTrain(Scenario drawn, Dice dice) =>
        On(
            drawn,
            SpeedProfile
                .From(0)
                .Hold(6)
                .To(dice.Sign() * dice.Between(0.2, 3), dice.Between(0.2, 1.2), dice.Between(0.3, 1.2))
                .Hold(10)
        ) with
        {
            PassingTrains =
            [
                new(
                    dice.Between(4, 10),
                    dice.Between(5, 15),
                    dice.Sign() * dice.Between(10, 40),
                    dice.Between(0.2, 0.8)
                ),
            ],
        };
}
