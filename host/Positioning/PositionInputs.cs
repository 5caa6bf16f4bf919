using Odometry.Contracts;
using Odometry.Localisation;
using Odometry.Localisation.Evidence;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.Odometers;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Unit;

namespace Odometry.Host.Positioning;

/// <summary>The map, and what else is known about the position. All times are those of the recording.</summary>
internal sealed record PositionInputs(TrackMap Map)
{
    /// <summary>How well a user is taken to know a place that they give as the start.</summary>
    public const double StartErrorMetres = 1;

    /// <summary>A position from before a restart needs one turnout, or 50 m of fixes, to confirm it.</summary>
    private const double RememberedWeight = 6;

    public References References { get; init; } = References.None;

    public TrackPosition? Start { get; init; }

    /// <summary>The position from before a restart.</summary>
    public TrackPosition? Remembered { get; init; }

    public IReadOnlyList<GnssFix> Fixes { get; init; } = [];

    public IEnumerable<AuxSample> Aux { get; init; } = [];

    public IReadOnlyList<Mark> Marks { get; init; } = [];

    /// <summary>A locator that knows the start.</summary>
    /// <param name="configuration">The vehicle.</param>
    /// <param name="resolutionMetres">The odometer's resolution.</param>
    /// <param name="signed">Whether the odometer knows which end leads. If not, a heading says nothing.</param>
    public Locator Begin(UnitConfiguration configuration, double resolutionMetres, bool signed = true)
    {
        var locator = new Locator(
            Map,
            References,
            new LocatorSettings(
                configuration.Eddy ?? new EddySettings(),
                configuration.CoilSide,
                configuration.BogieDistanceMetres ?? 10,
                resolutionMetres
            )
        );
        if ((Start ?? Remembered) is { } position)
        {
            locator.Tracker.Add(
                Map.SectionAt(position.Track, position.OffsetMetres, Start is null ? "the last position" : "--start"),
                signed ? position : position with { Heading = 0 },
                Start is null ? RememberedWeight : Tracker.Certain
            );
        }

        return locator;
    }
}
