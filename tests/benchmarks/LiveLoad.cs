using System.Net;
using System.Net.Sockets;
using Odometry.Host.Live;
using Odometry.Simulator;
using Odometry.TrainInterface;
using Odometry.TrainInterface.Modbus;

namespace Odometry.Benchmarks;

/// <summary>
/// The live service for a minute with one client that polls flat out from this same process, then for a minute with
/// four.
/// </summary>
internal static class LiveLoad
{
    public static void Run()
    {
        Scenario scenario = new(SpeedProfile.From(10).To(60, 0.8).To(10, 0.8)) { SampleRateHz = 11_025 };
        _ = new Trial(scenario);
        using var service = new Service(scenario.Configuration, _ => { });
        service.Open(new Outputs(new IPEndPoint(IPAddress.Loopback, 0)));
        List<double>[] delays =
        [
            [],
            [],
            [],
        ];
        long invalid = 0;
        service.Unit.AfterCycle = (report, _) =>
        {
            delays[report.TimeSeconds is > 3 and <= 123 ? (report.TimeSeconds > 63 ? 2 : 1) : 0]
                .Add(service.Unit.SinceArrival.TotalMilliseconds);
            invalid += report.TimeSeconds > 3 && !service.Unit.Watchdog.Last.Valid ? 1 : 0;
        };
        Task cycle = Task.Factory.StartNew(
            () => service.Run(new SimulatedRecording(scenario), paced: true),
            TaskCreationOptions.LongRunning
        );
        Poll(service, 3);
        string[] loads =
        [
            .. ((int[])[1, 4]).Select(
                (count, minute) =>
                {
                    Task<(long Reads, int Missed)>[] clients =
                    [
                        .. Enumerable
                            .Range(0, count)
                            .Select(_ =>
                                Task.Factory.StartNew(
                                    () => Poll(service, 63 + (60 * minute)),
                                    TaskCreationOptions.LongRunning
                                )
                            ),
                    ];
                    return $"{count} polling, {clients.Sum(client => client.Result.Reads) / 60} reads a second, {clients.Max(client => client.Result.Missed)} cycles missed";
                }
            ),
        ];
        cycle.Wait();
        Console.WriteLine(
            string.Concat(
                loads.Select(
                    (load, minute) => $"live, {load}; last sample to report: {Signals.Spread(delays[minute + 1])}\n"
                )
            ) + $"live: {invalid} invalid cycles"
        );
    }

    private static (long Reads, int Missed) Poll(Service service, double untilSeconds)
    {
        using var client = new TcpClient { NoDelay = true };
        client.Connect(service.TcpAddress!);
        ModbusClient modbus = new(1, rtu: false);
        long reads = 0;
        int missed = 0;
        uint? last = null;
        for (; !(last >= untilSeconds * CycleSamples.CyclesPerSecond); reads++)
        {
            uint sequence = OdometryBlock.Decode(modbus.Poll(client.GetStream()))!.Sequence;
            missed += (sequence - last > 1 ? 1 : 0);
            last = sequence;
        }

        return (reads, missed);
    }
}
