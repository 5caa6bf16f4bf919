using Odometry.Localisation.Odometers;

namespace Odometry.Recordings.Tables;

/// <summary>Streams a table of wheel pulses and yaw rates.</summary>
internal static class AuxReader
{
    // Both limits lie far beyond any vehicle, so a value past them is a wrong column or unit.
    private const double MaxPulses = 1e12;
    private const double MaxYawRateDps = 1000;

    /// <summary>Each enumeration opens the file anew.</summary>
    public static IEnumerable<AuxSample> Read(string path)
    {
        using var table = CsvTable.Open(path, TimedRows.TimeColumn, ["wheel_pulses", "yaw_rate_dps"]);
        int wheel = table.Column("wheel_pulses");
        int yaw = table.Column("yaw_rate_dps");
        foreach (double seconds in table.RowTimes(table.Column(TimedRows.TimeColumn)))
        {
            yield return new AuxSample(
                seconds,
                table.NumberWithin(wheel, MaxPulses),
                table.NumberWithin(yaw, MaxYawRateDps)
            );
        }
    }
}
