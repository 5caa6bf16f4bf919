using Odometry.Simulator;

namespace Odometry.Searches;

/// <summary>
/// Tries ever smaller steps of the sample clock on a six-sensor unit, until a run does not raise sample_clock. Without
/// a host clock a step shows only as a jump of the speed, so the answer is given for each range of speeds.
/// </summary>
internal static class SmallestClockStep
{
    public const string Name = "six-smallest-clock-step";

    /// <summary>A step that is reported later than this counts as not seen.</summary>
    private const double WatchedSeconds = 10;

    private static readonly double[] StepsPercent = [20, 15, 10, 7, 5, 4, 3, 2, 1.5, 1, 0.7, 0.5, 0.3];

    private static readonly (bool HostClock, Interval SpeedKmh)[] Cases =
    [
        (true, new(10, 450)),
        (false, new(10, 40)),
        (false, new(40, 100)),
        (false, new(100, 200)),
        (false, new(200, 450)),
    ];

    /// <summary>Each rung of each ladder as a search, so that its runs can be traced.</summary>
    public static IEnumerable<Search> Rungs =>
        Cases.SelectMany(one => StepsPercent.Select(percent => Rung(one.HostClock, one.SpeedKmh, percent)));

    public static void Run(uint firstSeed, int runs, TextWriter output)
    {
        foreach ((bool hostClock, Interval speedKmh) in Cases)
        {
            string answer = "no step is always seen";
            foreach (double percent in StepsPercent)
            {
                Search rung = Rung(hostClock, speedKmh, percent);
                (ulong Seed, Trial Trial)[] all = rung.TryAll(firstSeed, runs);
                ulong[] unseen =
                [
                    .. all.Where(run => !run.Trial.Raised.HasFlag(Faults.SampleClock)).Select(run => run.Seed),
                ];
                output.WriteLine(
                    $"  {rung.Name}: seen in {runs - unseen.Length} of {runs} runs, "
                        + $"{all.Count(run => run.Trial.Verdict.Hazards > 0)} hazardous"
                        + (unseen.Length > 0 ? $"; not in seed {unseen[0]}" : "")
                );
                if (unseen.Length > 0)
                {
                    break;
                }

                answer = $"{percent} % is the smallest step that is always seen within {WatchedSeconds} s";
            }

            output.WriteLine($"{(hostClock ? "Live" : "Replayed")}, {speedKmh.Min} to {speedKmh.Max} km/h: {answer}");
        }
    }

    private static Search Rung(bool hostClock, Interval speedKmh, double percent) =>
        SixSensorMoments.WithAccelerometers(
            new Search(
                $"step-{(hostClock ? "live" : "replayed")}-from-{speedKmh.Min}-kmh-by-{percent}",
                (drawn, dice) => Step(drawn, dice, speedKmh, percent),
                hostClock
            )
        );

    private static Scenario Step(Scenario drawn, Dice dice, Interval speedKmh, double percent)
    {
        double speedMps = dice.Sign() * dice.Between(speedKmh.Min, speedKmh.Max) / 3.6;
        double onsetSeconds = dice.Between(6, 8);
        return HardMoments.On(drawn, SpeedProfile.From(speedMps).Hold(onsetSeconds + WatchedSeconds)) with
        {
            Faults = [new(FaultKind.WrongClock, 0, onsetSeconds, dice.Sign() * percent / 100)],
        };
    }
}
