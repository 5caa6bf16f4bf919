using MathNet.Numerics.Statistics;
using Odometry.Cli.Commissioning;

namespace Odometry.Cli.Installation;

/// <summary>The table of each pair by speed.</summary>
internal static class PairText
{
    public static IEnumerable<string> Lines(Inspection inspection)
    {
        string[] tables =
        [
            .. inspection
                .Pairs.Where(meter => meter.Windows.Count > 0)
                .SelectMany(meter => Table(meter, inspection.Calibration)),
        ];
        return tables.Length == 0
            ? []
            :
            [
                .. tables,
                .. TextLayout.Paragraph(
                    "  ",
                    "Spacing and delay each explain the whole difference alone. The one that stays the same "
                        + "from row to row is the true one."
                ),
                "",
            ];
    }

    private static IEnumerable<string> Table(PairMeter meter, Calibration calibration)
    {
        SensorPair pair = meter.Pair;

        // Between the pairs the ratio is the coils'. The magnetometers' is its inverse.
        bool inverse = !calibration.HasReference && !pair.IsCoils;
        SpeedRatio ratio = calibration.HasReference ? calibration.RatioOf(pair) : calibration.BetweenPairs;
        int sign = inverse && ratio.Opposed ? -1 : 1;
        ILookup<SpeedBand, RatioBlock> blocks = ratio
            .Blocks.Select(block => inverse ? block with { Mps = sign * block.Mps, Ratio = 1 / block.Ratio } : block)
            .ToLookup(block => SpeedBand.Of(block.Mps));
        ILookup<SpeedBand, PairWindow> windows = meter.Windows.ToLookup(window => SpeedBand.Of(window.Mps));
        string[] Row(SpeedBand band) =>
            [
                band.ToString(),
                Median(windows[band].Select(window => window.Correlation), "0.00"),
                Median(blocks[band].Select(block => pair.SpacingMetres * block.Ratio), "0.0000"),
                Median(blocks[band].Select(block => pair.DelayFor((block.Ratio - 1) / block.Mps)), "+0;-0;0"),
                !pair.IsCoils && PairFindings.Tilt([.. windows[band]]) is (double degrees, double sigma)
                    ? $"{degrees:+0.0;-0.0} +-{sigma:0.0}"
                : pair.IsCoils ? ""
                : "-",
            ];

        string against =
            calibration.HasReference ? " against the reference"
            : calibration.Pairs.Length == 1 ? ""
            : pair.IsCoils ? " if the magnetometers are right"
            : " if the coils are right";
        IEnumerable<SpeedBand> bands = windows.Select(band => band.Key).Union(blocks.Select(band => band.Key));
        return
        [
            $"The {pair.Sensor}s{against} (spacing_m = {pair.SpacingMetres}, rear_delay_us = {pair.DelayMicroseconds})",
            .. TextLayout.Table([
                ["km/h", "correlation", "spacing m", "or delay us", pair.IsCoils ? "" : "tilt deg"],
                .. bands.OrderBy(band => band.Order).Select(Row),
            ]),
            "",
        ];
    }

    private static string Median(IEnumerable<double> values, string format) =>
        values.ToArray() is { Length: > 0 } all ? all.Median().ToString(format, null) : "-";
}
