namespace Odometry.ChannelA;

/// <summary>
/// How much the two coils have differed over the last metres, and how much of that has gone into the delay. It is the
/// measure of a transit's noise, and of what is unusual enough to be a tone.
/// </summary>
internal sealed class NoiseMemory
{
    /// <summary>Mismatch and power follow the track, so they are means over a short length.</summary>
    private const double TrackMemoryMetres = 10;

    /// <summary>The mismatch's share in the delay is a property of the coils, and is learnt over longer.</summary>
    private const double ShareMemoryMetres = 60;

    /// <summary>
    /// The mismatch of a short window passes this multiple of its mean by chance about once in a hundred.
    /// </summary>
    private const double ToneFactor = 4;

    /// <summary>A tone with less mismatch than this does not steer the tracker. An empirical limit.</summary>
    private const double DrowningMismatch = 0.12;

    /// <summary>A tone is learnt at this share of the usual rate, so that it stands out for some seconds.</summary>
    private const double ToneLearningRate = 0.05;

    /// <summary>
    /// A piece counts with at most this multiple of the usual power, so that a turnout hardly moves it.
    /// </summary>
    private const double GreatestPowerFactor = 2;

    /// <summary>The same for the mismatch.</summary>
    private const double GreatestMismatchFactor = 3;

    /// <summary>The mismatch grows by factors, so it must never reach zero.</summary>
    private const double LeastMismatch = 1e-4;

    /// <summary>
    /// A new lock's window was chosen for being good, so the usual mismatch is first taken as twice its own.
    /// </summary>
    private const double FirstMismatchFactor = 2;

    /// <summary>
    /// The first mismatch is never taken as less than this. An empirical margin against a lucky window.
    /// </summary>
    private const double LeastFirstMismatch = 0.02;

    /// <summary>However well the coils agree on the delay, this share of their mismatch is taken to be in it.</summary>
    private const double LeastShare = 0.04;

    /// <summary>
    /// Until it is measured, all the mismatch is taken to be in the delay. That weighs as this much rail.
    /// </summary>
    private const double PriorMetres = 1;

    /// <summary>A short window may pass for clean by chance, so clutter is forgotten only over this length.</summary>
    private const double ClutterMemoryMetres = 3;

    /// <summary>One long window shows the clutter's share in the delay only roughly, so it is a mean.</summary>
    private const double ClutterShareMemoryMetres = 15;

    /// <summary>An empirical margin on that share, which docs/core/noise.md holds against the true error.</summary>
    private const double ClutterShareMargin = 1.1;

    private double scatterSum;
    private double mismatchSum;
    private double priorMetres = PriorMetres;
    private double learntMetres;

    /// <summary>The usual value of one less the correlation.</summary>
    public double Mismatch { get; private set; }

    /// <summary>Mismatch beyond this is taken for a tone.</summary>
    public double ToneMismatch => ToneFactor * Mismatch;

    /// <summary>The usual power of the whitened signal. Null before the first lock.</summary>
    public double? FastenerPower { get; private set; }

    public double ShareInDelay { get; private set; } = 1;

    /// <summary>What is left of the clutter that a long window last saw.</summary>
    public double ClutterMismatch { get; private set; }

    /// <summary>The share of that clutter in a filtered window's delay. It is all of it until measured.</summary>
    public double ClutterShareInDelay { get; private set; } = 1;

    /// <summary>Whether that clutter is so strong that a short window matches only by luck.</summary>
    public bool IsCluttered => ClutterMismatch > DrowningMismatch;

    private bool KnowsTrack => learntMetres > TrackMemoryMetres;

    /// <summary>
    /// Gives a new lock a cautious start. What has been learnt stands, since it may begin inside a tone.
    /// </summary>
    public void Restart(double mismatch, double power)
    {
        if (!KnowsTrack)
        {
            Mismatch = Math.Max(FirstMismatchFactor * mismatch, LeastFirstMismatch);
            FastenerPower ??= power;
        }
    }

    /// <summary>Whether a tone is so strong that it, and not the rail, may be steering the tracker.</summary>
    public bool IsDrownedByTone(double correlation) =>
        KnowsTrack && 1 - correlation > Math.Max(DrowningMismatch, ToneMismatch);

    /// <summary>Takes in the typical mismatch of a long window. The clean track's figures stay as they are.</summary>
    public void NoteClutter(double mismatch) =>
        ClutterMismatch = mismatch > Math.Min(DrowningMismatch, ToneMismatch) ? mismatch : 0;

    /// <summary>Takes in the share that a long window in clutter shows, after so many metres of new rail.</summary>
    public void LearnClutterShare(double share, double metres) =>
        ClutterShareInDelay +=
            Math.Min(1, metres / ClutterShareMemoryMetres) * ((ClutterShareMargin * share) - ClutterShareInDelay);

    /// <summary>Takes in a window that has brought so many metres of new rail.</summary>
    public void Learn(double mismatch, double scatter, double power, double metres)
    {
        double weight = Math.Min(1, metres / TrackMemoryMetres);
        double usualPower = FastenerPower ?? power;
        FastenerPower = usualPower + (weight * (Math.Min(power, GreatestPowerFactor * usualPower) - usualPower));

        // The coils see a frog from different sides. That says nothing of the fasteners after it, and its own pieces
        // have their scatter and a bias.
        ClutterMismatch *= Math.Exp(-metres / ClutterMemoryMetres);
        if (power > GreatestPowerFactor * FastenerPower)
        {
            return;
        }

        double rate = mismatch > ToneMismatch ? ToneLearningRate : 1;
        Mismatch += weight * (Math.Min(mismatch, GreatestMismatchFactor * Mismatch) - Mismatch) * rate;
        Mismatch = Math.Max(Mismatch, LeastMismatch);

        LearnShareInDelay(mismatch, scatter, metres);
    }

    private void LearnShareInDelay(double mismatch, double scatter, double metres)
    {
        double keep = Math.Exp(-metres / ShareMemoryMetres);
        scatterSum = (keep * scatterSum) + (metres * scatter);
        mismatchSum = (keep * mismatchSum) + (metres * mismatch) + double.Epsilon;
        priorMetres = keep * priorMetres;
        learntMetres = (keep * learntMetres) + metres;

        // The mean of the measured share and of the prior share of 1, each weighted by its length of rail.
        double weightedShare = learntMetres * scatterSum / mismatchSum;
        ShareInDelay = Math.Max(LeastShare, (weightedShare + priorMetres) / (learntMetres + priorMetres));
    }
}
