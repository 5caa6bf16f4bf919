using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>Puts the pieces of one campaign together. They need not all be of the same split.</summary>
internal static class CampaignMerge
{
    /// <summary>So many missing pieces or seeds are named.</summary>
    private const int Listed = 40;

    /// <summary>The runs of one or more files, and what is missing of the campaign; null if nothing is.</summary>
    /// <exception cref="InputException">A file is no piece, is of another campaign, or repeats a run.</exception>
    public static (Campaign Campaign, string? Missing) Of(IReadOnlyList<string> paths)
    {
        CampaignPiece[] pieces = [.. paths.Select(CampaignPiece.Read)];
        CampaignPiece first = pieces[0];
        Dictionary<ulong, (string Path, RunResult Run)> found = [];
        foreach ((string path, CampaignPiece piece) in paths.Zip(pieces))
        {
            if (piece.Plan != first.Plan || piece.Build != first.Build)
            {
                throw new InputException(
                    $"{paths[0]} and {path} are of different campaigns: "
                        + $"{first.Plan} by {first.Build}, and {piece.Plan} by {piece.Build}"
                );
            }

            foreach (RunResult run in piece.Runs)
            {
                if (!found.TryAdd(run.Seed, (path, run)))
                {
                    throw new InputException($"{found[run.Seed].Path} and {path} overlap: both have seed {run.Seed}");
                }
            }
        }

        ILookup<bool, ulong> seeds = first.Plan.Seeds(Shard.Whole).ToLookup(found.ContainsKey);
        var campaign = new Campaign(first.Plan, [.. seeds[true].Select(seed => found[seed].Run)]);
        return (campaign, seeds[false].Any() ? Missing(pieces, [.. seeds[false]]) : null);
    }

    private static string Missing(CampaignPiece[] pieces, ulong[] seeds)
    {
        int count = pieces[0].Shard.Count;
        IEnumerable<Shard> shards = Enumerable
            .Range(1, count)
            .Select(number => new Shard(number, count))
            .Except(pieces.Select(piece => piece.Shard));
        bool oneSplit = pieces.All(piece => piece.Shard.Count == count);
        return $"{seeds.Length} of {pieces[0].Plan.Runs} runs are missing: "
            + (oneSplit ? "--shard " + Some([.. shards]) : "the seeds " + Some(seeds));
    }

    private static string Some<T>(T[] all) =>
        string.Join(", ", all.Take(Listed)) + (all.Length > Listed ? $" and {all.Length - Listed} more" : "");
}
