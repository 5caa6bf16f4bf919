using Odometry.Cli.Commissioning;

namespace Odometry.Cli.Installation;

/// <summary>
/// The page that <c>check</c> prints: the figures first, and the verdict last, where the terminal stops.
/// </summary>
internal static class CheckText
{
    public static IEnumerable<string> Lines(Inspection inspection, Finding[] findings) =>
        [
            .. TextLayout.Paragraph("", Run(inspection)),
            "",
            .. InputText.Lines(inspection),
            "",
            .. PairText.Lines(inspection),
            .. Interval(inspection),
            .. List("Worth knowing", findings.Where(finding => !finding.Unfit)),
            .. List("To change", findings.Where(finding => finding.Unfit)),
            findings.Any(finding => finding.Unfit) ? "The installation is NOT FIT." : "The installation is fit.",
        ];

    private static string Run(Inspection inspection)
    {
        UnitLog log = inspection.Log;
        Travel travel = inspection
            .Calibration.Pairs.Select(inspection.Calibration.TravelOf)
            .MaxBy(one => one.MeasuredMetres)!;
        return $"{log.Seconds:0} s at {inspection.SampleRateHz:0.#} Hz: "
            + $"{travel.MeasuredMetres - travel.BackwardMetres:0} m with the front leading "
            + $"and {travel.BackwardMetres:0} m back, at up to {3.6 * log.FastestMps:0} km/h."
            + (
                log.MovingSeconds > 0
                    ? $" The unit was nominal for {100 * log.NominalShare:0} % of the time above "
                        + $"{3.6 * SpeedRatio.LeastMps:0} km/h."
                    : ""
            )
            + (log.SafeSeconds is double seconds ? $" It was in the safe state from {seconds:0.0} s." : "");
    }

    private static IEnumerable<string> Interval(Inspection inspection)
    {
        (SensorPair Pair, (IntervalTerm Term, double Mps)[] Terms)[] channels =
        [
            .. inspection
                .Calibration.Pairs.Select(pair => (pair, Terms: inspection.Terms.Of(pair)))
                .Where(one => one.Terms.Length > 0),
        ];
        if (inspection.Log.Published is not { } published || channels.Length == 0)
        {
            return [];
        }

        static string Kmh(double mps) => $"{3.6 * mps:0.00}";
        return
        [
            "The speed interval (mean half-width in km/h)",
            .. TextLayout.Table([
                ["", "whole", .. channels[0].Terms.Select(term => term.Term.Name)],
                .. channels.Select(
                    string[] (one) =>
                        [
                            $"{one.Pair.Sensor}s",
                            Kmh(one.Terms.Sum(term => term.Mps)),
                            .. one.Terms.Select(term => Kmh(term.Mps)),
                        ]
                ),
            ]),
            .. TextLayout.Paragraph(
                "  ",
                $"The published one covers both, and has {Kmh(published.HalfWidthMps)}. SUBSET-041 allows "
                    + $"{Kmh(published.ToleranceMps)}, "
                    + $"and is met for {100 * published.NarrowShare:0} % of the time."
            ),
            "",
        ];
    }

    private static IEnumerable<string> List(string heading, IEnumerable<Finding> findings) =>
        findings.ToArray() is { Length: > 0 } all
            ? [heading, .. all.SelectMany(finding => TextLayout.Paragraph("  - ", finding.Text)), ""]
            : [];
}
