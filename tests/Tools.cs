using System.Diagnostics;

namespace Odometry.Tests;

/// <summary>Other programs that tests use. A test whose program is missing is skipped, and says so.</summary>
internal static class Tools
{
    /// <summary>Long enough for a busy machine. No test passes or fails by being quick.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    public static Process Start(string program, params string[] arguments)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo(program, arguments)
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            throw new IgnoreException($"{program} is not installed");
        }
    }

    public static (int Code, string Text) Run(string program, params string[] arguments)
    {
        using Process process = Start(program, arguments);
        Task<string> error = process.StandardError.ReadToEndAsync();
        string text = process.StandardOutput.ReadToEnd() + error.Result;
        process.WaitForExit();
        return (process.ExitCode, text);
    }

    public static void Await(Func<bool> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(5))
        {
            Assert.That(clock.Elapsed, Is.LessThan(Patience), $"waiting for {what}");
        }
    }
}

/// <summary>Two pseudo-terminals that socat joins as a null-modem cable does.</summary>
internal sealed class Cable : IDisposable
{
    private readonly Scratch scratch = new();
    private Process? socat;

    public Cable() => Plug();

    public string Near => scratch["near"];

    public string Far => scratch["far"];

    public void Plug()
    {
        socat = Tools.Start("socat", $"pty,raw,echo=0,link={Near}", $"pty,raw,echo=0,link={Far}");
        Tools.Await(() => File.Exists(Near) && File.Exists(Far), "socat");
    }

    public void Unplug()
    {
        File.Delete(Near);
        File.Delete(Far);
        socat?.Kill();
        socat?.WaitForExit();
        socat = null;
    }

    public void Dispose()
    {
        Unplug();
        scratch.Dispose();
    }
}
