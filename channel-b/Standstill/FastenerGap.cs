using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Makes the bounds of single windows hold where a fastener is missing. A window without a fastener shows only the
/// ringing of the high-pass, or silence, and so looks slow at any speed. But either the vehicle has needed a long time
/// for the last two pitches, or one of the recent windows had a fastener in its middle. docs/bounds.md derives it.
/// </summary>
internal sealed class FastenerGap(double longestPitchMetres)
{
    /// <summary>
    /// 3.2 s, in which a vehicle crosses the gap at less than the speed of silent coils. A power of two, for the ring.
    /// </summary>
    private const int KeptWindows = 64;

    private readonly double?[] windowMps = new double?[KeptWindows];
    private long newest;

    /// <summary>Of two neighbouring fasteners, at least one is there.</summary>
    public double Metres { get; } = 2 * longestPitchMetres;

    /// <summary>Takes in the bound of this cycle's window; null if it gives none.</summary>
    public void Add(double? maxMps) => windowMps[++newest & (KeptWindows - 1)] = maxMps;

    /// <summary>A speed that the vehicle did not exceed somewhere on the last <see cref="Metres"/>.</summary>
    public double PassedAtMps()
    {
        double passedAtMps = 0;
        for (int age = 0; age <= KeptWindows; age++)
        {
            // A faster vehicle has crossed the whole gap within the newer windows, so this one does not concern it.
            double concernedMps = Metres / (age * CycleSamples.CycleSeconds);
            double? maxMps = age < KeptWindows ? windowMps[(newest - age) & (KeptWindows - 1)] : null;
            passedAtMps = Math.Max(passedAtMps, Math.Min(maxMps ?? concernedMps, concernedMps));
        }

        return passedAtMps;
    }
}
