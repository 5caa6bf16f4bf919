using Odometry.Contracts;
using Odometry.Diagnostics;

namespace Odometry.Host;

/// <summary>The state with both words of faults. Logs and reports note each change of it.</summary>
internal readonly record struct Condition(UnitState State, Faults Faults, ExtendedFaults ExtendedFaults)
{
    /// <summary>The active faults, in the order of their bits.</summary>
    public IEnumerable<(string Name, Severity Severity, string Meaning)> ActiveFaults
    {
        get
        {
            (_, Faults first, ExtendedFaults second) = this;
            return
            [
                .. FaultCatalogue
                    .Entries.Where(entry => first.HasFlag(entry.Fault))
                    .Select(entry => (entry.Name, entry.Severity, entry.Meaning)),
                .. FaultCatalogue
                    .ExtendedEntries.Where(entry => second.HasFlag(entry.Fault))
                    .Select(entry => (entry.Name, entry.Severity, entry.Meaning)),
            ];
        }
    }

    public static Condition Of(OdometryReport report) => new(report.State, report.Faults, report.ExtendedFaults);

    /// <summary>This condition with only those faults that an earlier one did not have.</summary>
    public Condition RaisedSince(Condition before) =>
        new(State, Faults & ~before.Faults, ExtendedFaults & ~before.ExtendedFaults);
}
