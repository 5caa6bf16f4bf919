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

    /// <summary>Nothing is gained by claiming less than the 2 km/h that a standstill promises.</summary>
    private const double LeastStartMps = 0.55;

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

    /// <summary>
    /// A direct current surges if it moves the field, within so many cycles, by this many tolerances and this many
    /// times its usual change. Empirical margins against the wander of the current under a standing train.
    /// </summary>
    private const int SurgeCycles = 5;
    private const int SurgeTolerances = 40;
    private const int SurgeFactor = 4;

    private AnchorState state;
    private FieldLevel anchor;
    private CurrentFit currentSinceAnchor;
    private int anchoredCycles;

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

    /// <summary>
    /// The speed that a start at the jerk limit reaches before it shows in the field, and how long it takes.
    /// </summary>
    public static (double SpeedMps, double Seconds) UndetectedStart(PresentLimits vehicle, double fieldAgeSeconds)
    {
        // The distance is J t³ / 6. The acceleration ramps up at the jerk limit until it reaches its own limit.
        double jerk = vehicle.MaxJerkMps3;
        double seconds = Math.Cbrt(6 * UndetectedMetres / jerk) + fieldAgeSeconds;
        double rampSeconds = Math.Min(seconds, vehicle.MaxAccelerationMps2 / jerk);
        return (Math.Max(LeastStartMps, jerk * rampSeconds * (seconds - (rampSeconds / 2))), seconds);
    }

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
        currentSinceAnchor = default;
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
        if (state == AnchorState.Released || history.Count < SteadyCycles)
        {
            return StandstillState.NotProven;
        }

        anchoredCycles = Math.Min(anchoredCycles + 1, FieldHistory.Capacity);
        FieldLevel change = history[0].Minus(anchor);
        CurrentFit current = currentSinceAnchor.With(change);
        bool atAnchor = SizeOf(change, current) <= history.Tolerance;
        if (atAnchor && directCurrent && CurrentHasSurged())
        {
            currentSinceAnchor = current;
            return Disturb();
        }

        // A foreign field swings through the anchor now and then, so after one the field must be steady again.
        if (atAnchor && (state == AnchorState.Quiet || IsSteady()))
        {
            currentSinceAnchor = current;
            state = AnchorState.Quiet;
            return StandstillState.Proven;
        }

        return CheckBesideForeignField();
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

    /// <summary>
    /// On a DC line only the sensors' difference shows a start, and at about one place in a thousand it is flat for
    /// 0.15 m. A start that passes 2 km/h within that distance needs traction, whose current moves both sensors. So no
    /// standstill is claimed for a second after a surge.
    /// </summary>
    private bool CurrentHasSurged()
    {
        int ages = Math.Min(anchoredCycles, history.Count) - SurgeCycles;
        double largestRecent = 0;
        double usualSquared = 0;
        for (int age = 0; age < ages; age++)
        {
            double change = Math.Abs(history[age].Front - history[age + SurgeCycles].Front);
            if (age < SteadyCycles)
            {
                largestRecent = Math.Max(largestRecent, change);
            }
            else
            {
                usualSquared += change * change / (ages - SteadyCycles);
            }
        }

        return largestRecent > Math.Max(SurgeTolerances * history.Tolerance, SurgeFactor * Math.Sqrt(usualSquared));
    }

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
