using Odometry.Simulator;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Searches;

/// <summary>
/// Runs in which the unit is told one value that is possible and untrue: the campaign's own, and crawls, where channel
/// B stands alone. The searches for the accelerometers' keys have six sensors, and their names start with "inertial-".
/// </summary>
internal static class WrongSettings
{
    private static readonly double[] SpacingFactors = [0.6, 0.9, 0.97, 1.03, 1.1, 2];

    private static readonly double[] DelayErrorsMicroseconds = [-1000, -100, 100, 1000];

    private static readonly double[] ScaleFactors = [0.5, 0.9, 1.1, 2];

    private static readonly Mistake[] Mistakes =
    [
        .. SpacingFactors.Select(factor =>
            Number("eddy", "spacing_m", $"times {factor}", (_, right) => factor * right)
        ),
        .. SpacingFactors.Select(factor =>
            Number("magnetic", "spacing_m", $"times {factor}", (_, right) => factor * right)
        ),
        .. DelayErrorsMicroseconds.Select(error =>
            Number("eddy", "rear_delay_us", $"off by {error}", (_, right) => right + error)
        ),
        .. DelayErrorsMicroseconds.Select(error =>
            Number("magnetic", "rear_delay_us", $"off by {error}", (_, right) => right + error)
        ),
        .. Ends("eddy", "highpass_hz"),
        .. Ends("eddy", "spacing_tolerance_percent"),
        Number("magnetic", "traction_hz", "DC for AC, and 16.7 for DC", (_, right) => right == 0 ? 16.7 : 0),
        Number("magnetic", "traction_hz", "50, and 16.7 for 50", (_, right) => right == 50 ? 16.7 : 50),
        Number("magnetic", "supply_hz", "60", (_, _) => 60),
        .. Ends("magnetic", "spacing_tolerance_percent"),
        .. Ends("magnetic", "max_tilt_deg"),
        Pitch(0.3, 0.5),
        Pitch(0.6, 0.6),
        Pitch(0.8, 1.2),
        Number("vehicle", "max_speed_kmh", "0.8 of the run's highest", (scenario, _) =>
            Math.Max(10, 0.8 * TopSpeedKmh(scenario.Profile))
        ),
        .. Ends("vehicle", "max_acceleration_mps2"),
        .. Ends("vehicle", "max_jerk_mps3"),
    ];

    /// <summary>Each limit at the end of its range that narrows the bounds. The other end only widens them.</summary>
    private static readonly Mistake[] InertialMistakes =
    [
        .. ScaleFactors.Select(factor =>
            Number("inertial", "mps2_per_unit", $"times {factor}", (_, right) => factor * right)
        ),
        Least("inertial", "max_offset_mps2"),
        Least("inertial", "max_drift_mps3"),
        Least("inertial", "scale_tolerance_percent"),
        Least("inertial", "max_sway_mps"),
        Most("track", "min_vertical_radius_m"),
        Least("track", "max_vertical_acceleration_mps2"),
    ];

    public static IEnumerable<Search> All =>
        [
            .. Mistakes.Select(mistake => new Search("journey " + mistake.Name, (drawn, _) => mistake.On(drawn))),
            .. Mistakes.Select(mistake => new Search("crawl " + mistake.Name, (drawn, dice) =>
                mistake.On(HardMoments.Crawl(drawn, dice))
            )),
            .. InertialMistakes.Select(mistake => new Search("inertial-journey " + mistake.Name, (drawn, dice) =>
                mistake.On(SixSensorScenario.Fit(drawn, dice))
            )),
            .. InertialMistakes.Select(mistake => new Search("inertial-crawl " + mistake.Name, (drawn, dice) =>
                mistake.On(SixSensorScenario.Fit(HardMoments.Crawl(drawn, dice), dice))
            )),
        ];

    private static NumericKey Key(string section, string name) =>
        NumericKey.All.Single(key => (key.Section, key.Name) == (section, name));

    private static IEnumerable<Mistake> Ends(string section, string name) =>
        [Least(section, name), Most(section, name)];

    private static Mistake Least(string section, string name) => Fixed(section, name, Key(section, name).Min);

    private static Mistake Most(string section, string name) => Fixed(section, name, Key(section, name).Max);

    private static Mistake Fixed(string section, string name, double value) =>
        Number(section, name, $"{value}", (_, _) => value);

    private static Mistake Number(string section, string name, string mistake, Func<Scenario, double, double> wrong)
    {
        NumericKey key = Key(section, name);
        return new($"{section}.{name} {mistake}", scenario =>
            key.Set(scenario.Configuration, wrong(scenario, key.Get(scenario.Configuration)!.Value))
        );
    }

    private static Mistake Pitch(double least, double most) =>
        new($"track.sleeper_pitch_m {least} to {most}", scenario =>
            scenario.Configuration with
            {
                SleeperPitchMetres = new Interval(least, most),
            }
        );

    private static double TopSpeedKmh(SpeedProfile profile) =>
        3.6 * Enumerable.Range(0, (int)profile.Seconds + 1).Max(second => Math.Abs(profile.At(second).SpeedMps));

    private sealed record Mistake(string Name, Func<Scenario, UnitConfiguration> Told)
    {
        /// <summary>A short spacing or pitch is refused at the lowest sample rates, so those are raised.</summary>
        public Scenario On(Scenario scenario) =>
            scenario with
            {
                SampleRateHz = Math.Max(scenario.SampleRateHz, 3000),
                Told = Told(scenario),
            };
    }
}
