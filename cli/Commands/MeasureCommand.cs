using System.CommandLine;
using Odometry.Cli.Commissioning;
using Odometry.Cli.Output;
using Odometry.Recordings.Signals;
using Odometry.Unit;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry measure</c>: one estimator alone.</summary>
internal static class MeasureCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = CommonOptions.Recording();
        Option<string> config = CommonOptions.Config();
        Option<string> output = CommonOptions.Out();
        var method = new Option<string>("--method")
        {
            Description = "The estimator.",
            Required = true,
        }.AcceptOnlyFromAmong("eddy", "sleeper", "magnetic");
        var command = new Command("measure", "Run one estimator with no plausibility check, for commissioning.")
        {
            input,
            config,
            method,
            output,
        };
        command.SetAction(parsed =>
        {
            var configuration = UnitConfiguration.Load(parsed.GetRequiredValue(config));
            using var recording = Recording.Open(parsed.GetRequiredValue(input), configuration.Wiring);
            var meter = new MethodMeter(
                configuration,
                recording.SampleRateHz,
                Enum.Parse<Method>(parsed.GetRequiredValue(method), ignoreCase: true)
            );
            using var file = new OutputFile(
                parsed.GetRequiredValue(output),
                terminal,
                parsed.GetValue(input),
                parsed.GetValue(config)
            );
            file.Text.WriteLine("t_s,v_mps,quality");
            terminal.Pump(recording, "measure", frames =>
                meter.Feed(frames, (seconds, reading) =>
                    file.Text.WriteLine($"{seconds:F2},{reading.SpeedMps:F3},{reading.Quality:F4}")
                )
            );
            file.Commit();
            return ExitCode.Done;
        });
        return command;
    }
}
