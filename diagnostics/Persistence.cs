namespace Odometry.Diagnostics;

/// <summary>What a monitor makes of one cycle.</summary>
internal enum Finding
{
    /// <summary>
    /// The signal cannot show the fault just now. That counts against raising it, and not towards clearing it.
    /// </summary>
    Unknown,
    Good,
    Bad,
}

/// <summary>
/// Raises a fault once bad cycles outnumber good ones by a count, and clears it only after an unbroken run of good
/// ones.
/// </summary>
internal sealed class Persistence(int raiseCycles, int clearCycles = Persistence.RecoveryCycles)
{
    /// <summary>A sensor is trusted again after 5 s, so that a loose contact does not make the state flicker.</summary>
    public const int RecoveryCycles = 100;

    private int badSurplus;
    private int goodRun;
    private bool raised;

    public bool Step(bool isBad) => Step(isBad ? Finding.Bad : Finding.Good);

    public bool Step(Finding finding)
    {
        if (finding == Finding.Bad)
        {
            badSurplus = Math.Min(badSurplus + 1, raiseCycles);
            goodRun = 0;
        }
        else
        {
            badSurplus = Math.Max(badSurplus - 1, 0);
        }

        if (finding == Finding.Good)
        {
            goodRun = Math.Min(goodRun + 1, clearCycles);
        }

        bool notYetCleared = raised && goodRun < clearCycles;
        raised = badSurplus == raiseCycles || notYetCleared;
        return raised;
    }
}
