using Odometry.Searches;
using Odometry.Simulator;
using Odometry.Simulator.Conditions;

Search[] searches = [.. HardMoments.All, .. StandingMoments.All, .. SixSensorMoments.All, .. WrongSettings.All];
FieldConditions? conditions = null;
try
{
    if (args is [.. string[] others, "--conditions", string names])
    {
        args = others;
        conditions = ConditionNames.Parse(names);
        searches = [.. searches.Select(search => search with { Conditions = conditions.Value })];
    }

    return Run() ? 0 : Usage();
}
catch (InputException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

bool Run()
{
    switch (args)
    {
        case ["trace", .. string[] rest]:
            return RunTrace(rest);
        case [string name, string first, string count]
            when uint.TryParse(first, out uint firstSeed) && int.TryParse(count, out int runs) && runs > 0:
            if (name == SmallestClockStep.Name)
            {
                SmallestClockStep.Run(firstSeed, runs, Console.Out);
                return true;
            }

            Search[] chosen = [.. searches.Where(search => search.Name.StartsWith(name, StringComparison.Ordinal))];
            Array.ForEach(chosen, search => search.Run(firstSeed, runs, Console.Out));
            return chosen.Length > 0;
        default:
            return false;
    }
}

bool RunTrace(string[] words)
{
    using var output = new StreamWriter(Console.OpenStandardOutput());
    var trace = new Trace(output, Console.Error);
    if (words.Length == 0 || !ulong.TryParse(words[0], out ulong seed))
    {
        Array.ForEach(words.Length == 1 ? words : [], trace.Of);
        return words.Length == 1;
    }

    switch (words[1..])
    {
        case [] or ["--sensors", "4"]:
            trace.Of(AsAsked(RandomScenario.For(seed)), hostClock: true);
            return true;
        case ["--sensors", "6"]:
            trace.Of(AsAsked(SixSensorScenario.For(seed)), hostClock: true);
            return true;
        case ["--search", string name]
            when searches.Concat(SmallestClockStep.Rungs).FirstOrDefault(search => search.Name == name) is { } named:
            trace.Of(named.ScenarioOf(seed), named.HostClock);
            return true;
        default:
            return false;
    }
}

Scenario AsAsked(Scenario plain) => conditions is { } named ? plain.With(named) : plain.Among(FieldConditions.All);

int Usage()
{
    Console.Error.WriteLine(
        """
        NAME FIRST_SEED RUNS          runs every search whose name starts so
        trace SEED [--sensors 4|6]    writes a run of the campaign as CSV, a row a cycle
        trace SEED --search NAME      the same for a run of a search
        trace FOLDER                  the same for recording.wav, unit.toml and truth.csv

        A last option --conditions none|all|NAME,... sets those of a campaign's run, or those that a search may draw.

        The searches:
        """
    );
    Console.Error.WriteLine($"  {SmallestClockStep.Name}, by its whole name only");
    Array.ForEach(searches, search => Console.Error.WriteLine("  " + search.Name));
    return 2;
}
