using System.CommandLine;
using Odometry.Cli.Commissioning;
using Odometry.Cli.Output;
using Odometry.Contracts;
using Odometry.Recordings;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry init</c>: a commented configuration for a recording.</summary>
internal static class InitCommand
{
    public static Command Create(Terminal terminal)
    {
        var input = new Argument<string>("REC") { Description = "A WAV or CSV recording." };
        Option<string> output = CommonOptions.Out("The file to write, which must not exist; - is standard output.");
        var rate = new Option<double?>("--sample-rate")
        {
            Description = "The rate of a CSV recording that has no time column.",
            HelpName = "HZ",
        };
        var command = new Command("init", "Write a commented configuration for a recording.") { input, output, rate };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(output);
            if (File.Exists(path) && new FileInfo(path).Length > 0)
            {
                throw new InputException($"{path}: it exists already; give another --out");
            }

            var guess = WiringGuess.For(parsed.GetRequiredValue(input), parsed.GetValue(rate));
            using var file = new OutputFile(path, terminal, parsed.GetValue(input));
            file.Text.Write(
                $"""
                # The recording seems to have {guess.Found}.
                # Every bound rests on these values. Check which sensor is which, then set spacing_m, traction_hz and [vehicle]:
                # they are only defaults. odometry calibrate measures the spacings and finds swapped cables.

                """
            );
            file.Text.Write(ConfigurationWriter.Write(guess.Configuration, guess.InertialNotes));
            file.Commit();
            return ExitCode.Done;
        });
        return command;
    }
}
