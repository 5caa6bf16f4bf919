using System.Net;
using System.Net.Sockets;
using Odometry.Cli;
using Odometry.Simulator;
using Odometry.TrainInterface;

namespace Odometry.Benchmarks;

/// <summary>The live service for a minute with a slow poller, then for a minute with four that poll flat out from this same process.</summary>
internal static class LiveLoad
{
    public static void Run()
    {
        Scenario scenario = new(SpeedProfile.From(10).To(60, 0.8).To(10, 0.8)) { SampleRateHz = 11_025 };
        _ = new Trial(scenario);
        using var service = new Service(scenario.Configuration, _ => { });
        service.Open(new Outputs(new IPEndPoint(IPAddress.Loopback, 0)));
        (List<double>[] delays, long invalid) = ([[], [], []], 0);
        service.Unit.AfterCycle = (report, _) =>
        {
            delays[report.TimeSeconds is > 3 and <= 123 ? (report.TimeSeconds > 63 ? 2 : 1) : 0].Add(service.Unit.SinceArrival.TotalMilliseconds);
            invalid += report.TimeSeconds > 3 && !service.Unit.Watchdog.Last.Valid ? 1 : 0;
        };
        Task cycle = Task.Factory.StartNew(() => service.Run(new SimulatedRecording(scenario), paced: true), TaskCreationOptions.LongRunning);
        Poll(service, 63, 20);
        Task<(long Reads, int Missed)>[] clients = [.. Enumerable.Range(0, 4).Select(_ => Task.Factory.StartNew(() => Poll(service, 123, 0), TaskCreationOptions.LongRunning))];
        long reads = clients.Sum(client => client.Result.Reads);
        cycle.Wait();
        Console.WriteLine($"live, last sample to report, one poller: {Signals.Spread(delays[1])}");
        Console.WriteLine($"live, last sample to report, under load: {Signals.Spread(delays[2])}");
        Console.WriteLine($"live: {reads / 60} reads a second; cycles that a client missed: {clients.Max(client => client.Result.Missed)}; invalid cycles: {invalid}");
    }

    private static (long Reads, int Missed) Poll(Service service, double untilSeconds, int pauseMilliseconds)
    {
        using var client = new TcpClient { NoDelay = true };
        client.Connect(service.TcpAddress!);
        (ModbusClient modbus, long reads, int missed, uint? last) = (new(1, rtu: false), 0, 0, null);
        for (; !(last >= untilSeconds * CycleSamples.CyclesPerSecond); reads++)
        {
            uint sequence = OdometryBlock.Decode(modbus.Poll(client.GetStream()))!.Sequence;
            (missed, last) = (missed + (sequence - last > 1 ? 1 : 0), sequence);
            if (pauseMilliseconds > 0)
            {
                Thread.Sleep(pauseMilliseconds);
            }
        }

        return (reads, missed);
    }
}
