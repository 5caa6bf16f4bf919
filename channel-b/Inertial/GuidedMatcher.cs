using System.Runtime.InteropServices;
using Odometry.ChannelB.Magnetic;
using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>Whether the magnetometers bear out the accelerometer's estimate of a crawl.</summary>
internal enum GuidedState
{
    /// <summary>They have not, or the vehicle does not crawl.</summary>
    Unmatched,

    /// <summary>The trailing sensor has repeated the leading one, about a spacing later by the estimate.</summary>
    Matched,
}

/// <summary>
/// Measures a crawl with the accelerometer as a guide. A lock must try every speed, acceleration and direction, and
/// so needs metres to rule out chance. Here only one lag is sought, near the estimate, and a shorter profile will do.
/// The passages come from the field and its times alone: a wrong guide gives no match, and not a wrong speed.
/// </summary>
internal sealed class GuidedMatcher
{
    /// <summary>
    /// Above this speed a constant acceleration describes the profile, and the lock is the more exact.
    /// </summary>
    public const double FastestMps = 1.8;

    private const double Cell = GuidedProfile.CellMetres;

    /// <summary>0.8 m holds about six independent values. A passage is a quarter of that.</summary>
    private const int SpanCells = 28;
    private const int PassageCells = SpanCells / 4;

    /// <summary>The estimate may be off by this factor either way.</summary>
    private const double LagRatio = 1.35;

    /// <summary>
    /// Unrelated profiles of that length come this close at some lag about once in a thousand. A match that goes on
    /// from the last one may be as poor as a lock.
    /// </summary>
    private const double FirstMismatch = 0.03;
    private const double RunningMismatch = 0.1;

    /// <summary>The field's slope is a second opinion: it must match at the same lag, with the same gain.</summary>
    private const double SlopeMismatch = 0.05;
    private const double GainTolerance = 0.25;

    /// <summary>
    /// What both sensors see at once matches without a lag. It must match this many times worse there.
    /// </summary>
    private const double CommonFactor = 4;

    /// <summary>The waves of a track, in radians a metre. Noise is shorter, and a vehicle that stands longer.</summary>
    private const double LeastWavenumber = 5;
    private const double MostWavenumber = 25;

    /// <summary>The sensors' gains are within this factor of each other.</summary>
    private const double MaxGainRatio = 2;

    /// <summary>The bell curve makes this many neighbouring cells count as one.</summary>
    private const double Redundancy = 7;

    private readonly MagneticSettings settings;
    private readonly GuidedProfile profile;
    private readonly double[] leadingRoom;
    private readonly double[] trailingRoom;
    private readonly double[] aligned = new double[SpanCells];
    private readonly List<Passage> passages = new(SpanCells / PassageCells);

    /// <summary>When the trailing sensor passed the end of the newest passage.</summary>
    private double cutSeconds;

    public GuidedMatcher(Magnetometer front, Magnetometer rear, InertialRecord record, MagneticSettings settings)
    {
        this.settings = settings;
        double metres = (LagRatio * settings.SpacingMetres) + ((SpanCells + 4) * Cell);
        profile = new GuidedProfile(front, rear, record, metres);
        leadingRoom = new double[profile.Capacity];
        trailingRoom = new double[profile.Capacity];
    }

    public GuidedState State { get; private set; }

    /// <summary>The passages of this cycle, oldest first.</summary>
    public ReadOnlySpan<Passage> Passages => CollectionsMarshal.AsSpan(passages);

    /// <summary>Takes the place of <see cref="Step"/> in a cycle without a guide or a crawl.</summary>
    public void Suspend()
    {
        passages.Clear();
        State = GuidedState.Unmatched;
    }

