using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Cli.Commissioning;

/// <summary>Tells the sensors among five or six inputs apart by their signals, whatever their order.</summary>
internal static class SensorSorter
{
    /// <summary>Unrelated signals match by chance, but seldom this well.</summary>
    private const double GoodQuality = 0.7;

    /// <summary>From this speed on both pairs measure.</summary>
    private const double LeastMps = 2;

    /// <summary>Each pair is tried for twenty seconds, and must have the coils' speed in two of them.</summary>
    private const int TriedCycles = 400;
    private const int LeastMatches = 40;

    /// <summary>The spacings are not known yet, so the two speeds may differ by this factor.</summary>
    private const double SpacingFactor = 2.5;

    /// <summary>The coils and then the magnetometers, and the rest without the inputs that carry nothing.</summary>
    /// <param name="sample">The signals.</param>
    /// <param name="inputs">The inputs, in the file's order, which decides where the signals do not.</param>
    /// <param name="configuration">A configuration with both pairs that suits the sample rate.</param>
    public static (SensorInput[] Rail, SensorInput[] Accelerometers) Sort(
        RecordingSample sample,
        SensorInput[] inputs,
        UnitConfiguration configuration
    )
    {
        Dictionary<SensorInput, InputTraits> traits = inputs.ToDictionary(
            input => input,
            input => InputTraits.Of(sample.Of(input), sample.SampleRateHz)
        );
        SensorInput[] FirstTwo(IEnumerable<SensorInput> ranked) => [.. inputs.Intersect(ranked.Take(2))];

        // Coils have no level, and are smoother than a spare input's noise. With an ADC's offset, they have the least.
        SensorInput[] coils = FirstTwo(
            inputs
                .OrderBy(input => traits[input].Constant)
                .ThenBy(input => traits[input].HasLevel ? traits[input].LevelShare : 0)
                .ThenBy(input => traits[input].Roughness)
        );

        // In motion, one magnetometer repeats the other a moment later, while accelerometers feel the same at once.
        // At a standstill there is only this: the field is smooth, and a floor shakes.
        SensorInput[] rest = [.. inputs.Except(coils)];
        SensorInput[] magnetometers = DelayedPair(sample, coils, rest, configuration)
            ?? FirstTwo(rest.OrderBy(input => !traits[input].HasLevel).ThenBy(input => traits[input].Roughness));
        return ([.. coils, .. magnetometers], [.. rest.Except(magnetometers).Where(input => !traits[input].Silent)]);
    }

    /// <summary>The pair that measures the coils' speed; null if the vehicle has not moved, or none does.</summary>
    private static SensorInput[]? DelayedPair(
        RecordingSample sample,
        SensorInput[] coils,
        SensorInput[] inputs,
        UnitConfiguration configuration
    )
    {
        List<double?> Speeds(Method method, SensorInput?[] wired, Range cycles)
        {
            List<double?> speeds = [];
            new MethodMeter(configuration, sample.SampleRateHz, method).Feed(
                sample.Frames(wired, cycles),
                (_, reading) => speeds.Add(reading.Quality >= GoodQuality ? Math.Abs(reading.SpeedMps) : null)
            );
            return speeds;
        }

        List<double?> byCoils = Speeds(Method.Eddy, [.. coils, null, null], ..);
        int first = byCoils.FindIndex(mps => mps > LeastMps);
        if (first < 0)
        {
            return null;
        }

        Range moving = first..Math.Min(first + TriedCycles, byCoils.Count);
        int Matches(SensorInput[] pair) =>
            Speeds(Method.Magnetic, [null, null, .. pair], moving)
                .Zip(byCoils.Skip(first), (field, eddy) => field / eddy)
                .Count(ratio => ratio is > 1 / SpacingFactor and < SpacingFactor);

        (SensorInput[] best, int matches) = inputs
            .SelectMany((front, index) => inputs[(index + 1)..].Select(rear => new[] { front, rear }))
            .Select(pair => (Pair: pair, Matches: Matches(pair)))
            .MaxBy(tried => tried.Matches);
        return matches >= LeastMatches ? best : null;
    }
}
