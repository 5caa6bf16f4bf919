using System.Diagnostics;
using Odometry.Cli;
using Odometry.Cli.Commands;
using Odometry.Simulator;

namespace Odometry.Benchmarks;

/// <summary>
/// The command as a user starts it: ten minutes of four channels at 11,025 Hz, and the same samples ten times over.
/// </summary>
internal static class WholeProcess
{
    public static void Run()
    {
        string folder = Directory.CreateTempSubdirectory("odometry-").FullName;
        string shorter = Path.Join(folder, "recording.wav");
        string longer = Path.Join(folder, "long.wav");
        try
        {
            SimulateCommand.Write(
                Examples.ByName["ten-minutes"],
                folder,
                new Terminal(Stream.Null, TextWriter.Null, false)
            );
            byte[] bytes = File.ReadAllBytes(shorter);
            BitConverter.GetBytes(10 * (bytes.Length - 44)).CopyTo(bytes, 40);
            using (FileStream file = File.Create(longer))
            {
                Enumerable.Range(0, 10).ToList().ForEach(i => file.Write(bytes.AsSpan(i == 0 ? 0 : 44)));
            }

            (double seconds, double megabytes) = Enumerable
                .Range(0, 5)
                .Select(_ => Replay(shorter, folder))
                .Order()
                .ElementAt(2);
            Console.WriteLine(
                $"replay, 10 minutes: {seconds:0.00} s, {600 / seconds:0} times real time, peak {megabytes:0} MB (median of 5)"
            );
            (seconds, megabytes) = Replay(longer, folder);
            Console.WriteLine(
                $"replay, 100 minutes: {seconds:0.00} s, {6000 / seconds:0} times real time, peak {megabytes:0} MB"
            );
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static (double Seconds, double Megabytes) Replay(string recording, string folder)
    {
        long began = Stopwatch.GetTimestamp();
        long peak = 0;
        using var process = Process.Start(
            Path.Join(AppContext.BaseDirectory, "odometry"),
            ["replay", recording, "--config", Path.Join(folder, "unit.toml"), "--out", Path.Join(folder, "out.csv")]
        );
        try
        {
            for (; !process.WaitForExit(20); process.Refresh())
            {
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
        }
        catch (InvalidOperationException)
        {
            // It has ended between the two calls.
        }

        process.WaitForExit();
        return process.ExitCode == 0
            ? (Stopwatch.GetElapsedTime(began).TotalSeconds, peak / 1e6)
            : throw new InvalidOperationException("replay has failed");
    }
}
