namespace Odometry.Diagnostics;

/// <summary>
/// How a coil fell silent. A healthy coil is silent at a crawl, while a track circuit may keep its partner loud, so a
/// loud partner alone does not show that a coil is dead.
/// </summary>
internal sealed class CoilSilence
{
    /// <summary>A track circuit keeps one coil of a crawling pair loud for only seconds, so 6 s outlast it.</summary>
    private const int TrackCircuitCycles = 120;

    /// <summary>A signal that lasted less than 2 s is a single fastener, passed at a crawl.</summary>
    private const int CrawlCycles = 40;

    /// <summary>
    /// A signal that falls to the noise from this many times that level was cut off. It is an empirical margin against
    /// the fading of a coil that slows down.
    /// </summary>
    private const double CutFactor = 3.5;

    /// <summary>The signal of a single fastener ends so quickly that a cut must be twice as deep.</summary>
    private const double CrawlCutFactor = 2 * CutFactor;

    private CoilSignal signal = CoilSignal.NoneYet;
    private long silentCycles;
    private long partnerLoudCycles;

    /// <summary>The length of the last signal. One that is there from power-up counts as long.</summary>
    private long loudCycles = CrawlCycles;

    private double lastLoudSpread;
    private double loudSpreadBefore;

    private enum CoilSignal
    {
        /// <summary>The coil has shown no signal since power-up.</summary>
        NoneYet,
        Present,

        /// <summary>The signal has ended gradually, as it does when the vehicle slows down.</summary>
        Faded,

        /// <summary>The signal has ended abruptly.</summary>
        CutOff,
    }

    /// <summary>Whether a track circuit cannot explain that this coil is silent and its partner is not.</summary>
    public bool Unexplained
    {
        get
        {
            bool outlastsTrackCircuit = Math.Min(partnerLoudCycles, silentCycles) >= TrackCircuitCycles;
            bool neverFaded = signal is CoilSignal.NoneYet or CoilSignal.CutOff;
            bool partnerLoudThroughout = partnerLoudCycles >= silentCycles;
            return outlastsTrackCircuit || (neverFaded && partnerLoudThroughout);
        }
    }

    public void Update(SignalView own, SignalView partner)
    {
        partnerLoudCycles = partner.Silent ? 0 : partnerLoudCycles + 1;
        if (own.Silent)
        {
            silentCycles++;
        }
        else
        {
            loudCycles = silentCycles > 0 ? 1 : loudCycles + 1;
            silentCycles = 0;
            loudSpreadBefore = lastLoudSpread;
            lastLoudSpread = own.Spread;
        }

        signal = Next(own);
    }

    /// <summary>Every transition of <see cref="CoilSignal"/>.</summary>
    private CoilSignal Next(SignalView own)
    {
        if (!own.Silent)
        {
            return CoilSignal.Present;
        }

        if (signal == CoilSignal.NoneYet)
        {
            return CoilSignal.NoneYet;
        }

        // The cut may have fallen inside the last loud cycle, so the one before it counts too.
        double loudSpread = Math.Max(lastLoudSpread, loudSpreadBefore);
        double factor = loudCycles < CrawlCycles ? CrawlCutFactor : CutFactor;
        return loudSpread > factor * own.Spread ? CoilSignal.CutOff : CoilSignal.Faded;
    }
}
