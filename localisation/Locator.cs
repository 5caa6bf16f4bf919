using Odometry.Contracts;
using Odometry.Localisation.Evidence;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;

namespace Odometry.Localisation;

/// <summary>What localisation knows about the vehicle.</summary>
/// <param name="Eddy">The coils.</param>
/// <param name="CoilSide">
/// 1 if they are over the left rail as seen towards the front, -1 over the right, 0 if unknown.
/// </param>
/// <param name="BogieMetres">How far the second bogie is behind the front coil.</param>
/// <param name="ResolutionMetres">What the odometer may be off by beyond the bounds of its moves.</param>
internal sealed record LocatorSettings(EddySettings Eddy, int CoilSide, double BogieMetres, double ResolutionMetres);

/// <summary>
/// One tracker and every kind of evidence for it. It is fed moves from any odometer, and changes nothing upstream.
/// </summary>
internal sealed class Locator
{
    /// <summary>Evidence is weighed after each such distance.</summary>
    private const double TickMetres = 5;

    private readonly LocatorSettings settings;
    private readonly Trail trail;
    private readonly TurnoutDetector detector;
    private readonly SignatureEvidence signatures;
    private readonly ProfileEvidence profiles;
    private readonly GnssEvidence gnss;
    private double tickedMetres;

    public Locator(TrackMap map, References references, LocatorSettings settings)
    {
        this.settings = settings;
        Tracker = new Tracker(settings.ResolutionMetres);
        trail = new Trail(settings.Eddy);
        detector = new TurnoutDetector(trail);
        signatures = new SignatureEvidence(Tracker, trail, references);
        profiles = new ProfileEvidence(Tracker, trail, references);
        gnss = new GnssEvidence(Tracker, map);
        Gyro = new GyroEvidence(Tracker, trail, settings.BogieMetres);
        trail.Restart(Tracker.Facing);
    }

    public Tracker Tracker { get; }

    public GyroEvidence Gyro { get; }

    /// <summary>Takes in a move that ends at a time, with the coils' samples of it where there are any.</summary>
    public void Advance(Move move, double seconds, CycleSamples? samples)
    {
        if (Tracker.Advance(move))
        {
            trail.Restart(Tracker.Facing);
            detector.Restart();
            profiles.Restart();
            tickedMetres = 0;
        }

        Tracker.LookAheadMetres = Tracker.Facing < 0 && double.IsFinite(Gyro.Heading) ? settings.BogieMetres : 0;
        trail.Append(Tracker.Travelled, seconds, move.Error.Magnitude, Gyro.Heading, samples);
        TurnoutEvent? turnout = detector.Poll();
        if (turnout is not null || Tracker.Travelled >= tickedMetres + TickMetres)
        {
            tickedMetres = Tracker.Travelled;
            Weigh(turnout);
        }
    }

    /// <summary>
    /// Takes in a fix, with the vehicle's signed distance since its time. True if it supports the best hypothesis.
    /// </summary>
    public bool AddFix(GnssFix fix, double sinceMetres)
    {
        bool supports = gnss.Weigh(fix, Tracker.Facing * sinceMetres);
        Tracker.Settle();
        return supports;
    }

    public void AddMark(Mark mark, double sinceMetres) =>
        MarkEvidence.Weigh(Tracker, mark, Tracker.Facing * sinceMetres);

    private void Weigh(TurnoutEvent? turnout)
    {
        // The references of two legs end at different places. Both are judged once the turnout is over, so that neither
        // gets a head start.
        if (!detector.Active)
        {
            signatures.Check();
        }

        if (turnout is not null)
        {
            PartsEvidence.Weigh(Tracker, turnout, settings.CoilSide);
            if (Tracker.Best is not { Weight: >= Tracker.Located, Contradicted: false })
            {
                signatures.Search(turnout);
            }
        }

        profiles.Check();
        Gyro.Check();
        Tracker.Settle();
    }
}
