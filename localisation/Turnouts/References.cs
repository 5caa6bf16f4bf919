using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation.Turnouts;

/// <summary>One pass over a turnout, as a survey saw it.</summary>
/// <param name="Route">The directed sections that it covers.</param>
/// <param name="FromMetres">Where on them it starts.</param>
/// <param name="ErrorMetres">A bound on the error of that place.</param>
/// <param name="Facing">
/// 1 if the vehicle's front led, -1 if it trailed. A vehicle that has been turned round has its coils over the other
/// rail.
/// </param>
/// <param name="Signal">The compressed signal, a value for each cell.</param>
internal sealed record Signature(Route Route, double FromMetres, double ErrorMetres, int Facing, float[] Signal)
{
    public double Metres => Signal.Length * Trail.CellMetres;

    /// <summary>The same for all passes over one turnout in one direction and by one leg.</summary>
    public (DirectedSection DirectedSection, long Place) Class =>
        Route.Place(FromMetres + (Metres / 2)) is (DirectedSection directed, double along)
            ? (directed, 2 * along < directed.Metres ? (long)(along / 60) : -1 - (long)((directed.Metres - along) / 60))
            : default;

    public Signature Reversed() =>
        new(Route.Reversed(), Route.Metres - FromMetres - Metres, ErrorMetres, -Facing, [.. Signal.Reverse()]);
}

/// <summary>What Hensel's virtual sensors saw along a part of a section, in the direction of rising offsets.</summary>
/// <param name="Section">The section.</param>
/// <param name="FromOffset">Where on its track the part starts.</param>
/// <param name="Profile">The sensors' values, with places from there.</param>
internal sealed record SurveyedStretch(Section Section, double FromOffset, TrackProfile Profile);

/// <summary>Everything that surveys have found on one map, indexed for the tracker.</summary>
internal sealed class References
{
    private readonly ILookup<DirectedSection, Signature> byLastSection;
    private readonly ILookup<Section, SurveyedStretch> bySection;

    public References(IReadOnlyList<Signature> signatures, IReadOnlyList<SurveyedStretch> stretches)
    {
        Signatures = signatures;
        Stretches = stretches;
        BothDirections = [.. signatures, .. signatures.Select(signature => signature.Reversed())];
        byLastSection = BothDirections.ToLookup(signature => signature.Route.Sections[^1]);
        bySection = stretches.ToLookup(stretch => stretch.Section);
    }

    public static References None { get; } = new([], []);

    public IReadOnlyList<Signature> Signatures { get; }

    public IReadOnlyList<SurveyedStretch> Stretches { get; }

    /// <summary>Each signature for both directions of travel.</summary>
    public IReadOnlyList<Signature> BothDirections { get; }

    public IEnumerable<SurveyedStretch> On(Section section) => bySection[section];

    /// <summary>The signatures that lie wholly on a route, each with the place where it starts.</summary>
    public IEnumerable<(Signature Signature, double FromMetres)> On(Route route) =>
        from last in Enumerable.Range(0, route.Sections.Length)
        from signature in byLastSection[route.Sections[last]]
        let first = last + 1 - signature.Route.Sections.Length
        where first >= 0 && route.Sections.AsSpan(first..(last + 1)).SequenceEqual(signature.Route.Sections)
        select (signature, route.StartOf(first) + signature.FromMetres);
}
