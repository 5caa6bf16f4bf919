using System.CommandLine;
using Odometry.Cli.Output;
using Odometry.Contracts;
using Odometry.Host.Positioning;
using Odometry.Localisation.Odometers;
using Odometry.Recordings.Tables;
using Odometry.Unit;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry locate</c>: the position without the rail sensors.</summary>
internal static class LocateCommand
{
    public static Command Create(Terminal terminal)
    {
        Option<string> config = CommonOptions.Config(required: false);
        Option<string> output = CommonOptions.Out();
        var command = new Command(
            "locate",
            "Find the track from satellite fixes, or from wheel and gyro, without the rail sensors."
        );
        var options = new MapOptions(command, railSensors: false);
        Array.ForEach([config, output], command.Add);
        command.SetAction(parsed =>
        {
            UnitConfiguration configuration = parsed.GetValue(config) is { } path
                ? UnitConfiguration.Load(path)
                : new UnitConfiguration();
            PositionInputs inputs = options.Read(parsed)!;

            // The file may be a pipe, so the rows that are read in search of a wheel are kept.
            using IEnumerator<AuxSample> unread = inputs.Aux.GetEnumerator();
            List<AuxSample> read = [];
            bool wheel = false;
            while (!wheel && unread.MoveNext())
            {
                read.Add(unread.Current);
                wheel = unread.Current.WheelPulses is not null;
            }

            inputs = inputs with { Aux = read.Concat(Rest(unread)) };
            IEnumerable<(double, TrackPosition?)> rows = (
                wheel,
                inputs.Fixes.Count,
                configuration.MetresPerPulse
            ) switch
            {
                (true, _, null) => throw new InputException(
                    $"{options.AuxFile(parsed)}: its wheel pulses need --config with [wheel] metres_per_pulse"
                ),
                (true, 0, _) when inputs is { Start: null, Marks: [] } => throw new InputException(
                    "a wheel needs a place to count from: give --start, --gnss or --marks"
                ),
                (true, _, double metres) => Positioner.ByWheel(configuration, inputs, metres),
                (false, 0, _) => throw new InputException("give --gnss, or --aux with wheel pulses"),
                _ when inputs.Marks.Count > 0 => throw new InputException(
                    "--marks needs --aux with wheel pulses, to count the way from each mark"
                ),
                _ => Positioner.ByFixes(configuration, inputs),
            };
            using var file = new OutputFile(
                parsed.GetRequiredValue(output),
                terminal,
                [parsed.GetValue(config), .. options.Files(parsed)]
            );
            file.Text.WriteLine("t_s,track,offset_m,offset_error_m");
            foreach ((double seconds, TrackPosition? position) in rows)
            {
                file.Text.WriteLine($"{seconds:0.00#},{ReportCsv.Cells(position)}");
            }

            file.Commit();
            return ExitCode.Done;
        });
        return command;
    }

    private static IEnumerable<AuxSample> Rest(IEnumerator<AuxSample> rows)
    {
        while (rows.MoveNext())
        {
            yield return rows.Current;
        }
    }
}
