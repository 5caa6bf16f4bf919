using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Odometry.TrainInterface;
using Odometry.TrainInterface.Modbus;

namespace Odometry.EndToEnd.Tests;

/// <summary><c>odometry run</c> as a process, serving Modbus TCP on a free port of the loopback address.</summary>
internal sealed class LiveProcess : IDisposable
{
    private readonly ConcurrentQueue<string> messages = new();

    public LiveProcess(Scratch run, string input, params string[] more)
    {
        Process = Tools.Start(
            Shell.Program,
            ["run", "--config", run["unit.toml"], "--input", input, "--modbus-tcp", "0", .. more]
        );
        Process.ErrorDataReceived += (_, line) => messages.Enqueue(line.Data ?? "");
        Process.BeginErrorReadLine();
        AwaitMessage("serving");
        Address = IPEndPoint.Parse(Regex.Match(Said, @"TCP on ([\d.:]+)").Groups[1].Value);
    }

    public Process Process { get; }

    public IPEndPoint Address { get; }

    public string Said => string.Join('\n', messages);

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public void AwaitMessage(string words)
    {
        Tools.Await(() => Said.Contains(words, StringComparison.Ordinal) || Process.HasExited, words);
        Assert.That(Said, Does.Contain(words));
    }

    public OdometryBlock Read()
    {
        using var client = new TcpClient();
        client.Connect(Address);
        return OdometryBlock.Decode(new ModbusClient(1, rtu: false).Poll(client.GetStream()))!;
    }

    public OdometryBlock Await(Func<OdometryBlock, bool> condition, string what)
    {
        OdometryBlock? block = null;
        Tools.Await(() => condition(block = Read()), what);
        return block!;
    }

    public void Signal(string name) => Assert.That(Tools.Run("sh", "-c", $"kill -{name} {Process.Id}").Code, Is.Zero);

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
        TestContext.Out.WriteLine(Said);
    }
}
