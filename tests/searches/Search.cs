using Odometry.Simulator;

namespace Odometry.Searches;

/// <summary>
/// Many healthy scenarios of the campaign, each changed in the same way. It counts what they lead to and judges
/// nothing.
/// </summary>
/// <param name="Name">Its name on the command line.</param>
/// <param name="Change">Makes the run from a healthy scenario and the dice of its seed.</param>
/// <param name="HostClock">Whether the unit has the host's clock, as it has live.</param>
internal sealed record Search(string Name, Func<Scenario, Dice, Scenario> Change, bool HostClock = true)
{
    /// <summary>Higher rates cost time; the campaign covers them.</summary>
    private const int MaxSampleRateHz = 5000;

    /// <summary>So many seeds with a hazard are listed.</summary>
    private const int Listed = 5;

    public Scenario ScenarioOf(ulong seed)
    {
        Scenario drawn = RandomScenario.For(seed);
        return Change(
            drawn with
            {
                Faults = [],
                SampleRateHz = Math.Min(drawn.SampleRateHz, MaxSampleRateHz),
            },
            Dice.For(seed, "search")
        );
    }

    public Trial Try(ulong seed) => new(ScenarioOf(seed), hostClock: HostClock);

    public void Run(uint firstSeed, int runs, TextWriter output)
    {
        (ulong Seed, Verdict Verdict)[] all =
        [
            .. ParallelEnumerable
                .Range(0, runs)
                .AsOrdered()
                .Select(run => firstSeed + (ulong)run)
                .Select(seed => (seed, Try(seed).Verdict)),
        ];
        (ulong Seed, Verdict Verdict)[] hazardous = [.. all.Where(run => run.Verdict.Hazards > 0)];
        output.WriteLine(
            $"{Name}: of {runs} runs, {hazardous.Length} hazardous, {all.Count(run => run.Verdict.ChannelMisses > 0)} with a miss by a channel, {all.Count(run => run.Verdict.SafeAtSeconds is not null)} end safe"
        );
        foreach ((ulong seed, Verdict verdict) in hazardous.Take(Listed))
        {
            output.WriteLine($"  seed {seed}: {verdict.FirstHazard}, {verdict.Hazards} cycles");
        }
    }
}
