using static Odometry.Safety.Tests.Pages;

namespace Odometry.Safety.Tests;

/// <summary>Computes the minimal cut sets of the trees in fault-trees.md.</summary>
[Category("SR28")]
public class FaultTreeTests
{
    private static readonly Dictionary<string, string> Gates = Rows("fault-trees.md", "`[A-Za-z0-9-]+`")
        .Where(row => row[1].Contains('`'))
        .ToDictionary(row => row[0].Trim('`'), row => row[1].Trim('`'));
    private static readonly Dictionary<string, string[]> Events = Rows("fault-trees.md", "`[a-z-]+`")
        .Where(row => !row[1].Contains('`'))
        .ToDictionary(row => row[0].Trim('`'));

    [Test]
    public void Cut_sets_are_minimal() =>
        Assert.That(
            CutSets(
                    "top",
                    new()
                    {
                        ["top"] = "a OR left AND right",
                        ["left"] = "a OR b OR c",
                        ["right"] = "c OR d",
                    }
                )
                .Select(set => string.Concat(set)),
            Is.EqualTo(new[] { "a", "c", "bd" })
        );

    [Test]
    public void Every_hazard_has_a_tree_and_every_event_is_defined_and_used() =>
        Assert.That(
            Hazards().SelectMany(hazard => CutSets(hazard.Id, Gates)).SelectMany(set => set).Distinct(),
            Is.EquivalentTo(Events.Keys)
        );

    [Test]
    public void Every_single_point_of_failure_has_a_condition_of_use() =>
        Assert.That(
            Hazards()
                .SelectMany(hazard => CutSets(hazard.Id, Gates))
                .Where(set => set.Length == 1 && !Events[set[0]][2].Contains("CU", StringComparison.Ordinal)),
            Is.Empty
        );

    [Test]
    public void The_cut_sets_on_the_page_are_up_to_date() =>
        Repository.ExpectGenerated(
            "safety-docs/fault-trees.md",
            "cut sets",
            [
                "| Hazard | Single points of failure | Further minimal cut sets |",
                "| --- | --- | --- |",
                .. from hazard in Hazards()
                let sets = CutSets(hazard.Id, Gates).ToLookup(set => set.Length == 1, set => string.Join(" + ", set))
                select $"| {hazard.Id} | {string.Join(", ", sets[true])} | {string.Join("; ", sets[false])} |",
            ]
        );

    private static string[][] CutSets(string name, Dictionary<string, string> gates)
    {
        if (!gates.TryGetValue(name, out string? formula))
        {
            return
            [
                [name],
            ];
        }

        string[][] sets =
        [
            .. formula
                .Split(" OR ")
                .SelectMany(term =>
                    term.Split(" AND ")
                        .Select(input => CutSets(input, gates))
                        .Aggregate(
                            (left, right) =>
                                [
                                    .. left.SelectMany(one =>
                                        right.Select(other => one.Union(other).Order(StringComparer.Ordinal).ToArray())
                                    ),
                                ]
                        )
                ),
        ];
        return
        [
            .. sets.Where(set => !sets.Any(other => other.Length < set.Length && !other.Except(set).Any()))
                .DistinctBy(set => string.Join(' ', set))
                .OrderBy(set => set.Length)
                .ThenBy(set => string.Join(' ', set), StringComparer.Ordinal),
        ];
    }
}
