using Odometry.Contracts;
using Odometry.Recordings.Text;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings.Signals;

/// <summary>
/// A stream of frames, each with a sample of every sensor in the order of <see cref="Sensors"/>. A lost sample is NaN.
/// </summary>
internal abstract class Recording : IDisposable
{
    public abstract double SampleRateHz { get; }

    /// <summary>Four, or six with accelerometers.</summary>
    public abstract int SamplesPerFrame { get; }

    /// <summary>The share that has been read; null where the length is unknown.</summary>
    public abstract double? Progress { get; }

    /// <summary>
    /// What was wrong with a file that could be read all the same. Complete once the end has been reached.
    /// </summary>
    public abstract string? Warning { get; }

    /// <summary>Opens a WAV or CSV file, whichever its content is; "-" is standard input.</summary>
    public static Recording Open(string path, Wiring wiring) =>
        path == "-"
            ? Open(Console.OpenStandardInput(), "standard input", wiring)
            : Open(InputFile.Open(path), path, wiring);

    public static Recording Open(Stream stream, string name, Wiring wiring)
    {
        try
        {
            var peeked = new PeekedStream(stream, 4);
            return WavFormat.IsWav(peeked.Head) ? new WavRecording(peeked, name, wiring)
                : name.EndsWith(".wav", StringComparison.OrdinalIgnoreCase)
                    ? throw new InputException(
                        $"{name}: this is not a WAV file: it does not start with RIFF, RIFX or RF64"
                    )
                : new CsvRecording(peeked, name, wiring);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Reads whole frames, and waits for no more than one. Returns the number of samples; 0 at the end.
    /// </summary>
    public abstract int Read(Span<float> frames);

    public abstract void Dispose();
}
