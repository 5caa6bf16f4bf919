using System.CommandLine;
using System.Net;
using System.Runtime.InteropServices;
using Odometry.Cli.Live;
using Odometry.Contracts;
using Odometry.Host.Live;
using Odometry.Host.Positioning;
using Odometry.Recordings.Signals;
using Odometry.Simulator;
using Odometry.TrainInterface.Serial;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry run</c>: the live unit.</summary>
internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        Option<string> config = CommonOptions.Config();
        Option<string> log = CommonOptions.File("--fault-log", "Record faults and state changes in this SQLite file.");
        var input = new Option<string>("--input")
        {
            Description = "A recording, which is paced in real time; - is a WAV stream on standard input.",
            HelpName = "REC",
            Required = true,
        };
        var web = new Option<string>("--web")
        {
            Description = "The status page; a port alone is on loopback.",
            HelpName = "HOST:PORT",
        };
        var command = new Command(
            "run",
            "Run live and serve train control, until SIGTERM. SIGUSR1 is the maintenance reset."
        )
        {
            config,
            input,
        };
        var lines = new LineOptions(command);
        command.Add(lines.AccelerationFrames);
        Array.ForEach([web, log], command.Add);
        var map = new MapOptions(command, railSensors: true);
        command.SetAction(parsed =>
        {
            using var stop = new StopSignal();
            var configuration = UnitConfiguration.Load(parsed.GetRequiredValue(config));
            string path = parsed.GetRequiredValue(input);

            // A file is checked before anything is served. A stream's header may be long in coming, and train control
            // hears "startup" meanwhile.
            Recording? file = path == "-" ? null : Recording.Open(path, configuration.Wiring);
            ConfigurationCheck.Require(configuration, file?.SampleRateHz ?? ConfigurationCheck.MaxSampleRateHz);
            (IPEndPoint? tcp, SerialSettings? rtu, SerialSettings? telegram) = lines.Read(parsed);
            IPEndPoint? page = parsed.GetValue(web) is { } text ? Endpoint.Parse(web.Name, text) : null;
            PositionInputs? inputs = map.Read(parsed);

            // The rows are read now and kept, so that a bad one is refused before anything is served.
            inputs = inputs is null ? null : inputs with { Aux = [.. inputs.Aux] };
            using var messages = new MessageQueue(terminal);
            using var service = new Service(configuration, messages.Notify);
            service.Open(
                new Outputs(tcp, rtu, telegram, page, parsed.GetValue(log), map.LastPositionFile(parsed)),
                inputs
            );
            using PosixSignalRegistration? reset = OnResetSignal(service.Unit.AskForReset);
            _ = Task.Run(() => WarmUp(configuration));

            Task cycle = Task.Factory.StartNew(
                () => service.Run(file ?? Recording.Open(path, configuration.Wiring), paced: file is not null),
                TaskCreationOptions.LongRunning
            );
            if (Task.WaitAny(stop.Raised, cycle) == 1 && cycle.Exception?.InnerException is InputException refusal)
            {
                throw refusal;
            }

            stop.Raised.Wait();
            return ExitCode.Done;
        });
        return command;
    }

    private static PosixSignalRegistration? OnResetSignal(Action reset) =>
        OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create((PosixSignal)(OperatingSystem.IsLinux() ? 10 : 30), context =>
            {
                context.Cancel = true;
                reset();
            });

    /// <summary>
    /// Takes a unit of its own through a start, a fault and a stop, so that no later cycle has to wait for the
    /// compiler.
    /// </summary>
    private static void WarmUp(UnitConfiguration configuration)
    {
        var scenario = new Scenario(SpeedProfile.From(0).Hold(3).To(9, 2, 2).Hold(3).To(0, 2, 2).Hold(2))
        {
            SampleRateHz = 2000,
            NoMagnetism = [new(30, 12)],
            Faults = [new(FaultKind.Dead, 1, 14)],
        };
        _ = new Trial(configuration.Inertial is null ? scenario : scenario.WithAccelerometers());
    }
}
