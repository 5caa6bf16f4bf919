using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>How well a creep would show against the anchor, which sets the distance that is allowed for it.</summary>
internal enum AnchorState
{
    /// <summary>There is no anchor.</summary>
    Released,

    /// <summary>The field lies within the noise of the anchor.</summary>
    Quiet,

    /// <summary>A weak foreign field or a surge of traction current lies on top of it.</summary>
    Disturbed,

    /// <summary>A foreign field is so strong that what the filter leaves of it exceeds the noise.</summary>
    Masked,
}

/// <summary>
/// Proves a standstill by comparing the field with an anchor, which is the field at the stop. A creep, however slow,
/// adds up against the anchor.
/// </summary>
internal sealed class StandstillProof(FieldHistory history, ForeignField foreign, bool directCurrent)
{
    /// <summary>
    /// Within this distance the field of ordinary track leaves the tolerance, on at least one sensor.
    /// </summary>
    private const double UndetectedMetres = 0.03;

    /// <summary>
    /// The same beside a passing field, whose cancellation leaves only a difference of the two sensors to show it.
    /// </summary>
    private const double UndetectedBesideMetres = 0.095;

    /// <summary>
    /// A field that has changed for these 2 s, and that one source still explains, is not the vehicle's own start.
    /// </summary>
    private const int EstablishedCycles = 2 * CycleSamples.CyclesPerSecond;

    /// <summary>
    /// Covers the rare place where the field is flat for 0.15 m. The other two are empirical margins.
    /// </summary>
    private const double QuietCreepMetres = 0.2;
    public const double DisturbedCreepMetres = 1.5 * QuietCreepMetres;
    private const double MaskedCreepMetres = 1;

    /// <summary>The filter for a foreign field leaves up to this share of its quick changes.</summary>
    private const double LeakShare = 0.03;

    /// <summary>How long the field must be steady on an AC line: 0.3 s, a few times the smoothing. Empirical.</summary>
    private const int AcSteadyCycles = 6;

    /// <summary>
    /// A direct current moves the two sensors in a ratio between this and its inverse. An assumption.
    /// </summary>
    private const double LeastCurrentRatio = 0.6;

    private AnchorState state;
    private FieldLevel anchor;
    private CurrentFit currentSinceAnchor;

    /// <summary>The same without the last second, so that a start cannot have set the ratio.</summary>
    private CurrentFit settledCurrent;
    private int anchoredCycles;
    private int inPlaceCycles;

    /// <summary>How long the field must be steady. On a DC line only the sensors' difference shows motion.</summary>
    public int SteadyCycles => directCurrent ? CycleSamples.CyclesPerSecond : AcSteadyCycles;

    /// <summary>How far the vehicle may be from the anchor.</summary>
    public double CreepMetres =>
        state switch
        {
            AnchorState.Quiet => QuietCreepMetres,
            AnchorState.Disturbed => DisturbedCreepMetres,
            AnchorState.Masked => MaskedCreepMetres,
            _ => 0,
        };

    /// <summary>How far a start can have got unseen; null if the field would show it too late for a bound.</summary>
    public HiddenStart? HiddenStart { get; private set; }

    /// <summary>The cycles of the history that belong to this standstill.</summary>
    private int ComparableCycles => Math.Min(anchoredCycles, history.Count);

