using Odometry.Simulator;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Searches;

/// <summary>
/// Runs in which the unit is told one value that is possible and untrue: the campaign's own, and crawls, where channel
/// B stands alone.
/// </summary>
internal static class WrongSettings
{
    private static readonly double[] SpacingFactors = [0.6, 0.9, 0.97, 1.03, 1.1, 2];

    private static readonly Mistake[] Mistakes =
    [
        .. SpacingFactors.Select(factor =>
            Number("eddy", "spacing_m", $"times {factor}", (_, right) => factor * right)
        ),
        .. SpacingFactors.Select(factor =>
            Number("magnetic", "spacing_m", $"times {factor}", (_, right) => factor * right)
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

    public static IEnumerable<Search> All =>
        [
            .. Mistakes.Select(mistake => new Search("journey " + mistake.Name, (drawn, _) => mistake.On(drawn))),
            .. Mistakes.Select(mistake => new Search("crawl " + mistake.Name, (drawn, dice) =>
                mistake.On(HardMoments.Crawl(drawn, dice))
            )),
        ];

    private static NumericKey Key(string section, string name) =>
        NumericKey.All.Single(key => (key.Section, key.Name) == (section, name));

    private static IEnumerable<Mistake> Ends(string section, string name) =>
        new[] { Key(section, name).Min, Key(section, name).Max }.Select(end =>
            Number(section, name, $"{end}", (_, _) => end)
        );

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
