using Odometry.Contracts;

namespace Odometry.Cli.Installation;

/// <summary>Holds the magnetometers' tones against traction_hz and supply_hz.</summary>
internal static class Hum
{
    private const int FrontMagnetometer = 2;

    /// <summary>The mains keep their frequency to 1 %, and a tone is measured to about the same.</summary>
    private const double Tolerance = 0.015;

    /// <summary>Above this the harmonics lie so close, as a share, that any tone would match one.</summary>
    private const int HighestHarmonic = 24;

    /// <summary>
    /// A tone below this share of the field's level is lost in what the two sensors do not share anyway.
    /// </summary>
    private const double LeastShareOfLevel = 0.02;

    /// <summary>The frequencies of the world's traction systems and on-board supplies.</summary>
    private static readonly double[] MainsHz = [16.7, 25, 50, 60];

    /// <summary>The frequencies that the unit has been told of, with their stronger harmonics.</summary>
    public static IEnumerable<double> ToldHz(MagneticSettings settings) =>
        settings
            .TractionSystemsHz.Where(hz => hz > 0)
            .Append(settings.SupplyHz)
            .SelectMany(hz => new[] { hz, 2 * hz, 3 * hz });

    /// <summary>The key that covers a tone, such as "3 x traction_hz"; null if none does.</summary>
    public static string? Cover(Tone tone, MagneticSettings settings)
    {
        IEnumerable<(string Key, double Hz)> told = settings
            .TractionSystemsHz.Where(hz => hz > 0)
            .Select(hz => ("traction_hz", hz))
            .Append(("supply_hz", settings.SupplyHz));
        return told.Select(one => (one.Key, Harmonic: Harmonic(tone, one.Hz)))
            .Where(one => one.Harmonic is not null)
            .OrderBy(one => one.Harmonic)
            .Select(one => one.Harmonic == 1 ? one.Key : $"{one.Harmonic} x {one.Key}")
            .FirstOrDefault();
    }

    public static IEnumerable<Finding> Findings(Inspection inspection)
    {
        if (inspection.Configuration.Magnetic is not { } settings)
        {
            yield break;
        }

        Tone[] tones = inspection.Tones(FrontMagnetometer);
        double level = inspection.Inputs().First(input => input.Row == FrontMagnetometer).Level ?? 0;
        Tone[] untold =
        [
            .. tones.Where(tone =>
                tone.Common && tone.Rms >= LeastShareOfLevel * level && Cover(tone, settings) is null
            ),
        ];
        double[] mainsHz = [.. MainsHz.Where(hz => untold.Any(tone => Harmonic(tone, hz) == 1))];
        foreach (double hz in mainsHz)
        {
            yield return Finding.Must(
                $"Both magnetometers carry hum of {hz} Hz that the unit was not told of. "
                    + (hz < 50 ? "" : $"If it is the on-board supply, set [magnetic] supply_hz = {hz}. ")
                    + $"If it is the traction current, set [magnetic] traction_hz = {hz}, "
                    + "or add it to the list if the vehicle runs under several systems."
            );
        }

        if (untold.FirstOrDefault(tone => mainsHz.All(hz => Harmonic(tone, hz) is null)) is { } foreign)
        {
            yield return Finding.Note(
                foreign.Kind == ToneKind.Fixed
                    ? $"Both magnetometers carry a tone of {foreign.Hz:0.0} Hz that is no mains frequency. "
                        + "Mount them further from converters and their cables."
                    : "Both magnetometers at once carry a tone that repeats every "
                        + $"{1 / foreign.WavesPerMetre:G3} m, as from a "
                        + "wheel or a motor. Mounting them further from it leaves channel B more of the rail's field."
            );
        }

        foreach (
            double hz in settings.TractionSystemsHz.Where(hz => hz > 0 && tones.All(tone => Harmonic(tone, hz) != 1))
        )
        {
            yield return Finding.Note(
                $"No hum of [magnetic] traction_hz = {hz} stood out. It shows best in a start under power. "
                    + "If the vehicle runs on DC only, write 0."
            );
        }
    }

    private static int? Harmonic(Tone tone, double fundamentalHz)
    {
        int harmonic = (int)Math.Round(tone.Hz / fundamentalHz);
        bool matches = Math.Abs(tone.Hz - (harmonic * fundamentalHz)) <= Tolerance * tone.Hz;
        return tone.Kind != ToneKind.FollowsSpeed && matches && harmonic <= HighestHarmonic ? harmonic : null;
    }
}