    /// <param name="nowSeconds">The end of the cycle.</param>
    /// <param name="speedMps">The estimate of the present speed.</param>
    /// <param name="offsetMps2">The estimate of the accelerometer's offset.</param>
    /// <param name="coveredSeconds">The end of the time that passages have covered so far.</param>
    public void Step(double nowSeconds, double speedMps, double offsetMps2, double coveredSeconds)
    {
        passages.Clear();
        profile.Lay(nowSeconds, speedMps, offsetMps2);
        if (profile.Cells <= SpanCells)
        {
            State = GuidedState.Unmatched;
            return;
        }

        int fresh = FreshCells(State == GuidedState.Matched ? cutSeconds : coveredSeconds);
        if (fresh >= PassageCells)
        {
            State = TryMatch(fresh) ? GuidedState.Matched : GuidedState.Unmatched;
        }
    }

    /// <summary>One less the correlation coefficient, and the logarithm of the trailing profile's gain.</summary>
    private static (double Mismatch, double LogGain) Compare(ReadOnlySpan<double> ahead, ReadOnlySpan<double> behind)
    {
        double aheadEnergy = Kernels.Dot(ahead, ahead) + double.Epsilon;
        double behindEnergy = Kernels.Dot(behind, behind) + double.Epsilon;
        double correlation = Kernels.Dot(ahead, behind) / Math.Sqrt(aheadEnergy) / Math.Sqrt(behindEnergy);
        return (Math.Max(0, 1 - correlation), (Math.Log(behindEnergy) - Math.Log(aheadEnergy)) / 2);
    }

    private int FreshCells(double sinceSeconds)
    {
        int cells = 0;
        while (cells < SpanCells && profile.SecondsAt(cells + 0.5) > sinceSeconds)
        {
            cells++;
        }

        return cells;
    }

    private bool TryMatch(int freshCells)
    {
        ReadOnlySpan<double> leading = profile.Draw(leading: true, derivative: 2, leadingRoom);
        ReadOnlySpan<double> trailing = profile.Draw(leading: false, derivative: 2, trailingRoom)[..SpanCells];
        if (BestLag(leading, trailing) is not double lag)
        {
            return false;
        }

        (double mismatch, double logGain) = Compare(Shifted(leading, lag), trailing);
        double wavenumber = Wavenumber(trailing);
        bool close = mismatch < (State == GuidedState.Matched ? RunningMismatch : FirstMismatch);
        bool likeTrack = wavenumber is > LeastWavenumber and < MostWavenumber;
        bool likeGain = Math.Abs(logGain) < Math.Log(MaxGainRatio);
        bool notCommon = Compare(leading[..SpanCells], trailing).Mismatch > CommonFactor * mismatch;
        if (!close || !likeTrack || !likeGain || !notCommon)
        {
            return false;
        }

        Cut(trailing, new Match(lag, mismatch, Math.Exp(logGain), wavenumber), freshCells);
        if (State == GuidedState.Unmatched && !SlopesAgree(lag, logGain))
        {
            passages.Clear();
            return false;
        }

        cutSeconds = profile.SecondsAt(-0.5);
        return true;
    }

    /// <summary>The lag of the best match, in cells; null if that lies at an end of the range.</summary>
    private double? BestLag(ReadOnlySpan<double> leading, ReadOnlySpan<double> trailing)
    {
        double spacingCells = settings.SpacingMetres / Cell;
        int shortest = (int)(spacingCells / LagRatio);
        int longest = Math.Min((int)Math.Ceiling(spacingCells * LagRatio), leading.Length - SpanCells);
        double? best = null;
        double least = RunningMismatch * CommonFactor;
        for (int lag = shortest + 1; lag < longest; lag++)
        {
            double before = Compare(leading.Slice(lag - 1, SpanCells), trailing).Mismatch;
            double here = Compare(leading.Slice(lag, SpanCells), trailing).Mismatch;
            double after = Compare(leading.Slice(lag + 1, SpanCells), trailing).Mismatch;
            if (here < least && here < before && here <= after)
            {
                least = here;
                best = lag + ((before - after) / (2 * (before - (2 * here) + after)));
            }
        }

        return best;
    }

