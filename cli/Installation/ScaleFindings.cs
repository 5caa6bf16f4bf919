using Odometry.Cli.Commissioning;

namespace Odometry.Cli.Installation;

/// <summary>
/// Finds a wrong spacing and a delay that is not configured. With a reference speed each pair is held against that.
/// Without one the pairs are held against each other, which shows that one is wrong but not which.
/// </summary>
internal static class ScaleFindings
{
    /// <summary>Over less than this, channel B has hardly begun to learn the tilt.</summary>
    private const double ShortRunMetres = 200;

    public static IEnumerable<Finding> In(Inspection inspection)
    {
        Calibration calibration = inspection.Calibration;
        double topMps = inspection.Configuration.Vehicle.MaxSpeedMps;
        if (calibration.HasReference)
        {
            return calibration.Pairs.SelectMany(pair =>
                Judge(AgainstReference(pair, calibration.RatioOf(pair)), topMps)
            );
        }

        return calibration.Pairs is [var coils, var magnetometers]
            ? Judge(AgainstEachOther(coils, magnetometers, calibration.BetweenPairs), topMps)
            : [Finding.Note("With one pair, its spacing and its delay can only be judged with --truth.")];
    }

    private static Comparison AgainstReference(SensorPair pair, SpeedRatio ratio) =>
        new(
            ratio,
            $"The {pair.Sensor}s",
            "the reference",
            pair.TolerancePercent / 100,
            (slope, sigma) => $"set [{pair.Section}] rear_delay_us = {Delay(pair.DelayFor, slope, sigma)}",
            scale => $"set [{pair.Section}] spacing_m = {pair.SpacingMetres * scale:0.0000}"
        );

    private static Comparison AgainstEachOther(SensorPair coils, SensorPair magnetometers, SpeedRatio ratio)
    {
        double? Both(double slope) => SensorPair.CommonDelayMicroseconds(coils, magnetometers, slope);
        string OnePair(double slope) =>
            $"[eddy] rear_delay_us = {coils.DelayFor(slope):0} or [magnetic] "
            + $"rear_delay_us = {magnetometers.DelayFor(-slope):0}";

        return new(
            ratio,
            "The coils",
            "the magnetometers",
            (coils.TolerancePercent + magnetometers.TolerancePercent) / 100,
            (slope, sigma) =>
                Both(slope) is not null
                    ? $"set rear_delay_us = {Delay(one => Both(one)!.Value, slope, sigma)} in both [eddy] and "
                        + "[magnetic], as for one ADC that takes its inputs in turn; "
                        + $"with only one pair delayed it is {OnePair(slope)}"
                    : $"set {OnePair(slope)}",
            scale =>
                $"set [eddy] spacing_m = {coils.SpacingMetres * scale:0.0000} or [magnetic] "
                + $"spacing_m = {magnetometers.SpacingMetres / scale:0.0000}; "
                + "odometry calibrate tells which"
        );
    }

    private static string Delay(Func<double, double> delayFor, double slope, double sigma) =>
        $"{delayFor(slope):0} (give or take "
        + $"{Math.Abs(delayFor(slope + (RatioLine.Sigmas * sigma)) - delayFor(slope)):0})";

    private static double PercentPer100Kmh(double slope) => 100 * Math.Abs(slope) * 100 / 3.6;

    private static IEnumerable<Finding> Judge(Comparison comparison, double topMps)
    {
        if (comparison.Ratio.Fit() is not { } line)
        {
            yield return Finding.Must(
                $"{comparison.Own} and {comparison.Other} have only {comparison.Ratio.Metres:0} m in common "
                    + $"above {3.6 * SpeedRatio.LeastMps:0} km/h, "
                    + "which is too little travel to judge a spacing."
            );
            yield break;
        }

        bool Beyond(double ratio, double sigma) => Math.Abs(ratio - 1) > Shown(sigma);
        double Shown(double sigma) => double.Hypot(comparison.Tolerance, RatioLine.Sigmas * sigma);
        string Reads(double ratio) =>
            $"{comparison.Own} read {Math.Abs(100 * ((1 / ratio) - 1)):0.0} % "
            + $"{(ratio < 1 ? "faster" : "slower")} than {comparison.Other}";

        string atMeanSpeed = $"{Reads(line.Mean)} at {3.6 * line.Line.MeanX:0} km/h";
        if (line.Slopes)
        {
            // A delay is judged at the top speed, since a test run is often slower than the service.
            (double slope, double sigma) = line.SpacingMayBeRight
                ? (line.SlopeIfSpacingIsRight, line.SlopeIfSpacingIsRightSigma)
                : (line.Line.Slope, line.SlopeSigma);
            yield return new Finding(
                Math.Abs(slope) * topMps > comparison.Tolerance,
                $"{atMeanSpeed}, and the share changes by {PercentPer100Kmh(slope):0.00} % for each 100 km/h. "
                    + $"That is a delay of the rear input: {comparison.SetDelay(slope, sigma)}."
            );
            if (Beyond(line.AtStandstill, line.AtStandstillSigma))
            {
                yield return Finding.Must(
                    $"{Reads(line.AtStandstill)} apart from that delay. That is a wrong spacing: "
                        + $"{comparison.SetSpacing(line.AtStandstill)}."
                );
            }
        }
        else if (Beyond(line.Mean, line.MeanSigma))
        {
            yield return Finding.Must(
                line.SpacingMayBeRight
                    ? $"{atMeanSpeed}. The run's range of speed is too small to tell a delay from a spacing. If "
                        + "spacing_m is right, "
                        + $"{comparison.SetDelay(line.SlopeIfSpacingIsRight, line.SlopeIfSpacingIsRightSigma)}. "
                        + $"If nothing is delayed, {comparison.SetSpacing(line.Mean)}."
                    : $"{Reads(line.Mean)} at every speed. That is a wrong spacing: {comparison.SetSpacing(line.Mean)}."
            );
        }
        else if (comparison.Ratio.Metres < ShortRunMetres)
        {
            yield return Finding.Note(
                $"{comparison.Own} agree with {comparison.Other} over {comparison.Ratio.Metres:0} m. So short a "
                    + "run shows only a "
                    + "spacing that is off by "
                    + $"{100 * Shown(line.MeanSigma):0.0} %, and hardly "
                    + "a delay. "
                    + "Record a few kilometres before the vehicle goes into service."
            );
        }
        else if (!SpacingAndDelay.TellsApart(line))
        {
            yield return Finding.Note(
                $"{comparison.Own} are within {100 * Math.Abs(line.Mean - 1):0.0} % of {comparison.Other}. "
                    + "Over this run's range of speed, a delay that adds "
                    + $"{PercentPer100Kmh(RatioLine.Sigmas * line.SlopeSigma):0.0} % for each 100 km/h could hide "
                    + "behind a wrong spacing. A run up to the top speed, or in both directions, would show it."
            );
        }
    }

    /// <param name="Ratio">The other's speed over the own.</param>
    /// <param name="Own">What is judged, at the start of a sentence.</param>
    /// <param name="Other">What it is held against.</param>
    /// <param name="Tolerance">The share by which the unit allows the two to differ.</param>
    /// <param name="SetDelay">The advice for a slope of the ratio and its standard error.</param>
    /// <param name="SetSpacing">The advice for a ratio that is the same at every speed.</param>
    private sealed record Comparison(
        SpeedRatio Ratio,
        string Own,
        string Other,
        double Tolerance,
        Func<double, double, string> SetDelay,
        Func<double, string> SetSpacing
    );
}
