using System.Reflection;
using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>
/// Visits every reachable combination of what decides the state, under every class of input. The counters that only
/// delay a transition are told apart as "zero", "running" and "about to expire", and an input is held until one of
/// those changes.
/// </summary>
public class ExplorationTests
{
    private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;

    private static readonly VoterLimits Limits = new() { BridgingSeconds = 0.7, DegradedSeconds = 1.2 };
    private static readonly ChannelReading[] FromA = [default, Blind(20), Faded, A(20), A(-20)];
    private static readonly ChannelReading[] FromB =
    [
        default,
        Blind(20),
        B(20, 2, ChannelStatus.Coarse),
        B(0, 1, ChannelStatus.Slow),
        Standing,
        B(20),
        B(30),
    ];
    private static readonly Diagnosis[] Diagnoses =
    [
        Healthy,
        new(Sensors.Coils, Reaction.Degrade),
        new(Sensors.None, Reaction.Degrade),
        Healthy with
        {
            Reaction = Reaction.Safe,
        },
    ];

    [Test]
    [Category("SR06")]
    public void Every_trigger_has_a_result_in_every_state_and_only_a_reset_leaves_the_safe_one()
    {
        Trigger[] into = [Trigger.Reset, Trigger.Agreement, Trigger.OneChannel, Trigger.NoMeasurement, Trigger.Failure];
        string[] table =
        [
            .. Enum.GetValues<UnitState>()
                .Select(state =>
                    string.Join(
                        ' ',
                        Enum.GetValues<Trigger>()
                            .Select(trigger =>
                            {
                                var chart = new StateChart();
                                Array.ForEach<Trigger>(
                                    state == UnitState.Startup
                                        ? []
                                        :
                                        [
                                            Trigger.Agreement,
                                            into[(int)state],
                                            state == UnitState.Safe ? Trigger.OneChannel : Trigger.Reset,
                                        ],
                                    chart.Apply
                                );
                                Assert.That(chart.State, Is.EqualTo(state));
                                chart.Apply(trigger);
                                return chart.State;
                            })
                    )
                ),
        ];
        Assert.That(
            table,
            Is.EqualTo(
                new[]
                {
                    "Startup Degraded Nominal Safe Startup",
                    "Bridging Degraded Nominal Safe Nominal",
                    "Bridging Degraded Nominal Safe Degraded",
                    "Bridging Degraded Nominal Safe Bridging",
                    "Safe Safe Safe Safe Startup",
                }
            )
        );
        Assert.That(StateChart.Diagram(), Does.Contain("Safe --> Startup : Reset"));
    }

    [Test]
    [Category("SR05")]
    [Category("SR06")]
    [Category("SR08")]
    public void No_sequence_of_inputs_breaks_a_rule_of_the_states()
    {
        if (Environment.GetEnvironmentVariable("Mutating") == "true")
        {
            Assert.Ignore("On instrumented code this is so slow that its timeouts would pass for kills.");
        }

        Move[] moves =
        [
            .. from a in FromA
            from b in FromB
            from diagnosis in Diagnoses
            from cycles in (int[])[1, 0]
            select new Move(a, b, diagnosis, cycles),
            new Move(default, default, default, -1),
        ];
        HashSet<string> seen = [];
        HashSet<(UnitState, UnitState)> transitions = [];
        Queue<Move[]> open = new([
            [],
        ]);
        while (open.TryDequeue(out Move[]? path))
        {
            foreach (Move move in moves)
            {
                var walk = new Walk(transitions);
                Array.ForEach(path, walk.Repeat);
                Move made = walk.Make(move);
                if (seen.Add(walk.Key()))
                {
                    open.Enqueue([.. path, made]);
                }
            }
        }

        TestContext.Out.WriteLine($"{seen.Count} classes of state under {moves.Length} classes of input");
        Assert.That(
            transitions.Count(pair => pair.Item1 != pair.Item2),
            Is.EqualTo(13),
            "every transition of the chart is reached, and no other"
        );
    }

    /// <summary>
    /// An input for so many cycles; 0 holds it until the class of the state changes, and -1 is a maintenance reset.
    /// </summary>
    private sealed record Move(ChannelReading A, ChannelReading B, Diagnosis Diagnosis, int Cycles);

