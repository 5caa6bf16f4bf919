using System.Numerics;
using Odometry.Contracts;

namespace Odometry.Diagnostics;

internal enum Severity
{
    /// <summary>Nothing is broken for certain; it bears watching.</summary>
    Warning,

    /// <summary>A part has failed and needs maintenance.</summary>
    Error,

    /// <summary>The output cannot be relied on.</summary>
    Critical,
}

/// <summary>One fault. Its name and its bit stay the same in every release.</summary>
/// <param name="Fault">The flag.</param>
/// <param name="Name">The name in output files and logs.</param>
/// <param name="Severity">How serious it is.</param>
/// <param name="Reaction">What it does to the state.</param>
/// <param name="Causes">
/// The faults that it can follow from. While one of them is active, only that one is reported.
/// </param>
/// <param name="Meaning">What was observed.</param>
internal sealed record FaultEntry(
    Faults Fault,
    string Name,
    Severity Severity,
    Reaction Reaction,
    Faults Causes,
    string Meaning
)
{
    public int Bit => BitOperations.TrailingZeroCount((uint)Fault);
}

/// <summary>One fault of the second word. The fields are those of <see cref="FaultEntry"/>.</summary>
internal sealed record ExtendedFaultEntry(
    ExtendedFaults Fault,
    string Name,
    Severity Severity,
    ExtendedFaults Causes,
    string Meaning
)
{
    public int Bit => BitOperations.TrailingZeroCount((uint)Fault);

    /// <summary>A channel without its accelerometer still has true bounds, so the state stays as it is.</summary>
    public Reaction Reaction { get; } = Reaction.Report;
}

/// <summary>The ways in which one sensor fails, in the order of their bits.</summary>
internal enum SensorFailure
{
    Dead,
    Stuck,
    Saturated,
    Noisy,
}