    private ReadOnlySpan<double> Shifted(ReadOnlySpan<double> leading, double lag)
    {
        int whole = (int)lag;
        for (int i = 0; i < SpanCells; i++)
        {
            aligned[i] = double.Lerp(leading[i + whole], leading[i + whole + 1], lag - whole);
        }

        return aligned;
    }

    private bool SlopesAgree(double lag, double logGain)
    {
        ReadOnlySpan<double> leading = profile.Draw(leading: true, derivative: 1, leadingRoom);
        ReadOnlySpan<double> trailing = profile.Draw(leading: false, derivative: 1, trailingRoom)[..SpanCells];
        (double mismatch, double slopeLogGain) = Compare(Shifted(leading, lag), trailing);
        return mismatch < SlopeMismatch && Math.Abs(slopeLogGain - logGain) < GainTolerance;
    }

    private static double Wavenumber(ReadOnlySpan<double> cells)
    {
        double slopes = 0;
        for (int i = 1; i < cells.Length; i++)
        {
            slopes += Math.Pow((cells[i] - cells[i - 1]) / Cell, 2);
        }

        return Math.Sqrt(slopes / (Kernels.Dot(cells, cells) + double.Epsilon));
    }

    /// <summary>Cuts the fresh cells into passages of at least the least length.</summary>
    private void Cut(ReadOnlySpan<double> trailing, Match match, int freshCells)
    {
        int pieces = freshCells / PassageCells;
        for (int piece = pieces - 1; piece >= 0; piece--)
        {
            passages.Add(Read(trailing, match, piece * freshCells / pieces, (piece + 1) * freshCells / pieces));
        }
    }

    /// <summary>The least-squares shift of some cells, as in "One piece of rail" in docs/bounds.md.</summary>
    private Passage Read(ReadOnlySpan<double> trailing, Match match, int first, int end)
    {
        double weight = double.Epsilon;
        double moment = 0;
        double pull = 0;
        for (int i = first; i < end; i++)
        {
            int newer = Math.Max(i - 1, 0);
            int older = Math.Min(i + 1, SpanCells - 1);
            double slope = match.Gain * (aligned[older] - aligned[newer]) / (older - newer);
            weight += slope * slope;
            moment += slope * slope * i;
            pull += slope * (trailing[i] - (match.Gain * aligned[i]));
        }

        double centre = Math.Max(first, moment / weight);
        double lag = match.Lag + Math.Clamp(pull / weight, -1, 1);
        double arrival = profile.SecondsAt(centre);
        double departure = profile.SecondsAt(centre + lag);
        double absSpeedMps = settings.SpacingMetres / (arrival - departure);

        // So short a profile cannot tell noise from a foreign field, so the mismatch counts as both.
        double noise = 2 * match.Mismatch * Kernels.Dot(trailing, trailing) / SpanCells;
        double sigmaCells = Math.Sqrt(noise * Redundancy / weight);
        double turnRadians = double.DegreesToRadians(settings.MaxTiltDegrees) + Math.Sqrt(2 * match.Mismatch);

        // An error of the lag moves the departure by the time that a cell took there, which in a start is long.
        double cellSeconds = profile.SecondsAt(centre + lag - 0.5) - profile.SecondsAt(centre + lag + 0.5);
        double mpsPerCell = absSpeedMps * cellSeconds / (arrival - departure);
        double from = profile.SecondsAt(end - 0.5 + (lag / 2));
        double to = profile.SecondsAt(first - 0.5 + (lag / 2));
        return new Passage(
            from,
            to,
            (arrival + departure) / 2,
            (Math.Pow(arrival - departure, 2) + Math.Pow(to - from, 2)) / 12,
            profile.Direction * absSpeedMps,
            mpsPerCell * sigmaCells,
            (mpsPerCell * turnRadians / (match.Wavenumber * Cell))
                + (absSpeedMps * settings.SpacingTolerancePercent / 100)
        );
    }

    private readonly record struct Match(double Lag, double Mismatch, double Gain, double Wavenumber);
}
