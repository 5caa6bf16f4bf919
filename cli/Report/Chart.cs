using System.Text;
using Odometry.Contracts;

namespace Odometry.Cli.Report;

/// <summary>How a series is drawn: filled between its bounds, as its two edges, or as a line.</summary>
internal enum Stroke
{
    Band,
    Edges,
    Line,
}

/// <summary>Draws series over time as inline SVG.</summary>
internal static class Chart
{
    public const double Left = 170;
    public const double Width = 805;
    private const double Top = 26;

    public static string Draw(
        RunRecord run,
        string unit,
        double height,
        params (Series Series, Stroke Stroke, string Colour, string Label)[] lines
    )
    {
        lines = [.. lines.Where(line => run.Columns.Any(column => column[(int)line.Series] is not null))];
        Interval range = lines
            .SelectMany(line => run.Columns.Select(column => column[(int)line.Series]))
            .OfType<Interval>()
            .Aggregate(default(Interval), (all, one) => all.Hull(one));
        range = range.Widened((0.04 * range.Width) + 0.01);
        double Y(double value) => Top + (height * (range.Max - value) / range.Width);
        var svg = new StringBuilder(
            $"<svg viewBox=\"0 0 1000 {height + Top + 24}\" role=\"img\" aria-label=\"{unit} over time\"><text x=\"{Left - 60}\" y=\"{Top + (height / 2):0}\" text-anchor=\"end\">{unit}</text>"
        );
        foreach (double tick in Ticks(range, 5))
        {
            svg.Append(
                $"<path d=\"M{Left},{Y(tick):0.#}h{Width}\" stroke=\"#e3e7eb\"/><text x=\"{Left - 6}\" y=\"{Y(tick) + 4:0.#}\" text-anchor=\"end\">{tick + 0:0.###}</text>"
            );
        }

        double legend = Left;
        foreach ((Series series, Stroke stroke, string colour, string label) in lines)
        {
            string paint =
                stroke == Stroke.Band
                    ? $"fill:{colour}"
                    : $"stroke:{colour}" + (stroke == Stroke.Edges ? ";stroke-dasharray:5 3" : "");
            svg.Append(
                $"<path style=\"{paint}\" d=\"{Outline(run, series, stroke, Y)}\"/><rect x=\"{legend}\" y=\"6\" width=\"12\" height=\"8\" style=\"fill:{colour}\"/><text x=\"{legend + 16}\" y=\"14\">{label}</text>"
            );
            legend += 36 + (6.6 * label.Length);
        }

        return svg.Append(TimeAxis(run, Top + height + 16)).Append("</svg>").ToString();
    }

    public static double X(RunRecord run, double seconds) =>
        Left + (Width * Math.Min(1, seconds / Math.Max(run.Seconds, CycleSamples.CycleSeconds)));

    public static string TimeAxis(RunRecord run, double y) =>
        string.Concat(
            Ticks(new Interval(0, Math.Max(1, run.Seconds)), 10)
                .Select(tick =>
                    $"<text x=\"{X(run, tick):0.#}\" y=\"{y}\" text-anchor=\"middle\">{tick:0.###} s</text>"
                )
        );

    private static IEnumerable<double> Ticks(Interval range, int about)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(range.Width / about)));
        double step = decade * ((double[])[1, 2, 5, 10]).First(factor => factor * decade >= 0.8 * range.Width / about);
        return Enumerable
            .Range((int)Math.Ceiling(range.Min / step), 2 * about)
            .Select(i => i * step)
            .TakeWhile(tick => tick <= range.Max);
    }

    private static string Outline(RunRecord run, Series series, Stroke stroke, Func<double, double> y)
    {
        var path = new StringBuilder();
        for (int from = 0; from < run.Columns.Count; from++)
        {
            (double X, Interval Range)[] points =
            [
                .. run
                    .Columns.Skip(from)
                    .Select(column => column[(int)series])
                    .TakeWhile(range => range is not null)
                    .Select(
                        (range, i) =>
                            (X(run, (from + i + 1) * run.CyclesPerColumn * CycleSamples.CycleSeconds), range!.Value)
                    ),
            ];
            string Points(IEnumerable<(double X, double Value)> values) =>
                string.Join(' ', values.Select(point => $"{point.X:0.#},{y(point.Value):0.#}"));
            string upper = Points(points.Select(point => (point.X, point.Range.Max)));
            string lower = Points(points.Reverse().Select(point => (point.X, point.Range.Min)));
            path.Append(
                points.Length == 0
                    ? ""
                    : stroke switch
                    {
                        Stroke.Band => $"M{upper} {lower}Z",
                        Stroke.Edges => $"M{upper}M{lower}",
                        _ => "M"
                            + Points(
                                points.SelectMany(point =>
                                    new[] { (point.X, point.Range.Min), (point.X, point.Range.Max) }.Distinct()
                                )
                            ),
                    }
            );
            from += points.Length;
        }

        return path.ToString();
    }
}
