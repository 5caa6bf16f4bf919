using System.Globalization;
using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Localisation.Odometers;

namespace Odometry.Recordings.Tables;

/// <summary>Writes the rows of <c>replay</c>, with bounds rounded outwards to a thousandth.</summary>
internal sealed class ReportCsv
{
    public const string Header =
        "t_s,state,valid,v_mps,v_min_mps,v_max_mps,d_m,d_min_m,d_max_m,d_res_m,standstill,direction,faults,track,offset_m,offset_error_m,"
        + "a_mps2,a_status,a_v_mps,a_v_min_mps,a_v_max_mps,a_quality,b_status,b_v_mps,b_v_min_mps,b_v_max_mps,b_quality,wheel,"
        + "acc_min_mps2,acc_max_mps2";

    private static readonly string[] States = Lower<UnitState>();
    private static readonly string[] Statuses = Lower<ChannelStatus>();
    private static readonly string[] WheelStates = ["", .. Lower<WheelState>().Skip(1)];

    private readonly TextWriter writer;
    private (Faults First, ExtendedFaults Second) namedFaults;
    private string faultNames = "";

    public ReportCsv(TextWriter writer)
    {
        this.writer = writer;
        writer.WriteLine(Header);
    }

    public static string NameOf(UnitState state) => States[(int)state];

    public static string NameOf(ChannelStatus status) => Statuses[(int)status];

    /// <summary>
    /// Track, offset and its bound, which takes up the rounding. An id stays text, also for a spreadsheet that would
    /// take it for a formula.
    /// </summary>
    public static string Cells(TrackPosition? position)
    {
        if (position is null)
        {
            return ",,";
        }

        string id =
            position.Track.TrimStart() is ['=' or '+' or '-' or '@', ..]
            && !long.TryParse(position.Track, CultureInfo.InvariantCulture, out _)
                ? "'" + position.Track
                : position.Track;
        return $"{(id.AsSpan().ContainsAny(",;\"") ? $"\"{id.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : id)},{position.OffsetMetres:0.00},{Math.Ceiling((100 * position.ErrorMetres) + 0.5) / 100:0.00}";
    }

    public void Write(OdometryReport report, TrackPosition? position = null, WheelState wheel = WheelState.Unknown)
    {
        Span<char> time = stackalloc char[32];
        report.TimeSeconds.TryFormat(time, out int length, "F2", CultureInfo.InvariantCulture);
        writer.Write(time[..length]);
        Cell(NameOf(report.State));
        Cell(report.Valid ? "1" : "0");
        Cells(report.Speed.EstimateMps, report.Speed.BoundsMps);
        Cells(report.Distance.EstimateMetres, new Interval(report.Distance.MinMetres, report.Distance.MaxMetres));
        Thousandths(Math.Ceiling(1000 * report.Distance.ResolutionMetres));
        Cell(report.Standstill ? "1" : "0");
        Cell(
            report.Direction switch
            {
                1 => "1",
                -1 => "-1",
                _ => "0",
            }
        );
        if (namedFaults != (report.Faults, report.ExtendedFaults))
        {
            namedFaults = (report.Faults, report.ExtendedFaults);
            faultNames = FaultCatalogue.Names(report.Faults, report.ExtendedFaults);
        }

        Cell(faultNames);
        Cell(Cells(position));
        Thousandths(Math.Round(1000 * report.AccelerationMps2));
        Cells(report.ChannelA);
        Cells(report.ChannelB);
        Cell(WheelStates[(int)wheel]);
        Cells(report.AccelerationBoundsMps2);
        writer.WriteLine();
    }

    private static string[] Lower<T>()
        where T : struct, Enum => [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];

    private void Cells(ChannelReading reading)
    {
        Cell(NameOf(reading.Status));
        if (reading.Status == ChannelStatus.Failed)
        {
            writer.Write(",,,,");
            return;
        }

        Cells(reading.Speed.EstimateMps, reading.Speed.BoundsMps);
        Thousandths(Math.Round(1000 * reading.Quality));
    }

    private void Cells(double estimate, Interval bounds)
    {
        Thousandths(Math.Round(1000 * estimate));
        Cells(bounds);
    }

    private void Cells(Interval bounds)
    {
        Thousandths(Math.Floor(1000 * bounds.Min));
        Thousandths(Math.Ceiling(1000 * bounds.Max));
    }

    private void Thousandths(double whole)
    {
        Span<char> text = stackalloc char[48];
        long size = (long)Math.Abs(whole);
        text.TryWrite(
            CultureInfo.InvariantCulture,
            $"{(whole < 0 ? "-" : "")}{size / 1000}.{size % 1000:D3}",
            out int length
        );
        Cell(text[..length]);
    }

    private void Cell(ReadOnlySpan<char> text)
    {
        writer.Write(',');
        writer.Write(text);
    }
}
