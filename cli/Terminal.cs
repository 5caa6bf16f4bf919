using System.Diagnostics;
using System.Text;
using Odometry.Recordings.Text;

namespace Odometry.Cli;

/// <summary>Where a command's words go.</summary>
/// <param name="output">Standard output.</param>
/// <param name="error">Standard error.</param>
/// <param name="interactive">Whether standard error is a terminal, which alone gets progress.</param>
internal sealed class Terminal(Stream output, TextWriter error, bool interactive)
{
    private const int BarWidth = 30;

    private readonly Stopwatch sinceDrawn = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private bool drawn;

    public Stream Output => output;

    public void Print(string line = "")
    {
        lock (gate)
        {
            EndProgress();
            output.Write(Encoding.UTF8.GetBytes(line + "\n"));
            output.Flush();
        }
    }

    /// <summary>One line on standard error. Whatever a user's file put into it cannot drive the terminal.</summary>
    public void Notify(string message)
    {
        lock (gate)
        {
            EndProgress();
            error.WriteLine("odometry: " + Excerpt.Of(message, 2000));
        }
    }

    /// <summary>Redraws the progress bar, at most five times a second.</summary>
    public void Progress(string label, double? share)
    {
        lock (gate)
        {
            if (interactive && share is double done && sinceDrawn.ElapsedMilliseconds > 200)
            {
                error.Write(
                    $"\r{label} [{new string('#', (int)(Math.Clamp(done, 0, 1) * BarWidth)), -BarWidth}] {100 * done, 3:0} %"
                );
                sinceDrawn.Restart();
                drawn = true;
            }
        }
    }

    public void EndProgress()
    {
        error.Write(drawn ? "\r\e[K" : "");
        drawn = false;
    }
}
