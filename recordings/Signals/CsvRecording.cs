using System.Runtime.CompilerServices;
using Odometry.Contracts;
using Odometry.Recordings.Tables;
using Odometry.Recordings.Text;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings.Signals;

/// <summary>
/// Streams the configured columns of a table. A gap, a repeated time or an empty cell becomes NaN samples, so time is
/// never closed up.
/// </summary>
internal sealed class CsvRecording : Recording
{
    private readonly PeekedStream stream;
    private readonly CsvTable table;
    private readonly int[] columns;
    private readonly int timeColumn;
    private readonly TimeColumn? clock;
    private readonly Queue<Row> ahead = new();
    private Row? waiting;
    private long missing;
    private long defects;
    private int firstDefectLine;
    private bool spoilNext;

    public CsvRecording(PeekedStream stream, string name, Wiring wiring)
    {
        this.stream = stream;
        table = new CsvTable(
            TextFile.Decode(stream),
            name,
            [
                .. wiring
                    .Inputs.Select(input => input?.Column)
                    .Append(wiring.TimeColumn)
                    .OfType<string>()
                    .Select(column => new[] { column }),
            ]
        );
        columns =
        [
            .. wiring.Inputs.Select(input =>
                input is null
                    ? -1
                    : table.Column(
                        input.Column
                            ?? throw new InputException(
                                $"{input.Origin} is channel {input.Channel}, but {name} is a table: give one of its columns in quotes, {Excerpt.Of(string.Join(", ", table.Header.Names), 200)}"
                            )
                    )
            ),
        ];
        timeColumn =
            wiring.TimeColumn is { } time ? table.Column(time)
            : wiring.SampleRateHz is null
                ? throw new InputException(
                    $"{name}: a CSV recording needs [recording] time or [recording] sample_rate_hz in the configuration"
                )
            : -1;
        while (ahead.Count < TimeColumn.RateRows && Parse() is Row row)
        {
            ahead.Enqueue(row);
        }

        clock =
            ahead.Count == 0 ? throw new InputException($"{name}: the table holds no samples")
            : timeColumn < 0 ? null
            : new TimeColumn([.. ahead.Select(row => row.Seconds)], wiring.SampleRateHz, name);
        SampleRateHz = clock?.SampleRateHz ?? wiring.SampleRateHz!.Value;
    }

    public override double SampleRateHz { get; }

    public override int SamplesPerFrame => columns.Length;

    public override double? Progress => stream.Position / (double?)stream.KnownLength;

    public override string? Warning =>
        defects == 0
            ? null
            : $"{table.Name}: data is lost in {defects} {(defects == 1 ? "place" : "places")} (a gap, a repeated time or an empty cell), first at line {firstDefectLine}";

    public override int Read(Span<float> frames)
    {
        int count = 0;
        for (; count + SamplesPerFrame <= frames.Length && (waiting ??= Next()) is Row row; count += SamplesPerFrame)
        {
            Span<float> frame = frames.Slice(count, SamplesPerFrame);
            if (missing > 0)
            {
                frame.Fill(float.NaN);
                missing--;
            }
            else
            {
                Frame samples = row.Samples;
                samples[..SamplesPerFrame].CopyTo(frame);
                waiting = null;
            }
        }

        return count;
    }

    public override void Dispose() => table.Dispose();

    private Row? Next()
    {
        while ((ahead.Count > 0 ? ahead.Dequeue() : Parse()) is Row row)
        {
            try
            {
                missing = clock?.MissingBefore(row.Seconds) ?? 0;
            }
            catch (FormatException error)
            {
                throw new InputException($"{table.Name}, line {row.Line}: {error.Message}", error);
            }

            bool timeless = clock is not null && double.IsNaN(row.Seconds);
            bool defective = missing != 0 || timeless || row.Samples.HasLostSample();
            if (defective && defects++ == 0)
            {
                firstDefectLine = row.Line;
            }

            // A row whose time is taken has no place. The one after it is given up too, so that the unit hears of it.
            bool spoilt = spoilNext || timeless;
            spoilNext = missing < 0;
            if (missing >= 0)
            {
                return spoilt ? row with { Samples = Frame.Lost() } : row;
            }
        }

        return null;
    }

    private Row? Parse()
    {
        while (table.MoveNext())
        {
            // With a time column an empty row says nothing: a gap shows in the times.
            if (!table.RowIsEmpty || timeColumn < 0)
            {
                return new Row(table.Line, timeColumn < 0 ? double.NaN : table.Seconds(timeColumn), Samples());
            }
        }

        return null;
    }

    private Frame Samples()
    {
        Frame samples = default;
        for (int sensor = 0; sensor < columns.Length; sensor++)
        {
            samples[sensor] = columns[sensor] < 0 ? 0 : (float)table.Number(columns[sensor]);
        }

        return samples;
    }

    private readonly record struct Row(int Line, double Seconds, Frame Samples);

    [InlineArray(CycleSamples.MaxSensorCount)]
    private struct Frame
    {
        private float first;

        public static Frame Lost()
        {
            Frame lost = default;
            lost[..].Fill(float.NaN);
            return lost;
        }

        public readonly bool HasLostSample() => this[..].Contains(float.NaN);
    }
}
