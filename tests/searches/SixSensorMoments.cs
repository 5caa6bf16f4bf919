using Odometry.Simulator;

namespace Odometry.Searches;

/// <summary>The searches for a unit with accelerometers. Their names start with "six-".</summary>
internal static class SixSensorMoments
{
    /// <summary>20 km.</summary>
    private const int TramHops = 50;

    private static readonly (string Name, Func<Dice, SpeedProfile> Run)[] Jolting =
    [
        ("track-brake", dice => Running(dice, 5, 30).TrackBrake(dice, 0)),
        ("abrupt-stop", dice => Running(dice, 3, 15).StopAbruptly(dice, dice.Between(0.8, 2.4), dice.Between(0.8, 9))),
        ("struck", dice => Standing(dice).Impact(dice, dice.Sign() * dice.Between(0.4, 2)).StopAbruptly(dice, 0.5, 1)),
        ("striking", Striking),
        ("slack", Slack),
        ("ripple", dice => Running(dice, 3, 30).Hold(15).WithRipple(dice, dice.Between(0.1, 0.3))),
    ];

    public static IEnumerable<Search> All =>
        [
            .. HardMoments.All.Select(WithAccelerometers),
            WithAccelerometers(new Search("crawl", HardMoments.Crawl)),
            WithAccelerometers(new Search("tram", Tram)),
            .. Jolting.Select(jolt =>
                WithAccelerometers(
                    new Search("jolt-" + jolt.Name, (drawn, dice) => HardMoments.On(drawn, jolt.Run(dice).Hold(6)))
                )
            ),
            .. InjectedFault.AccelerometerKinds.Select(kind =>
                WithAccelerometers(
                    new Search($"accelerometer-{kind}".ToLowerInvariant(), (drawn, dice) => Failing(drawn, dice, kind))
                )
            ),
        ];

    /// <summary>The same runs, with accelerometers drawn as in the campaign.</summary>
    public static Search WithAccelerometers(Search search) =>
        search with
        {
            Name = "six-" + search.Name,
            Change = (drawn, dice) => SixSensorScenario.Fit(search.Change(drawn, dice), dice),
        };

    private static SpeedProfile Standing(Dice dice) => SpeedProfile.From(0).Hold(dice.Between(5, 8));

    private static SpeedProfile Running(Dice dice, double leastMps, double mostMps) =>
        SpeedProfile.From(dice.Sign() * dice.Between(leastMps, mostMps)).Hold(dice.Between(6, 9));

    /// <summary>Rolls onto a standing rake, and stops dead or goes on with it at half the speed.</summary>
    private static SpeedProfile Striking(Dice dice)
    {
        double speedMps = dice.Sign() * dice.Between(0.5, 2);
        return Standing(dice).To(speedMps, 0.5).Hold(5).Impact(dice, dice.Pick(0, 0.5) * speedMps).Hold(2).To(0, 0.5);
    }

    /// <summary>A snatch as the train moves off, and another as it brakes.</summary>
    private static SpeedProfile Slack(Dice dice)
    {
        double speedMps = dice.Sign() * dice.Between(2, 6);
        return Standing(dice).Snatch(dice, speedMps).To(speedMps, 0.6).Hold(3).Snatch(dice, 0).To(0, 0.6);
    }

    /// <summary>On a DC line, with a turnout every fourth hop.</summary>
    private static Scenario Tram(Scenario drawn, Dice dice) =>
        HardMoments.On(drawn, TramService.Run(dice, TramHops)) with
        {
            Configuration = drawn.Configuration with
            {
                Magnetic = drawn.Configuration.Magnetic! with { TractionHz = 0 },
            },
            Turnouts =
            [
                .. Enumerable
                    .Range(0, TramHops / 4)
                    .Select(turnout => ((4 * turnout) + dice.Between(0, 1)) * TramService.StopEveryMetres),
            ],
        };

    /// <summary>Two hops, so that a fault meets a stand, a start, a run and a brake whenever it begins.</summary>
    private static Scenario Failing(Scenario drawn, Dice dice, FaultKind kind)
    {
        SpeedProfile run = Standing(dice);
        for (int hop = 0; hop < 2; hop++)
        {
            run = run.To(dice.Sign() * dice.Between(1, 15), dice.Between(0.5, 1.2), dice.Between(0.5, 2.4))
                .Hold(dice.Between(2, 6))
                .To(0, dice.Between(0.6, 2.4), dice.Between(0.5, 2.4))
                .Hold(dice.Between(4, 7));
        }

        return HardMoments.On(drawn, run) with
        {
            Faults = [SixSensorScenario.AccelerometerFault(dice, kind, run)],
        };
    }
}
