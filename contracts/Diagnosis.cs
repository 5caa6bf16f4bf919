namespace Odometry.Contracts;

/// <summary>What a fault does to the unit's state.</summary>
internal enum Reaction
{
    /// <summary>It is reported, and the state stays as it is.</summary>
    Report,

    /// <summary>The state is degraded at best.</summary>
    Degrade,

    /// <summary>The unit goes to the safe state.</summary>
    Safe,
}

/// <summary>What the monitors tell the voter in one cycle. The default value has no usable sensor.</summary>
/// <param name="Usable">The sensors that are fitted and that no monitor objects to.</param>
/// <param name="Reaction">The strongest reaction that an active fault asks for.</param>
/// <param name="SampleGapSeconds">The longest time that may be missing from this cycle's samples.</param>
/// <param name="ClockError">How far the sample clock may be off, as a share; it scales both channels alike.</param>
/// <param name="ClockJumped">Something has just happened that a change of the sample clock would explain.</param>
internal readonly record struct Diagnosis(
    Sensors Usable,
    Reaction Reaction = Reaction.Report,
    double SampleGapSeconds = 0,
    double ClockError = 0,
    bool ClockJumped = false
);
