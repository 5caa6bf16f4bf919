using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>Every fault that the unit can report.</summary>
internal static class FaultCatalogue
{
    private static readonly FaultEntry[] All = FaultTable.FirstWord();
    private static readonly ExtendedFaultEntry[] AllExtended = FaultTable.SecondWord();

    /// <summary>The entries of the first word, in the order of their bits.</summary>
    public static IReadOnlyList<FaultEntry> Entries => All;

    /// <summary>The same for the second word.</summary>
    public static IReadOnlyList<ExtendedFaultEntry> ExtendedEntries => AllExtended;

    public static Faults Of(int sensor, SensorFailure failure) => (Faults)(1u << ((4 * sensor) + (int)failure));

    /// <summary>The faults without those that follow from another of them.</summary>
    public static Faults RootCauses(Faults faults)
    {
        Faults roots = faults;
        foreach (FaultEntry entry in All)
        {
            if ((faults & entry.Causes) != Faults.None)
            {
                roots &= ~entry.Fault;
            }
        }

        return roots;
    }

    /// <summary>The same for the second word.</summary>
    public static ExtendedFaults RootCauses(ExtendedFaults faults)
    {
        ExtendedFaults roots = faults;
        foreach (ExtendedFaultEntry entry in AllExtended)
        {
            if ((faults & entry.Causes) != ExtendedFaults.None)
            {
                roots &= ~entry.Fault;
            }
        }

        return roots;
    }

    /// <summary>The strongest reaction that any of the faults asks for.</summary>
    public static Reaction ReactionTo(Faults faults)
    {
        Reaction strongest = Reaction.Report;
        foreach (FaultEntry entry in All)
        {
            if ((faults & entry.Fault) != Faults.None && entry.Reaction > strongest)
            {
                strongest = entry.Reaction;
            }
        }

        return strongest;
    }

    /// <summary>The names of both words joined by "+"; empty for none.</summary>
    public static string Names(Faults faults, ExtendedFaults extended = ExtendedFaults.None)
    {
        IEnumerable<string> first = All.Where(entry => faults.HasFlag(entry.Fault)).Select(entry => entry.Name);
        IEnumerable<string> second = AllExtended
            .Where(entry => extended.HasFlag(entry.Fault))
            .Select(entry => entry.Name);
        return string.Join('+', first.Concat(second));
    }
}
