using System.Text.Json.Serialization;

namespace Odometry.Simulator;

/// <summary>How many of some cycles had a property.</summary>
internal sealed class Share
{
    [JsonInclude]
    public long Count { get; private set; }

    [JsonInclude]
    public long Of { get; private set; }

    public double Percent => 100.0 * Count / Of;

    public void Add(bool has, bool counts = true)
    {
        Count += (has && counts ? 1 : 0);
        Of += (counts ? 1 : 0);
    }

    public void Add(Share other)
    {
        Count += other.Count;
        Of += other.Of;
    }

    public override string ToString() => Of == 0 ? "no such cycle" : $"{Math.Floor(100 * Percent) / 100:0.00} %";
}

/// <summary>The figures that add up over runs.</summary>
internal sealed class Tally
{
    public double Metres { get; set; }

    /// <summary>How far each distance bound has moved away from the estimate, as the mean of the two.</summary>
    public double UncertaintyMetres { get; set; }

    /// <summary>The farthest that the vehicle has moved from a stop before its direction was shown.</summary>
    public double DirectionAfterMetres { get; set; }

    public Share Valid { get; init; } = new();

    /// <summary>Of the cycles above 10 km/h.</summary>
    public Share Nominal { get; init; } = new();

    /// <summary>The estimate is within the tolerance of SUBSET-041.</summary>
    public Share InEtcs { get; init; } = new();

    /// <summary>The estimate is within 1 km/h or 1 %.</summary>
    public Share InOcora { get; init; } = new();

    /// <summary>The interval itself is within the tolerance of SUBSET-041, of the cycles above 10 km/h.</summary>
    public Share Narrow { get; init; } = new();

    /// <summary>The same of all cycles, starts and stops included.</summary>
    public Share NarrowAtAnySpeed { get; init; } = new();

    /// <summary>Of the cycles in which the vehicle stands.</summary>
    public Share Standstill { get; init; } = new();

    public static Tally Sum(IEnumerable<Tally> tallies)
    {
        var sum = new Tally();
        foreach (Tally tally in tallies)
        {
            sum.Add(tally);
        }

        return sum;
    }

    public void Add(Tally other)
    {
        Metres += other.Metres;
        UncertaintyMetres += other.UncertaintyMetres;
        DirectionAfterMetres = Math.Max(DirectionAfterMetres, other.DirectionAfterMetres);
        Valid.Add(other.Valid);
        Nominal.Add(other.Nominal);
        InEtcs.Add(other.InEtcs);
        InOcora.Add(other.InOcora);
        Narrow.Add(other.Narrow);
        NarrowAtAnySpeed.Add(other.NarrowAtAnySpeed);
        Standstill.Add(other.Standstill);
    }
}
