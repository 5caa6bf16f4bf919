namespace Odometry.Diagnostics;

/// <summary>What a monitor makes of one cycle.</summary>
internal enum Finding
{
    /// <summary>The signal cannot show the fault just now, so nothing changes.</summary>
    Unknown,
    Good,
    Bad,
}

/// <summary>Raises a fault once bad cycles outnumber good ones by a count, and clears it only after an unbroken run of good ones.</summary>
internal sealed class Persistence(int raiseCycles, int clearCycles = Persistence.RecoveryCycles)
{
    /// <summary>A sensor is trusted again after 5 s, so that a loose contact does not make the state flicker.</summary>
    public const int RecoveryCycles = 100;

    private int bad,
        good;

    public bool Raised { get; private set; }

    public bool Step(bool isBad) => Step(isBad ? Finding.Bad : Finding.Good);

    public bool Step(Finding finding)
    {
        (bad, good) = finding switch
        {
            Finding.Bad => (Math.Min(bad + 1, raiseCycles), 0),
            Finding.Good => (Math.Max(bad - 1, 0), Math.Min(good + 1, clearCycles)),
            _ => (Math.Max(bad - 1, 0), good),
        };
        return Raised = bad == raiseCycles || (Raised && good < clearCycles);
    }
}
