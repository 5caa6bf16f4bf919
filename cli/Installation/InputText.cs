using Odometry.Contracts;

namespace Odometry.Cli.Installation;

/// <summary>The tables of the inputs and of their tones.</summary>
internal static class InputText
{
    private const int MostTones = 8;

    /// <summary>The coils' sleeper lines are seen up to this harmonic.</summary>
    private const int SleeperHarmonics = 8;

    /// <summary>A tone below this share of the noise does no harm, and may be chance.</summary>
    private const double LeastShareOfNoise = 0.25;

    /// <summary>Up to this many times its corner, the edge of the coils' high-pass passes for a line.</summary>
    private const double HighpassShoulder = 3;

    public static IEnumerable<string> Lines(Inspection inspection)
    {
        string[] Row(InputFigures input) =>
            [
                input.Name,
                Figure(input.Level),
                Figure(input.Peak),
                inspection.HasFullScale && input.Peak > 0 ? $"{input.HeadroomDecibels:0} dB" : "-",
                Figure(input.Noise),
                input.BandwidthHz is not double hz ? "-"
                : hz < inspection.SampleRateHz / 2 ? $"{10 * Math.Round(hz / 10)} Hz"
                : $"over {hz:0} Hz",
            ];

        string[][] tones =
        [
            .. ToneRows(inspection, 0, "coils"),
            .. ToneRows(inspection, 2, "magnetometers"),
            .. ToneRows(inspection, 4, "accelerometers"),
        ];
        return
        [
            $"Inputs ({(inspection.HasFullScale ? "full scale is 1" : "in the recording's unit")}; level and "
                + "noise are RMS; - is not shown by this run)",
            .. TextLayout.Table([
                ["", "level", "peak", "headroom", "noise", "bandwidth"],
                .. inspection.Inputs().Select(Row),
            ]),
            "",
            tones.Length == 0 ? "Tones: none" : "Tones (RMS, the strongest of each pair; sleepers are left out)",
            .. tones.Length == 0
                ? []
                : TextLayout.Table(
                    [
                        ["", "frequency", "front", "rear", "seen", ""],
                        .. tones,
                    ],
                    lastIsText: true
                ),
        ];
    }

    /// <summary>Two digits, without an exponent.</summary>
    private static string Figure(double? value) =>
        value is not double known ? "-"
        : known < 1e-12 ? "0"
        : known.ToString($"F{Math.Clamp(1 - (int)Math.Floor(Math.Log10(known)), 0, 12)}", null);

    private static IEnumerable<string[]> ToneRows(Inspection inspection, int row, string name) =>
        inspection
            .Tones(row)
            .Where(tone => !IsSleepers(tone, row, inspection.Configuration.SleeperPitchMetres))
            .Where(tone => row > 0 || tone.Hz > HighpassShoulder * inspection.Configuration.Eddy!.HighpassHz)
            .Where(tone => !(tone.Rms < LeastShareOfNoise * inspection.Inputs().First(input => input.Row >= row).Noise))
            .Take(MostTones)
            .Select(tone =>
                new[]
                {
                    name,
                    tone.Kind == ToneKind.FollowsSpeed ? $"{tone.WavesPerMetre:0.00} /m" : $"{tone.Hz:0.0} Hz",
                    Figure(tone.Front),
                    Figure(tone.Rear),
                    $"{tone.Seconds:0} s",
                    string.Join(", ", Traits(tone, inspection.Configuration.Magnetic).OfType<string>()),
                }
            );

    private static string?[] Traits(Tone tone, MagneticSettings? settings) =>
        [
            tone.InOneInput ? "in one only"
            : tone.Common ? "common to both"
            : "not in step",
            tone.Kind switch
            {
                ToneKind.FollowsSpeed => "follows the speed",
                ToneKind.SeenAtOneSpeed => "at one speed",
                _ => null,
            },
            settings is null ? null : Hum.Cover(tone, settings),
        ];

    /// <summary>
    /// A line of the coils is the sleepers' even in step, which it is where the spacing is a whole wave.
    /// </summary>
    private static bool IsSleepers(Tone tone, int row, Interval pitchMetres) =>
        tone.Kind != ToneKind.Fixed
        && (row == 0 || !tone.Common)
        && !tone.InOneInput
        && Enumerable
            .Range(1, SleeperHarmonics)
            .Any(harmonic => pitchMetres.Inflated(0.02).Contains(harmonic / tone.WavesPerMetre));
}
