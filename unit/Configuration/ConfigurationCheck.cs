using Odometry.Contracts;

namespace Odometry.Unit.Configuration;

/// <summary>
/// The checks that a configuration must pass before a unit is built on it, whether it came from a file or from code.
/// </summary>
internal static class ConfigurationCheck
{
    /// <summary>Railways use DC, 16.7, 25, 50 and 60 Hz.</summary>
    private const int MaxTractionSystems = 5;

    public const double MinSampleRateHz = 200;
    public const double MaxSampleRateHz = 192_000;

    /// <summary>The third sleeper harmonic must stay below half the sample rate.</summary>
    private const double SamplesPerSleeper = 6;

    /// <summary>
    /// A transit of less than this many samples cannot be told from what both sensors pick up at once.
    /// </summary>
    private const double SamplesPerTransit = 1.5;

    /// <summary>Generous limits around the pitch of real track, to catch a wrong unit.</summary>
    private const double LeastPitchMetres = 0.3;
    private const double GreatestPitchMetres = 1.2;

    /// <summary>In a range that spans a factor of two, a pitch cannot be told from its second harmonic.</summary>
    private const double GreatestPitchRatio = 1.9;

    public static string? PitchObjection(double least, double most)
    {
        bool realTrack = least >= LeastPitchMetres && most <= GreatestPitchMetres;
        bool unambiguous = most < GreatestPitchRatio * least;
        return least <= most && realTrack && unambiguous
            ? null
            : $"[track] sleeper_pitch_m = [{least}, {most}] is impossible: it must rise, "
                + "lie between 0.3 and 1.2, and span less than a factor of 1.9";
    }

    /// <summary>The lowest rate at which the fitted sensors can follow the top speed.</summary>
    public static double NeededRateHz(UnitConfiguration configuration) =>
        Math.Max(MinSampleRateHz, Math.Ceiling(SamplesPerMetre(configuration) * configuration.Vehicle.MaxSpeedMps));

    /// <summary>
    /// The limits that the bounds rest on. A vehicle can be towed or run away, and a bound that ended at its top speed
    /// would hide just that. So a lower top speed than the default counts only as far as the sample rate needs it.
    /// </summary>
    public static VehicleLimits FollowedLimits(UnitConfiguration configuration, double sampleRateHz)
    {
        double followedKmh = Math.Min(
            new VehicleLimits().MaxSpeedKmh,
            3.6 * sampleRateHz / SamplesPerMetre(configuration)
        );
        return configuration.Vehicle with { MaxSpeedKmh = Math.Max(configuration.Vehicle.MaxSpeedKmh, followedKmh) };
    }

    /// <exception cref="InputException">The configuration cannot work, or not at this rate.</exception>
    public static void Require(UnitConfiguration configuration, double sampleRateHz)
    {
        string? objection = NumericKey
            .All.Select(key => key.Get(configuration) is double value ? key.Objection(value) : null)
            .FirstOrDefault(text => text is not null)
            ?? (configuration.Magnetic is { } magnetic ? TractionObjection(magnetic.TractionSystemsHz) : null)
            ?? PitchObjection(configuration.SleeperPitchMetres.Min, configuration.SleeperPitchMetres.Max)
            ?? SensorObjection(configuration)
            ?? RateObjection(configuration, sampleRateHz);
        if (objection is not null)
        {
            throw new InputException($"{configuration.Source}: {objection}");
        }
    }

    /// <summary>Why a list of traction systems is impossible, or null.</summary>
    public static string? TractionObjection(IReadOnlyList<double> systemsHz) =>
        systemsHz.Count is 0 or > MaxTractionSystems
            ? $"[magnetic] traction_hz must list from 1 to {MaxTractionSystems} frequencies, such as [0, 16.7]"
            : systemsHz.Select(NumericKey.Traction.Objection).FirstOrDefault(text => text is not null);

    private static string? SensorObjection(UnitConfiguration configuration)
    {
        if (configuration.Fitted == Sensors.None)
        {
            return "no sensor pair is configured: add [eddy], [magnetic] or both";
        }

        return configuration.Inertial is not null && configuration.FittedAccelerometers == Sensors.None
            ? "[inertial] has no accelerometer fitted: name one, or leave the table out"
            : null;
    }

    private static string? RateObjection(UnitConfiguration configuration, double sampleRateHz)
    {
        if (sampleRateHz is not <= MaxSampleRateHz)
        {
            return $"the sample rate of {sampleRateHz} Hz is above the limit of {MaxSampleRateHz} Hz";
        }

        double neededHz = NeededRateHz(configuration);
        return sampleRateHz >= neededHz
            ? null
            : $"the sample rate of {sampleRateHz} Hz is too low for "
                + $"[vehicle] max_speed_kmh = {configuration.Vehicle.MaxSpeedKmh}, which needs {neededHz} Hz";
    }

    private static double SamplesPerMetre(UnitConfiguration configuration)
    {
        double needed = 0;
        if (configuration.Eddy is { } eddy)
        {
            double forSleepers = SamplesPerSleeper / configuration.SleeperPitchMetres.Min;
            needed = Math.Max(forSleepers, SamplesPerTransit / eddy.SpacingMetres);
        }

        if (configuration.Magnetic is { } magnetic)
        {
            needed = Math.Max(needed, SamplesPerTransit / magnetic.SpacingMetres);
        }

        return needed;
    }
}