    /// <summary>
    /// Whether the field has stayed within half a tolerance of its mean for <see cref="SteadyCycles"/>.
    /// </summary>
    public bool IsSteady()
    {
        if (history.Count < SteadyCycles)
        {
            return false;
        }

        FieldLevel mean = RecentMean();
        CurrentFit current = default;
        for (int age = 0; age < SteadyCycles; age++)
        {
            current = current.With(history[age].Minus(mean));
        }

        for (int age = 0; age < SteadyCycles; age++)
        {
            if (SizeOf(history[age].Minus(mean), current) > history.Tolerance / 2)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Takes a steady field as the anchor.</summary>
    public void Anchor()
    {
        state = AnchorState.Quiet;
        anchor = RecentMean();
        anchoredCycles = SteadyCycles;
        inPlaceCycles = 0;
        currentSinceAnchor = default;
        settledCurrent = default;
        HiddenStart = HiddenInQuietField();
    }

    /// <summary>Gives up the anchor, and returns how far the vehicle may have crept from it.</summary>
    public double Release()
    {
        double creepMetres = CreepMetres;
        state = AnchorState.Released;
        return creepMetres;
    }

    /// <summary>Compares this cycle's field with the anchor.</summary>
    public StandstillState Check()
    {
        StandstillState found = Compare();
        inPlaceCycles = found == StandstillState.InPlace ? Math.Min(inPlaceCycles + 1, EstablishedCycles) : 0;
        HiddenStart = found switch
        {
            StandstillState.Proven => HiddenInQuietField(),
            StandstillState.InPlace => HiddenBesidePassingField(),
            _ => null,
        };
        return found;
    }

    /// <summary>
    /// The quick filter lets more hum through, so it never ends a standstill. While it agrees, the proof is younger.
    /// </summary>
    private HiddenStart HiddenInQuietField()
    {
        bool quickAgrees = SizeOf(history.Quick.Minus(anchor), settledCurrent) <= history.Tolerance;
        return new HiddenStart(UndetectedMetres, quickAgrees ? history.QuickAgeSeconds : history.AgeSeconds);
    }

    private HiddenStart? HiddenBesidePassingField()
    {
        bool showsStart =
            inPlaceCycles >= EstablishedCycles
            && !CurrentHasSurged()
            && history.Passing?.Predicts(anchor, ComparableCycles, history.Tolerance) == true;
        return showsStart ? new HiddenStart(UndetectedBesideMetres, history.QuickAgeSeconds) : null;
    }

    private void SettleCurrent()
    {
        if (ComparableCycles > SteadyCycles)
        {
            // Noise has no ratio to teach.
            FieldLevel change = history[SteadyCycles].Minus(anchor);
            settledCurrent = Math.Abs(change.Front) > history.Tolerance ? settledCurrent.With(change) : settledCurrent;
        }
    }

    private StandstillState Compare()
    {
        if (state == AnchorState.Released || history.Count < SteadyCycles)
        {
            return StandstillState.NotProven;
        }

        anchoredCycles = Math.Min(anchoredCycles + 1, FieldHistory.Capacity);
        FieldLevel change = history[0].Minus(anchor);
        CurrentFit current = currentSinceAnchor.With(change);
        bool atAnchor = SizeOf(change, current) <= history.Tolerance;
        if (atAnchor && CurrentHasSurged())
        {
            currentSinceAnchor = current;
            return Disturb();
        }

        // A foreign field swings through the anchor now and then, so after one the field must be steady again.
        if (atAnchor && (state == AnchorState.Quiet || IsSteady()))
        {
            currentSinceAnchor = current;
            SettleCurrent();
            state = AnchorState.Quiet;
            return StandstillState.Proven;
        }

        StandstillState besideFilter = CheckBesideForeignField();
        bool slowTrain =
            besideFilter == StandstillState.NotProven
            && history.Passing?.Explains(anchor, ComparableCycles, history.Tolerance) == true;
        return slowTrain ? Disturb() : besideFilter;
    }

    private StandstillState CheckBesideForeignField()
    {
        if (foreign.Subtract(anchor, anchoredCycles) is not ForeignField.Remainder remainder)
        {
            return StandstillState.NotProven;
        }

        double leak = LeakShare * remainder.QuickChanges;
        if (remainder.Unexplained > history.Tolerance + leak)
        {
            return StandstillState.NotProven;
        }

        if (leak > history.Tolerance)
        {
            state = AnchorState.Masked;
            return StandstillState.InPlace;
        }

        return Disturb();
    }

    /// <summary>The allowance never shrinks before the field is quiet again, so a masked anchor stays masked.</summary>
    private StandstillState Disturb()
    {
        if (state == AnchorState.Quiet)
        {
            state = AnchorState.Disturbed;
        }

        return StandstillState.InPlace;
    }

    private bool CurrentHasSurged() => directCurrent && CurrentSurge.IsRecent(history, ComparableCycles);

    private FieldLevel RecentMean()
    {
        double front = 0;
        double rear = 0;
        for (int age = 0; age < SteadyCycles; age++)
        {
            front += history[age].Front / SteadyCycles;
            rear += history[age].Rear / SteadyCycles;
        }

        return new FieldLevel(front, rear);
    }

    /// <summary>
    /// The size of a change. A direct current moves both sensors in a fixed ratio, which does not count.
    /// </summary>
    private double SizeOf(FieldLevel change, CurrentFit current)
    {
        double plain = Math.Max(Math.Abs(change.Front), Math.Abs(change.Rear));
        if (!directCurrent || !history.Paired || current.FrontSquares == 0)
        {
            return plain;
        }

        double ratio = Math.Clamp(current.Products / current.FrontSquares, LeastCurrentRatio, 1 / LeastCurrentRatio);
        return Math.Min(plain, Math.Abs(change.Rear - (ratio * change.Front)) / Math.Sqrt(1 + (ratio * ratio)));
    }

    /// <summary>The least-squares sums for the ratio in which a direct current moves the two sensors.</summary>
    private readonly record struct CurrentFit(double FrontSquares, double Products)
    {
        public CurrentFit With(FieldLevel change) =>
            new(FrontSquares + (change.Front * change.Front), Products + (change.Front * change.Rear));
    }
}
