using System.Net;
using Odometry.Cli.Output;
using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Host;
using Odometry.Host.Pages;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Tables;

namespace Odometry.Cli.Report;

/// <summary>The report of a run, as one HTML page that needs nothing else.</summary>
internal static class ReportPage
{
    private const string Shade = "#cfd8e1";
    private const string FaultColour = "#56616d";

    public static string Write(string title, RunRecord run, TrackMap? map)
    {
        string against = run.Verdict is null ? "estimate" : "reference";
        IEnumerable<(string Name, string Value)> figures = run.Verdict is null
            ? [("Valid", run.Valid.ToString())]
            : VerdictText.Figures(run.Verdict);
        figures = figures
            .Prepend(("Run", $"{run.Seconds:0.0} s, {run.Last.Distance.EstimateMetres:0.0} m"))
            .Concat(map is null ? [] : [("Located, of the valid cycles", run.Located.ToString())]);
        (string verdict, string colour) = run.Verdict is { Hazards: > 0 }
            ? (VerdictText.Sentence(run.Verdict), "safe")
            : (
                $"{(run.Verdict is null ? "" : VerdictText.Sentence(run.Verdict) + " ")}The run ends in the state {ReportCsv.NameOf(run.Last.State)}.",
                ReportCsv.NameOf(run.Last.State)
            );
        string[] parts =
        [
            $"<h1>Odometry report: {WebUtility.HtmlEncode(title)}</h1><p class=\"banner\" style=\"background:var(--{colour})\">{verdict}</p>",
            "<h2>Speed</h2>",
            Chart.Draw(
                run,
                "km/h",
                200,
                (Series.Bounds, Stroke.Band, Shade, "interval"),
                (Series.ChannelA, Stroke.Line, "var(--a)", "channel A"),
                (Series.ChannelB, Stroke.Line, "var(--b)", "channel B"),
                (Series.Truth, Stroke.Line, "var(--truth)", "reference"),
                (Series.Speed, Stroke.Line, "var(--unit)", "estimate")
            ),
            $"<h2>Speed less the {against}</h2>",
            Chart.Draw(
                run,
                "km/h",
                140,
                (Series.ErrorBounds, Stroke.Band, Shade, "interval"),
                (Series.Tolerance, Stroke.Edges, "var(--safe)", "SUBSET-041 tolerance"),
                (Series.Error, Stroke.Line, "var(--unit)", "estimate")
            ),
            "<h2>States and faults</h2>",
            TimeLine(run),
            $"<h2>Distance since the first valid cycle, less the {against}</h2>",
            Chart.Draw(
                run,
                "m",
                120,
                (Series.DistanceBounds, Stroke.Band, Shade, "bounds"),
                (Series.DistanceError, Stroke.Line, "var(--unit)", "estimate")
            ),
            "<h2>Acceleration</h2>",
            Chart.Draw(
                run,
                "m/s²",
                120,
                (Series.AccelerationBounds, Stroke.Band, Shade, "bounds on the last second's mean"),
                (Series.Acceleration, Stroke.Line, "var(--unit)", "estimate")
            ),
            "<h2>Signal quality</h2>",
            Chart.Draw(
                run,
                "quality",
                90,
                (Series.QualityA, Stroke.Line, "var(--a)", "channel A"),
                (Series.QualityB, Stroke.Line, "var(--b)", "channel B")
            ),
            map is null
                ? ""
                : $"<h2>Route</h2>{MapDrawing.Svg(map, run.Visited, run.Position)}<p class=\"note\">{WebUtility.HtmlEncode(string.Join(", ", run.Visited.Keys.DefaultIfEmpty("No position was found.")))}</p>",
            $"<h2>Figures</h2><table>{string.Concat(figures.Select(figure => $"<tr><th>{figure.Name}<td>{figure.Value}"))}</table>",
            "<p class=\"note\">Intervals are drawn while the unit is valid. Shares count from 3 s on."
                + (
                    run.Changes.Count < RunRecord.MaxChanges
                        ? ""
                        : $" The time line ends after {RunRecord.MaxChanges} changes; the CSV output has them all."
                )
                + "</p>",
        ];
        return Page.Fill(typeof(ReportPage).Assembly, "report.html", string.Join('\n', parts));
    }

    private static string TimeLine(RunRecord run)
    {
        const int Row = 18;
        (string Name, string Note, string Colour, Func<Condition, bool> Holds)[] rows =
        [
            .. Enum.GetValues<UnitState>()
                .Select(state =>
                    (
                        ReportCsv.NameOf(state),
                        "",
                        $"var(--{ReportCsv.NameOf(state)})",
                        (Func<Condition, bool>)(now => now.State == state)
                    )
                ),
            .. FaultCatalogue.Entries.Select(entry =>
                (
                    entry.Name,
                    entry.Meaning,
                    FaultColour,
                    (Func<Condition, bool>)(now => now.Faults.HasFlag(entry.Fault))
                )
            ),
            .. FaultCatalogue.ExtendedEntries.Select(entry =>
                (
                    entry.Name,
                    entry.Meaning,
                    FaultColour,
                    (Func<Condition, bool>)(now => now.ExtendedFaults.HasFlag(entry.Fault))
                )
            ),
        ];
        rows = [.. rows.Where(row => run.Changes.Any(change => row.Holds(change.Condition)))];
        double End(int change) =>
            Chart.X(
                run,
                change + 1 < run.Changes.Count ? run.Changes[change + 1].Seconds
                    : run.Changes.Count < RunRecord.MaxChanges ? run.Seconds
                    : 0
            );
        IEnumerable<string> bars = rows.Select(
            (row, i) =>
                $"<g style=\"fill:{row.Colour}\"><title>{WebUtility.HtmlEncode(row.Note)}</title><text x=\"{Chart.Left - 6}\" y=\"{(Row * i) + 12}\" text-anchor=\"end\">{row.Name}</text>"
                + string.Concat(
                    run.Changes.Index()
                        .Where(change => row.Holds(change.Item.Condition))
                        .Select(change => (From: Chart.X(run, change.Item.Seconds), To: End(change.Index)))
                        .Select(bar =>
                            $"<rect x=\"{bar.From:0.#}\" y=\"{(Row * i) + 2}\" width=\"{Math.Max(1.5, bar.To - bar.From):0.#}\" height=\"{Row - 4}\"/>"
                        )
                )
                + "</g>"
        );
        return $"<svg viewBox=\"0 0 1000 {(Row * rows.Length) + 22}\" role=\"img\" aria-label=\"States and faults over time\">{string.Concat(bars)}{Chart.TimeAxis(run, (Row * rows.Length) + 16)}</svg>";
    }
}
