using Odometry.Diagnostics;
using Odometry.Unit.Configuration;
using static Odometry.Safety.Tests.Pages;

namespace Odometry.Safety.Tests;

/// <summary>Keeps the safety documents from drifting away from the code.</summary>
[Category("SR28")]
public class TraceTests
{
    private static readonly string[] Requirements = [.. Rows("requirements.md", @"SR\d+").Select(row => row[0])];
    private static readonly string All = string.Concat(
        Repository
            .Files("safety-docs", "*.md")
            .Where(file => !file.EndsWith("trace.md", StringComparison.Ordinal))
            .Select(Repository.Read)
    );

    [Test]
    public void Every_requirement_has_a_test_and_every_test_names_a_known_one()
    {
        Assert.That(Requirements, Is.Unique.And.Not.Empty);
        Assert.That(TestMethods().SelectMany(test => test.Requirements).Distinct(), Is.EquivalentTo(Requirements));
    }

    [Test]
    public void Every_requirement_mitigates_a_hazard_and_every_hazard_is_treated_in_full()
    {
        Assert.That(
            Hazards().SelectMany(hazard => Find(hazard.Text, @"SR\d+")).Distinct(),
            Is.EquivalentTo(Requirements)
        );
        Assert.That(
            Hazards().Select(hazard => Find(hazard.Text, @"- \*\*([A-Z][a-z ]+)")),
            Is.All.EqualTo(new[] { "Causes", "Mitigations", "Evidence", "Residual risk", "Status" })
        );
    }

    [Test]
    public void Every_id_and_every_test_that_a_page_names_exists()
    {
        Assert.That(Find(All, @"SR\d+"), Is.SubsetOf(Requirements));
        Assert.That(Find(All, @"\b(?:ODO|OUT|POS)-\d+"), Is.SubsetOf(Hazards().Select(hazard => hazard.Id)));
        Assert.That(Find(All, @"\bCU\d+"), Is.SubsetOf(Rows("safety-case.md", @"CU\d+").Select(row => row[0])));
        Assert.That(Find(All, @"`([A-Z][A-Za-z]*_\w+_\w+)`").Except(TestMethods().Select(test => test.Name)), Is.Empty);
    }

    [Test]
    public void The_FMEA_has_every_fault_of_the_catalogue_and_no_other_and_a_test_in_every_line()
    {
        string[][] rows = Rows("fmea.md", @"F\d+");
        Assert.That(
            rows.SelectMany(row => Find(row[4], "`([a-z_]+)`")).Distinct(),
            Is.EquivalentTo(
                FaultCatalogue
                    .Entries.Select(entry => entry.Name)
                    .Concat(FaultCatalogue.ExtendedEntries.Select(entry => entry.Name))
            )
        );
        Assert.That(
            rows.Where(row =>
                    row.Length != 8
                    || !(row[7].StartsWith('`') || row[7].StartsWith("none: CU", StringComparison.Ordinal))
                )
                .Select(row => row[0]),
            Is.Empty
        );
    }

    [Test]
    public void The_FMEA_says_of_every_number_in_the_configuration_what_a_wrong_value_does() =>
        Assert.That(
            Rows("fmea.md", @"`\[[^|]*").SelectMany(row => Find(row[0], "`([^`]+)`")),
            Is.EquivalentTo(
                NumericKey.All.Select(key => $"[{key.Section}] {key.Name}").Append("[track] sleeper_pitch_m")
            )
        );

    [Test]
    public void The_trace_is_up_to_date()
    {
        ILookup<string, (string File, string Name)> tests = TestMethods()
            .SelectMany(test => test.Requirements.Select(id => (id, test.File, test.Name)))
            .ToLookup(test => test.id, test => (test.File, test.Name));
        Repository.ExpectGenerated(
            "safety-docs/trace.md",
            "hazards",
            [
                "| Hazard | Requirements |",
                "| --- | --- |",
                .. Hazards()
                    .Select(hazard =>
                        $"| {hazard.Id}: {hazard.Title} | {string.Join(", ", Find(hazard.Text, @"SR\d+").Order(StringComparer.Ordinal).Select(id => $"[{id}](#{id.ToLowerInvariant()})"))} |"
                    ),
            ]
        );
        Repository.ExpectGenerated(
            "safety-docs/trace.md",
            "tests",
            Requirements.SelectMany(id =>
                tests[id]
                    .GroupBy(test => test.File, test => test.Name.Replace('_', ' '))
                    .Select(file => $"- [{file.Key[6..]}](../{file.Key}): {string.Join("; ", file)}.")
                    .Prepend($"\n### {id}\n")
            )
        );
    }

    [Test]
    public void The_state_diagram_is_that_of_the_machine() =>
        Repository.ExpectGenerated(
            "safety-docs/safety-case.md",
            "states",
            [
                "```mermaid",
                .. Voter
                    .StateChart.Diagram()
                    .ReplaceLineEndings("\n")
                    .Split('\n')
                    .Select(line => line.Trim())
                    .Where(line =>
                        line.Length > 0 && !System.Text.RegularExpressions.Regex.IsMatch(line, @"^(\w+) --> \1 ")
                    ),
                "```",
            ]
        );

    [Test]
    public void Every_link_between_the_pages_leads_to_a_file() =>
        Assert.That(
            from page in Repository
                .Files("docs", "*.md")
                .Concat(Repository.Files("safety-docs", "*.md"))
                .Append("README.md")
            from link in Find(Repository.Read(page), @"\]\(([^)#:]+)[)#]")
            where !Path.Exists(Path.Join(Repository.Root, Path.GetDirectoryName(page), link))
            select $"{page}: {link}",
            Is.Empty
        );
}
