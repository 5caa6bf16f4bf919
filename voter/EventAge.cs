namespace Odometry.Voter;

/// <summary>How long ago something last happened. The default value says that it never has.</summary>
/// <param name="Cycles">0 if it happened in this cycle, and null if it never has.</param>
internal readonly record struct EventAge(long? Cycles)
{
    /// <summary>The age one cycle later.</summary>
    public EventAge Next(bool happens) => new(happens ? 0 : Cycles + 1);

    /// <summary>Whether it has happened, and no longer ago than this.</summary>
    public bool IsAtMost(int cycles) => Cycles <= cycles;
}
