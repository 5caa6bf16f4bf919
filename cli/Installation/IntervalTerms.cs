using Odometry.Cli.Commissioning;
using Odometry.Contracts;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Cli.Installation;

/// <summary>A part of a channel's half-width that the configuration sets.</summary>
/// <param name="Name">What it allows for.</param>
/// <param name="Advice">What would make it smaller.</param>
/// <param name="Keys">The keys behind it, each with the power to which it raises the term.</param>
internal sealed record IntervalTerm(string Name, string Advice, params (string Section, string Name, int Power)[] Keys);

/// <summary>
/// Splits each channel's half-width into its terms, by asking the channels themselves. A half-width is the least sum of
/// its terms over all lengths of fit. So where one term's limit grows by a small share, the half-width grows by that
/// share of the term. For each term, a second pair of channels runs on the same samples with that limit changed.
/// </summary>
internal sealed class IntervalTerms
{
    /// <summary>Small enough to leave the choice of fit as it is, and large enough to show.</summary>
    private const double Factor = 1.1;

    private static readonly IntervalTerm[] All =
    [
        new(
            "spacing",
            "If calibrate gives the same spacings run after run, spacing_tolerance_percent can be lowered to "
                + "what they keep.",
            ("eddy", "spacing_tolerance_percent", 1),
            ("magnetic", "spacing_tolerance_percent", 1)
        ),
        new(
            "jerk",
            "An accelerometer for each channel takes it away. Lower [vehicle] max_jerk_mps3 only if the vehicle "
                + "keeps to less.",
            ("vehicle", "max_jerk_mps3", 1)
        ),
        new(
            "gradient",
            "Raise [track] min_vertical_radius_m and lower max_vertical_acceleration_mps2 only if every line "
                + "keeps to that.",
            ("track", "min_vertical_radius_m", -1),
            ("track", "max_vertical_acceleration_mps2", 1)
        ),
        new(
            "sway",
            "Mount the accelerometers closer to the bogie with the rail sensors, and measure [inertial] "
                + "max_sway_mps there.",
            ("inertial", "max_sway_mps", 1)
        ),
        new(
            "scale",
            "If calibrate shows a smaller spread, [inertial] scale_tolerance_percent can be lowered to it.",
            ("inertial", "scale_tolerance_percent", 1)
        ),
    ];

    private readonly Trial[] trials;
    private readonly double[] halfWidthSums = new double[2];
    private readonly long[] cycles = new long[2];

    public IntervalTerms(UnitConfiguration configuration, double sampleRateHz) =>
        trials = [.. All.Select(term => Trial.For(term, configuration, sampleRateHz)).OfType<Trial>()];

    public static IntervalTerm Rest { get; } =
        new(
            "noise and the rest",
            "It falls with a better correlation and a longer spacing: mount the pair rigidly, in line, and at "
                + "one height."
        );

    public void Add(CycleSamples samples, OdometryReport report)
    {
        ChannelReading[] own = [report.ChannelA, report.ChannelB];
        ChannelReading[][] tried = [.. trials.Select(trial => trial.Step(samples))];
        for (int channel = 0; channel < own.Length; channel++)
        {
            bool allMeasure = tried.Append(own).All(readings => readings[channel].Status == ChannelStatus.Measuring);
            if (!allMeasure || !report.Valid || Math.Abs(own[channel].Speed.EstimateMps) < SpeedRatio.LeastMps)
            {
                continue;
            }

            double halfWidth = own[channel].Speed.BoundsMps.Width / 2;
            halfWidthSums[channel] += halfWidth;
            cycles[channel]++;
            for (int i = 0; i < trials.Length; i++)
            {
                double term = ((tried[i][channel].Speed.BoundsMps.Width / 2) - halfWidth) / (trials[i].Factor - 1);

                // A term lies between nothing and the whole. Otherwise the two have parted, as over a refused fit.
                if (term >= 0 && term <= halfWidth)
                {
                    trials[i].Sums[channel] += term;
                    trials[i].Cycles[channel]++;
                }
            }
        }
    }

    /// <summary>The mean terms, which add up to the mean half-width; none if the pair has not measured.</summary>
    public (IntervalTerm Term, double Mps)[] Of(SensorPair pair)
    {
        int channel = pair.IsCoils ? 0 : 1;
        if (cycles[channel] == 0)
        {
            return [];
        }

        (IntervalTerm Term, double Mps)[] terms =
        [
            .. trials.Select(trial => (trial.Term, trial.Sums[channel] / Math.Max(1, trial.Cycles[channel]))),
        ];
        return
        [
            .. terms,
            (Rest, Math.Max(0, (halfWidthSums[channel] / cycles[channel]) - terms.Sum(term => term.Mps))),
        ];
    }

    private sealed record Trial(IntervalTerm Term, double Factor, ChannelPair Channels)
    {
        public double[] Sums { get; } = new double[2];

        public long[] Cycles { get; } = new long[2];

        /// <summary>
        /// Null if the unit has no such term. A limit at the end of its range is changed the other way.
        /// </summary>
        public static Trial? For(IntervalTerm term, UnitConfiguration configuration, double sampleRateHz)
        {
            (NumericKey Key, int Power)[] keys =
            [
                .. term
                    .Keys.Select(name =>
                        (
                            Key: NumericKey.All.Single(key => (key.Section, key.Name) == (name.Section, name.Name)),
                            name.Power
                        )
                    )
                    .Where(one => one.Key.Get(configuration) is not null),
            ];
            if (keys.Length == 0)
            {
                return null;
            }

            double Changed((NumericKey Key, int Power) one, double by) =>
                one.Key.Get(configuration)!.Value * Math.Pow(by, one.Power);

            bool canGrow = keys.All(one => one.Key.Objection(Changed(one, IntervalTerms.Factor)) is null);
            double factor = canGrow ? IntervalTerms.Factor : 1 / IntervalTerms.Factor;
            UnitConfiguration changed = keys.Aggregate(configuration, (soFar, one) =>
                one.Key.Set(soFar, Math.Clamp(Changed(one, factor), one.Key.Min, one.Key.Max))
            );
            return new Trial(term, factor, ChannelPair.For(changed, sampleRateHz));
        }

        public ChannelReading[] Step(CycleSamples samples)
        {
            (ChannelReading a, ChannelReading b) = Channels.Step(samples);
            return [a, b];
        }
    }
}
