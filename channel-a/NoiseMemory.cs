namespace Odometry.ChannelA;

/// <summary>How much the two coils have differed over the last metres, and how much of that has gone into the delay.</summary>
internal sealed class NoiseMemory
{
    /// <summary>The mismatch follows the track; its share in the delay is a property of the coils, and is learnt over longer.</summary>
    private const double MismatchMetres = 10,
        ShareMetres = 60;

    /// <summary>Neighbouring pieces share some noise, which their scatter does not show.</summary>
    private const double Margin = 1.6;

    /// <summary>However well the coils agree on the delay, this share of their mismatch is taken to be in it.</summary>
    private const double LeastShare = 0.04;

    /// <summary>Until it is measured, all of the mismatch is taken to be in the delay. That guess weighs as much as this length of rail.</summary>
    private const double PriorMetres = 1;

    private double scatterSum,
        mismatchSum,
        priorMetres = PriorMetres,
        learntMetres;

    /// <summary>One less the correlation.</summary>
    public double Mismatch { get; private set; }

    /// <summary>The power of the fasteners.</summary>
    public double Level { get; private set; }

    public double ShareInDelay { get; private set; } = 1;

    /// <summary>A new lock's window can be better than usual by chance, so the first guess is a cautious one. What has been learnt stands, since the lock may begin inside a tone.</summary>
    public void Restart(double mismatch, double level) =>
        (Mismatch, Level) =
            learntMetres > MismatchMetres
                ? (Mismatch, Level)
                : (Math.Max(2 * mismatch, 0.02), Level > 0 ? Level : level);

    /// <summary>Whether a tone is so strong that it, and not the rail, may be steering the tracker.</summary>
    public bool Drowns(double correlation) =>
        learntMetres > MismatchMetres && 1 - correlation > Math.Max(0.12, DelayTracker.ToneFactor * Mismatch);

    public void Learn(double mismatch, double scatter, double level, double metres)
    {
        // Capped, so that a turnout hardly moves it.
        Level += Math.Min(1, metres / MismatchMetres) * (Math.Min(level, 2 * Level) - Level);

        // A tone must not become the usual state before it has stood out for some seconds.
        bool unusual = mismatch > DelayTracker.ToneFactor * Mismatch;
        Mismatch +=
            Math.Min(1, metres / MismatchMetres) * (Math.Min(mismatch, 3 * Mismatch) - Mismatch) * (unusual ? 0.05 : 1);
        Mismatch = Math.Max(Mismatch, 1e-4);

        double keep = Math.Exp(-metres / ShareMetres);
        (scatterSum, mismatchSum) = (
            (keep * scatterSum) + (metres * scatter),
            (keep * mismatchSum) + (metres * mismatch) + double.Epsilon
        );
        (priorMetres, learntMetres) = (keep * priorMetres, (keep * learntMetres) + metres);
        ShareInDelay = Math.Max(
            LeastShare,
            ((Margin * learntMetres * scatterSum / mismatchSum) + priorMetres) / (learntMetres + priorMetres)
        );
    }
}
