using MathNet.Numerics.Statistics;
using Odometry.Cli.Commissioning;

namespace Odometry.Cli.Installation;

/// <summary>What is wrong with a pair: too little travel, its correlation, its tilt or its direction.</summary>
internal static class PairFindings
{
    /// <summary>Below this a correlator's result is doubtful (Geistler 2.5.2).</summary>
    private const double LeastCorrelation = 0.7;

    /// <summary>Turnouts and bare stretches cost a healthy channel a few per cent of the time.</summary>
    private const double LeastMeasuredShare = 0.8;

    /// <summary>In a window that correlates less, a foreign field turns the phases more than a tilt does.</summary>
    private const double CleanCorrelation = 0.9;

    /// <summary>Thirty sleepers show that a pair works, and its spacing to a per cent or two.</summary>
    private const double LeastMetres = 20;

    /// <summary>Fewer windows do not show their own scatter.</summary>
    private const int LeastWindows = 5;

    /// <param name="inspection">The measurements.</param>
    /// <param name="sensorsSound">
    /// No input has been found faulty, which would explain a pair that does not work.
    /// </param>
    public static IEnumerable<Finding> In(Inspection inspection, bool sensorsSound)
    {
        Calibration calibration = inspection.Calibration;
        double metres = calibration.Pairs.Max(pair => calibration.TravelOf(pair).MeasuredMetres);
        if (metres < LeastMetres || inspection.Log.MovingSeconds == 0)
        {
            return [TooLittleTravel(metres)];
        }

        Finding[] quality = sensorsSound ? [.. inspection.Pairs.SelectMany(meter => Quality(meter, inspection))] : [];
        Finding[] directions = [.. Directions(calibration)];
        bool comparable = sensorsSound && !directions.Concat(quality).Any(finding => finding.Unfit);
        return [.. directions, .. quality, .. comparable ? ScaleFindings.In(inspection) : []];
    }

    /// <summary>The median tilt with its standard error; null from too few windows.</summary>
    public static (double Degrees, double Sigma)? Tilt(IReadOnlyList<PairWindow> windows)
    {
        // For Gaussian errors the quartiles lie 1.35 sigma apart, and a median scatters 1.25 times as much as a mean.
        double[] tilts =
        [
            .. windows.Where(window => window.Correlation >= CleanCorrelation).Select(window => window.TiltDegrees),
        ];
        return tilts.Length < LeastWindows
            ? null
            : (tilts.Median(), 1.25 * tilts.InterquartileRange() / 1.35 / Math.Sqrt(tilts.Length));
    }

    private static Finding TooLittleTravel(double metres) =>
        Finding.Must(
            $"There is too little travel to judge: {metres:0} m were measured. Record at least {LeastMetres} m above "
                + $"{3.6 * SpeedRatio.LeastMps:0} km/h, and better a few kilometres from stop to stop. "
                + "If the vehicle did move, check which inputs the configuration names."
        );

    private static IEnumerable<Finding> Quality(PairMeter meter, Inspection inspection)
    {
        SensorPair pair = meter.Pair;
        double? correlation =
            meter.Windows.Count < LeastWindows ? null : meter.Windows.Select(window => window.Correlation).Median();
        double share = inspection.Log.MeasuredShare(pair);
        if (correlation < 0)
        {
            yield return Finding.Must(
                $"The {pair.Sensor}s have opposite signs. Exchange the two wires of one of them, or turn it over. "
                    + $"If they are alike, [{pair.Section}] spacing_m is far off."
            );
        }
        else if (correlation < LeastCorrelation)
        {
            yield return new Finding(
                Unfit: share < LeastMeasuredShare,
                $"The {pair.Sensor}s correlate at only {correlation:0.00}, where {LeastCorrelation} or more is "
                    + "sound. Mount them in line over the "
                    + $"rail, rigidly and at one height, with the same polarity. Check [{pair.Section}] front, "
                    + "rear and spacing_m."
            );
        }
        else if (share < LeastMeasuredShare)
        {
            yield return Finding.Must(
                $"The {pair.Sensor}s gave a speed for only {100 * share:0} % of the time on the move. Look at "
                    + "their tones above, and check "
                    + $"[{pair.Section}] spacing_m and the limits in [vehicle]. odometry measure --method "
                    + $"{pair.Section} shows where they fail."
            );
        }

        if (
            !pair.IsCoils
            && correlation >= CleanCorrelation
            && Tilt(meter.Windows) is (double degrees, double sigma)
            && inspection.Configuration.Magnetic!.MaxTiltDegrees is double limit
            && Math.Abs(degrees) - (RatioLine.Sigmas * sigma) > limit
        )
        {
            yield return Finding.Must(
                $"The magnetometers are tilted by {Math.Abs(degrees):0.0} degrees against each other, beyond "
                    + $"[magnetic] max_tilt_deg = {limit}. "
                    + "Make their axes parallel, or raise that key."
            );
        }
    }

    private static IEnumerable<Finding> Directions(Calibration calibration)
    {
        PairScale[] results = [.. calibration.Results(null)];
        PairScale[] opposed = calibration.MayHaveRunBackwards(results)
            ? []
            : [.. results.Where(result => result.Scale < 0)];
        if (opposed.Length > 0)
        {
            return opposed.Select(result =>
                Finding.Must(
                    $"The {result.Pair.Sensor}s are swapped: they see the opposite of the reference's direction. "
                        + $"Exchange [{result.Pair.Section}] front and rear."
                )
            );
        }

        if (!calibration.BetweenPairs.Opposed)
        {
            return [];
        }

        Travel coils = calibration.TravelOf(calibration.Pairs[0]);
        (string backwards, string forwards) = coils.SignedMetres < 0 ? ("eddy", "magnetic") : ("magnetic", "eddy");
        return
        [
            Finding.Must(
                "One pair is swapped: the two see opposite directions. If the vehicle went mostly with its "
                    + "front leading, "
                    + $"exchange [{backwards}] front and rear. If not, exchange those of [{forwards}]."
            ),
        ];
    }
}
