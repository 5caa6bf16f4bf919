using Odometry.ChannelB.Magnetic;
using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>What the field says about a vehicle that may be standing.</summary>
internal enum Rest
{
    /// <summary>The field changes in a way that only the vehicle's own motion explains.</summary>
    No,

    /// <summary>The field changes, but as a foreign one does: the vehicle is still at its place, though a start would show late.</summary>
    InPlace,

    /// <summary>The field is what it was at the stop.</summary>
    Still,
}

/// <summary>Proves a standstill by comparing the field with an anchor, the field at the stop. A creep however slow adds up against the anchor.</summary>
internal sealed class StandstillProof(FieldLog log, ForeignField foreign, bool directCurrent)
{
    /// <summary>The way in which the field of ordinary track leaves the anchor's tolerance, on at least one sensor.</summary>
    public const double UnseenMetres = 0.03;

    /// <summary>The creep allowed for while anchored, and beside a train, whose field raises the tolerance.</summary>
    private const double CreepMetres = 0.2,
        MaskedCreepMetres = 1;

    /// <summary>Noise alone passes this many standard deviations less than once in a year of cycles.</summary>
    private const double ToleranceSigmas = 8;

    /// <summary>A direct current surges if it moves the field, within so many cycles, by this many tolerances and this many times its usual change.</summary>
    private const int SurgeCycles = 5,
        SurgeTolerances = 40,
        SurgeFactor = 4;

    private (double Front, double Rear) anchor;
    private double frontSquares,
        products;
    private int anchoredCycles;

    /// <summary>How many cycles the field must be steady. On a DC line one degree of freedom goes to the traction current.</summary>
    public int SteadyCycles => directCurrent ? CycleSamples.CyclesPerSecond : 6;

    /// <summary>How far the vehicle may be from the anchor; 0 without one.</summary>
    public double Creep { get; private set; }

    private double Tolerance => ToleranceSigmas * log.Noise;

    public void Release() => (anchoredCycles, Creep) = (0, 0);

    /// <summary>Whether the field changed enough on the way here for its steadiness to mean anything.</summary>
    public bool FieldIsRich()
    {
        double least = double.MaxValue,
            most = double.MinValue;
        for (int age = 0; age < log.Count; age++)
        {
            double value = log.Paired ? log[age].Front - log[age].Rear : log[age].Front;
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }

        return most - least > 15 * Tolerance;
    }

    /// <summary>Whether the field has been steady for <see cref="SteadyCycles"/>.</summary>
    public bool Steady()
    {
        if (log.Count < SteadyCycles)
        {
            return false;
        }

        (double Front, double Rear) mean = Mean();
        double squares = 0,
            cross = 0;
        for (int age = 0; age < SteadyCycles; age++)
        {
            (double front, double rear) = (log[age].Front - mean.Front, log[age].Rear - mean.Rear);
            (squares, cross) = (squares + (front * front), cross + (front * rear));
        }

        for (int age = 0; age < SteadyCycles; age++)
        {
            if (Departure(log[age], mean, squares, cross) > Tolerance / 2)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Anchors a steady field.</summary>
    public void Anchor() =>
        (anchor, anchoredCycles, frontSquares, products, Creep) = (Mean(), SteadyCycles, 0, 0, CreepMetres);

    /// <summary>Holds this cycle's field against the anchor.</summary>
    public Rest Check()
    {
        if (anchoredCycles == 0 || log.Count < SteadyCycles)
        {
            return Rest.No;
        }

        anchoredCycles = Math.Min(anchoredCycles + 1, FieldLog.Capacity);
        (double front, double rear) = (log[0].Front - anchor.Front, log[0].Rear - anchor.Rear);
        bool masked = Creep > CreepMetres;
        if (Departure(log[0], anchor, frontSquares + (front * front), products + (front * rear)) <= Tolerance)
        {
            bool surged = directCurrent && Surged();
            if (surged || !masked || Steady())
            {
                (frontSquares, products, Creep) = (
                    frontSquares + (front * front),
                    products + (front * rear),
                    surged ? Math.Max(Creep, 1.5 * CreepMetres) : CreepMetres
                );
                return surged ? Rest.InPlace : Rest.Still;
            }
        }

        // The short filter leaves up to a few per cent of a passing train's quick changes.
        double unexplained = foreign.Unexplained(anchor, anchoredCycles),
            leak = 0.03 * foreign.Agitation;
        if (unexplained > Tolerance + leak)
        {
            return Rest.No;
        }

        Creep = leak > Tolerance ? MaskedCreepMetres : Math.Max(Creep, 1.5 * CreepMetres);
        return Rest.InPlace;
    }

    /// <summary>
    /// On a DC line only the sensors' difference shows a start, and at about one place in a thousand it is flat for 0.15 m. A start that
    /// passes 2 km/h within that way needs traction, whose current moves both sensors. So no standstill is claimed for a second after a surge.
    /// </summary>
    private bool Surged()
    {
        int ages = Math.Min(anchoredCycles, log.Count) - SurgeCycles;
        double recent = 0,
            usual = 0;
        for (int age = 0; age < ages; age++)
        {
            double change = Math.Abs(log[age].Front - log[age + SurgeCycles].Front);
            (recent, usual) =
                age < SteadyCycles
                    ? (Math.Max(recent, change), usual)
                    : (recent, usual + (change * change / (ages - SteadyCycles)));
        }

        return recent > Math.Max(SurgeTolerances * Tolerance, SurgeFactor * Math.Sqrt(usual));
    }

    private (double Front, double Rear) Mean()
    {
        double front = 0,
            rear = 0;
        for (int age = 0; age < SteadyCycles; age++)
        {
            (front, rear) = (front + (log[age].Front / SteadyCycles), rear + (log[age].Rear / SteadyCycles));
        }

        return (front, rear);
    }

    /// <summary>How far a field lies from a level. A direct current moves both sensors in a fixed ratio, which does not count.</summary>
    private double Departure(
        (double Front, double Rear) field,
        (double Front, double Rear) level,
        double squares,
        double cross
    )
    {
        (double front, double rear) = (field.Front - level.Front, field.Rear - level.Rear);
        double plain = Math.Max(Math.Abs(front), Math.Abs(rear));
        if (!directCurrent || !log.Paired || squares == 0)
        {
            return plain;
        }

        double ratio = Math.Clamp(cross / squares, 0.6, 1 / 0.6);
        return Math.Min(plain, Math.Abs(rear - (ratio * front)) / Math.Sqrt(1 + (ratio * ratio)));
    }
}
