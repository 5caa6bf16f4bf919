using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Unit.Tests;

/// <summary>Runs of the campaign in which conditions of the field meet at a hard moment.</summary>
[Parallelizable(ParallelScope.Children)]
public class FieldSeedTests
{
    [TestCase(4092, "band-limited,motor,bridges", Description = "A motor's tone sweeps under hard braking at 5 m/s.")]
    [TestCase(
        4210,
        "multiplexed,wheel,system-change,joints,bridges,slow-train",
        Description = "A long window matches on its older rail alone."
    )]
    [TestCase(
        4221,
        "multiplexed,wheel,system-change,rectifier,curves,slow-train",
        Description = "The traction current steps between the samples of the two magnetometers."
    )]
    public void Each_channel_holds_the_truth_and_no_fault_is_raised(int seed, string conditions)
    {
        var trial = new Trial(RandomScenario.For((ulong)seed).With(ConditionNames.Parse(conditions)));
        Assert.That(
            (trial.Verdict.FirstHazard, trial.Verdict.FirstChannelMiss, trial.FalseAlarmNames),
            Is.EqualTo(((string?)null, (string?)null, ""))
        );
    }

    [TestCase(6230, "wheel", Description = "Two harmonics of a wheel lie at the ratio of two of the mains.")]
    [TestCase(6247, "bridges", Description = "An accelerometer is reversed while its channel has no lock.")]
    [TestCase(
        6103,
        "band-limited,wheel,motor,wooden-sleepers,slow-train",
        Description = "A tone pulls the lock aside and ends it, just before a stop."
    )]
    public void Six_sensors_hold_the_truth_and_stay_valid(int seed, string conditions)
    {
        Scenario scenario = SixSensorScenario.For((ulong)seed).With(ConditionNames.Parse(conditions));
        Verdict verdict = new Trial(scenario).Verdict;
        Assert.That((verdict.FirstHazard, verdict.SafeAtSeconds), Is.EqualTo(((string?)null, (double?)null)));
    }
}
