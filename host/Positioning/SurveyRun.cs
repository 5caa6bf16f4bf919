using Odometry.Contracts;
using Odometry.Localisation;
using Odometry.Localisation.Odometers;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Unit;

namespace Odometry.Host.Positioning;

/// <summary>Feeds a surveyor from the voter's reports.</summary>
internal sealed class SurveyRun(
    UnitConfiguration configuration,
    TrackMap map,
    IReadOnlyList<string> route,
    TrackPosition start,
    string name
)
{
    private readonly ReportOdometer odometer = new(configuration.Vehicle);
    private readonly Surveyor surveyor = new(
        RoutePlan.Find(map, route, map.SectionAt(start.Track, start.OffsetMetres, "--start")),
        start,
        configuration.Eddy ?? throw new InputException($"{configuration.Source}: a survey needs the table [eddy]"),
        name
    );

    public void Step(OdometryReport report, CycleSamples samples)
    {
        bool first =
            report.State != UnitState.Safe
                ? !odometer.Begun
                : throw new InputException(
                    $"{name}: the unit reaches the safe state at {report.TimeSeconds:0.00} s, so this run cannot be a reference"
                );
        if (odometer.Step(report) is Move move)
        {
            surveyor.Advance(move, report.TimeSeconds, first ? null : samples);
        }
    }

    public References Finish() => surveyor.Finish();
}
