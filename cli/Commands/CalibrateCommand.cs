using System.CommandLine;
using Odometry.Cli.Commissioning;
using Odometry.Contracts;
using Odometry.Recordings.Signals;
using Odometry.Unit;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry calibrate</c>: spacings and delays, swapped cables, and the accelerometers.</summary>
internal static class CalibrateCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = CommonOptions.Recording();
        Option<string> config = CommonOptions.Config();
        Option<string> truth = CommonOptions.File("--truth", "CSV of t_s and a reference speed, v_mps or v_kmh.");
        truth.Aliases.Add("--reference");
        var distance = new Option<double?>("--distance")
        {
            Description = "The known way from a stop to a stop; negative if the rear led.",
            HelpName = "METRES",
        };
        var command = new Command(
            "calibrate",
            "Estimate each pair's effective spacing and rear delay, and the accelerometers' scale. "
                + "The exit code is 1 if a sensor is wired wrongly, or the run shows too little of it."
        )
        {
            input,
            config,
            truth,
            distance,
        };
        command.SetAction(parsed =>
        {
            string? path = parsed.GetValue(truth);
            double? metres = parsed.GetValue(distance);
            if ((path is null) == (metres is null))
            {
                throw new InputException("give either --truth or --distance");
            }

            if (metres is double known && !(double.IsFinite(known) && Math.Abs(known) >= SpeedRatio.LeastMetres))
            {
                throw new InputException($"--distance {known}: it must be at least {SpeedRatio.LeastMetres} m");
            }

            var configuration = UnitConfiguration.Load(parsed.GetRequiredValue(config));
            using var recording = Recording.Open(parsed.GetRequiredValue(input), configuration.Wiring);
            var calibration = new Calibration(
                configuration,
                recording.SampleRateHz,
                path is null ? null : ReferenceRun.Load(path)
            );
            terminal.Pump(recording, "calibrate", calibration.Feed);
            PairScale[] results = [.. calibration.Results(metres)];
            terminal.Print(string.Join('\n', results.SelectMany(result => result.Lines())));
            if (calibration.MayHaveRunBackwards(results))
            {
                terminal.Print("If the rear led on this run, nothing is swapped: give the reference a negative sign.");
            }
            else if (calibration.BetweenPairs.Opposed && !results.Any(result => result.Scale < 0))
            {
                terminal.Print("The two pairs see opposite directions, so one of them is swapped.");
            }

            bool pairsSound = results.All(result => result.Scale > 0) && !calibration.BetweenPairs.Opposed;
            bool accelerometersSound =
                configuration.Inertial is not { } inertial
                || Advise(new AccelerometerAdvice(inertial, calibration.Accelerometers(results)), terminal);
            return pairsSound && accelerometersSound ? ExitCode.Done : ExitCode.CheckFailed;
        });
        return command;
    }

    /// <summary>Prints the advice. True if it has no objection.</summary>
    private static bool Advise(AccelerometerAdvice advice, Terminal terminal)
    {
        string[] objections = [.. advice.Objections()];
        foreach (string line in advice.Figures().Concat(objections))
        {
            terminal.Print(line);
        }

        return objections.Length == 0;
    }
}
