using System.CommandLine;
using System.CommandLine.Help;
using Odometry.Cli.Commands;
using Odometry.Contracts;

namespace Odometry.Cli;

/// <summary>The exit codes of every command.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int CheckFailed = 1;
    public const int BadInput = 2;
}

/// <summary>
/// The <c>odometry</c> command: its subcommands, and the one place where bad input becomes a message and an exit code.
/// </summary>
internal static class CommandLine
{
    public static RootCommand Create(Terminal terminal)
    {
        var root = new RootCommand(
            "Safe speed and distance for train protection, from eddy-current coils and magnetometers."
        )
        {
            DemoCommand.Create(terminal),
            InitCommand.Create(terminal),
            CheckCommand.Create(terminal),
            CalibrateCommand.Create(terminal),
            ReplayCommand.Create(terminal),
            MeasureCommand.Create(terminal),
            RunCommand.Create(terminal),
            WatchCommand.Create(terminal),
            FaultsCommand.Create(terminal),
            MapCommand.Create(terminal),
            SurveyCommand.Create(terminal),
            LocateCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            CampaignCommand.Create(terminal),
        };
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return root;
    }

    public static int Run(string[] arguments, Terminal terminal)
    {
        // A file name that starts with @ is a file name.
        ParseResult parsed = Create(terminal)
            .Parse(
                arguments.Length == 0 ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
        try
        {
            if (parsed.Errors.Count > 0)
            {
                string cause = parsed.UnmatchedTokens is [string token, ..]
                    ? $"'{token}' is not a command or an option here."
                    : parsed.Errors[0].Message;
                throw new InputException(
                    $"{string.Join(' ', cause.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))} See --help."
                );
            }

            using var help = new StreamWriter(terminal.Output, leaveOpen: true);
            return parsed.Invoke(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                    Output = help,
                }
            );
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            terminal.Notify(error.Message);
            return ExitCode.BadInput;
        }
        finally
        {
            terminal.EndProgress();
        }
    }
}
