using Odometry.Cli.Commissioning;
using Odometry.Diagnostics;

namespace Odometry.Cli.Installation;

/// <summary>What the unit's own result says: its other faults, its states and the width of its interval.</summary>
internal static class UnitFindings
{
    /// <summary>An interval that passes the tolerance more often than this costs capacity.</summary>
    private const double LeastNarrowShare = 0.9;

    /// <param name="inspection">The measurements.</param>
    /// <param name="explained">A cause has been found, so what the unit made of it adds nothing.</param>
    public static IEnumerable<Finding> In(Inspection inspection, bool explained)
    {
        if (explained)
        {
            yield break;
        }

        UnitLog log = inspection.Log;

        // A channel is lost for a moment at many a start and turnout. The share of time that it measured judges that.
        SeenFault[] faults =
        [
            .. log.Faults.Where(fault => !fault.Name.StartsWith("channel_", StringComparison.Ordinal)),
        ];
        foreach (SeenFault fault in faults)
        {
            yield return new Finding(
                fault.Severity != Severity.Warning,
                $"The unit reported {fault.Name} at {fault.FirstSeconds:0.0} s. {fault.Meaning}"
            );
        }

        if (log.SafeSeconds is double seconds)
        {
            yield return Finding.Must(
                $"The unit was in the safe state from {seconds:0.0} s. odometry replay --report shows both "
                    + "channels at that time."
            );
        }
        else if (log.Published is { NarrowShare: < LeastNarrowShare } && Widest(inspection) is { } advice)
        {
            yield return Finding.Note(advice);
        }
    }

    /// <summary>The two largest terms of the wider channel.</summary>
    private static string? Widest(Inspection inspection)
    {
        SensorPair pair = inspection.Calibration.Pairs.MaxBy(one => inspection.Terms.Of(one).Sum(term => term.Mps))!;
        IntervalTerm[] terms =
        [
            .. inspection.Terms.Of(pair).OrderByDescending(term => term.Mps).Select(term => term.Term),
        ];
        return terms is [var largest, var next, ..]
            ? $"The interval is often wider than SUBSET-041 asks, and the {pair.Sensor}s set it. Their largest term is "
                + $"\"{largest.Name}\". {largest.Advice} The next is \"{next.Name}\". {next.Advice}"
            : null;
    }
}
