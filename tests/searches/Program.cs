using Odometry.Searches;

Search[] searches = [.. HardMoments.All, .. WrongSettings.All];
Search[] chosen =
    args.Length == 3 ? [.. searches.Where(search => search.Name.StartsWith(args[0], StringComparison.Ordinal))] : [];
if (
    chosen.Length == 0
    || !uint.TryParse(args[1], out uint firstSeed)
    || !int.TryParse(args[2], out int runs)
    || runs < 1
)
{
    Console.Error.WriteLine("Give the start of a search's name, the first seed and the number of runs. The searches:");
    Array.ForEach(searches, search => Console.Error.WriteLine("  " + search.Name));
    return 2;
}

Array.ForEach(chosen, search => search.Run(firstSeed, runs, Console.Out));
return 0;