    private sealed class Walk(HashSet<(UnitState, UnitState)> transitions)
    {
        private static readonly Dictionary<string, FieldInfo> Fields = new[]
        {
            typeof(ChannelVoter),
            typeof(CrossCheck),
            typeof(TimeLimits),
        }
            .SelectMany(type => type.GetFields(Private))
            .DistinctBy(field => field.Name)
            .ToDictionary(field => field.Name);

        private readonly ChannelVoter voter = new(new VehicleLimits(), Limits);
        private OdometryReport last;
        private UnitState state;
        private int sinceA = 99,
            sinceB = 99,
            bridged,
            unsound;

        public void Repeat(Move move)
        {
            if (move.Cycles < 0 && voter.TryReset())
            {
                Require(
                    state == UnitState.Safe && last.ChannelB.Status == ChannelStatus.Standstill,
                    "a reset needs the safe state and a standstill"
                );
                transitions.Add((state, state = UnitState.Startup));
            }

            for (int i = 0; i < move.Cycles; i++)
            {
                Step(move);
            }
        }

        public Move Make(Move move)
        {
            Repeat(move);
            int cycles = 0;
            for (string key = Key(); move.Cycles == 0 && cycles < TimeLimits.SelfTestCycles && Key() == key; cycles++)
            {
                Step(move);
            }

            return move.Cycles == 0 ? move with { Cycles = cycles } : move;
        }

        public string Key()
        {
            if (state == UnitState.Safe)
            {
                return $"safe {Get(voter, "standstill")}";
            }

            var selector = (ChannelSelector)Get(voter, "selector");
            object times = Get(voter, "timeLimits");
            return string.Join(
                ' ',
                state,
                Class(times, "startupCycles", 49),
                Class(times, "bridgedCycles", 14),
                Class(times, "degradedCycles", 24),
                Class(Get(voter, "crossCheck"), "netDisagreements", 9),
                selector.CoilsSeen,
                selector.MagnetometersSeen
            );
        }

        private static object Get(object owner, string name) => Fields[name].GetValue(owner)!;

        private static int Class(object owner, string name, int last) =>
            Convert.ToInt64(Get(owner, name), null) is var count && count == 0 ? 0
            : count < last ? 1
            : 2;

        private static void Require(bool holds, string rule)
        {
            if (!holds)
            {
                Assert.Fail(rule);
            }
        }

        private void Step(Move move)
        {
            (ChannelReading a, ChannelReading b) = (move.A, move.B);
            last = voter.Vote(a, b, move.Diagnosis);
            bool agree = a.Speed.BoundsMps.Overlaps(b.Speed.BoundsMps);
            sinceA = a.Status == ChannelStatus.Measuring ? 0 : sinceA + 1;
            sinceB = b.Status is ChannelStatus.Measuring or ChannelStatus.Slow or ChannelStatus.Standstill
                ? 0
                : sinceB + 1;
            bridged = last.State == UnitState.Bridging ? bridged + 1 : 0;
            unsound =
                last.Standstill ? unsound
                : last.State is UnitState.Degraded or UnitState.Bridging ? unsound + 1
                : 0;
            Require(!last.Faults.HasFlag(Faults.InternalError), "every input has a defined result");
            Require(state != UnitState.Safe || last.State == UnitState.Safe, "the safe state is held");
            Require(
                move.Diagnosis.Reaction != Reaction.Safe || last.State == UnitState.Safe,
                "a critical fault is the safe state"
            );
            Require(
                last.State != UnitState.Nominal
                    || (
                        move.Diagnosis == Healthy
                        && sinceB <= 10
                        && (a.Status == ChannelStatus.Slow ? agree : sinceA <= 10)
                    ),
                "nominal needs both channels"
            );
            Require(
                last.State != UnitState.Nominal
                    || a.Status != ChannelStatus.Measuring
                    || b.Status == ChannelStatus.Predicting
                    || agree,
                "nominal needs agreement"
            );
            Require(bridged <= 14 && unsound <= 25, "the time limits hold");
            Require(!last.Standstill || b.Status == ChannelStatus.Standstill, "a standstill needs its proof");
            transitions.Add((state, state = last.State));
        }
    }
}
