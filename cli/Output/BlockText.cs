using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Recordings.Tables;
using Odometry.TrainInterface;

namespace Odometry.Cli.Output;

/// <summary>The line that <c>odometry watch</c> prints for a report.</summary>
internal static class BlockText
{
    public static string Of(OdometryBlock block, AccelerationBlock? acceleration)
    {
        Interval speed = block.Speed.BoundsMps;
        string[] parts =
        [
            $"{block.Sequence, 8} {ReportCsv.NameOf(block.State), -8} {(block.Valid ? "valid  " : "INVALID")}",
            $"{block.Speed.EstimateMps, 8:0.000} [{speed.Min:0.000}, {speed.Max:0.000}] m/s",
            $"{block.DistanceCentimetres / 100.0:0.00} m",
            block.Standstill ? "standstill" : "",
            FaultCatalogue.Names(block.Faults, acceleration?.ExtendedFaults ?? ExtendedFaults.None),
            acceleration is { Valid: true } && block.Valid ? Bounds(acceleration, block.Sequence) : "",
        ];
        return string.Join(' ', parts.Where(part => part.Length > 0));
    }

    /// <summary>Two requests may see two cycles, and the line then says so.</summary>
    private static string Bounds(AccelerationBlock block, uint sequence) =>
        $"[{block.BoundsMps2.Min:0.000}, {block.BoundsMps2.Max:0.000}] m/s2"
        + (block.Sequence == sequence ? "" : $" in {block.Sequence}");
}
