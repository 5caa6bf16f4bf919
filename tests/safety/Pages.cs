using System.Text.RegularExpressions;

namespace Odometry.Safety.Tests;

/// <summary>Reads the safety documents, and the tests that they name.</summary>
internal static class Pages
{
    /// <summary>The cells of each table row whose first cell matches.</summary>
    public static string[][] Rows(string page, string firstCell) =>
        [
            .. Repository
                .Read("safety-docs/" + page)
                .Split('\n')
                .Where(line => Regex.IsMatch(line, $@"^\| ({firstCell}) \|"))
                .Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries)),
        ];

    public static string[] Find(string text, string pattern) =>
        [.. Regex.Matches(text, pattern).Select(match => match.Groups[^1].Value).Distinct()];

    /// <summary>Each hazard's id, title and text.</summary>
    public static (string Id, string Title, string Text)[] Hazards() =>
        [
            .. Regex
                .Matches(
                    Repository.Read("safety-docs/hazard-log.md"),
                    @"^## (ODO-\d|OUT-\d|POS-\d): (.*)\n((?:(?!## ).*\n)*)",
                    RegexOptions.Multiline
                )
                .Select(match => (match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value)),
        ];

    /// <summary>Every test method, with the requirements that it or its class is marked with.</summary>
    public static IEnumerable<(string File, string Name, string[] Requirements)> TestMethods() =>
        from file in Repository.Files("tests", "*Tests.cs")
        let parts = Regex.Split(Repository.Read(file), @"^public (?:sealed )?class .*\n", RegexOptions.Multiline)
        from method in Regex.Matches(
            parts[1],
            @"((?:^    \[.*\n)+)    public (?:void|async Task) (\w+)",
            RegexOptions.Multiline
        )
        where method.Groups[1].Value.Contains("[Test", StringComparison.Ordinal)
        select (file, method.Groups[2].Value, Find(parts[0] + method.Groups[1].Value, "Category\\(\"(SR[^\"]*)\"\\)"));
}
