using NetTopologySuite.Mathematics;
using Odometry.Contracts;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation.Odometers;

/// <summary>
/// Turns satellite fixes into moves, where nothing else measures the distance. The first direction of travel counts as
/// forward.
/// </summary>
internal sealed class FixOdometer(Projection projection, VehicleLimits vehicle)
{
    /// <summary>
    /// What the error of a fix can change by from one to the next without being a jump, and the distance that shows a
    /// direction.
    /// </summary>
    private const double NoiseMetres = 3;
    private const double DirectionMetres = 5;

    private (Vector2D Point, double Seconds)? last;
    private Vector2D? forward;
    private Vector2D? anchor;
    private double speedMps = double.NaN;

    public Move Step(GnssFix fix)
    {
        if (fix.Point is not GeoPoint place)
        {
            return default;
        }

        var point = Vector2D.Create(projection.ToPlane(place));
        (Vector2D from, double then) = last ?? (point, fix.Seconds);
        last = (point, fix.Seconds);
        Vector2D chord = point - from;
        double seconds = fix.Seconds - then;
        double scale = projection.MetresPerUnit(place.Latitude);
        double step =
            scale
            * (
                forward is null ? chord.Length()
                : chord.Length() < NoiseMetres ? chord.Dot(forward)
                : Math.CopySign(chord.Length(), chord.Dot(forward))
            );
        double reach = NoiseMetres + (vehicle.MaxAccelerationMps2 * seconds * seconds);
        if (seconds <= 0)
        {
            return default;
        }

        // After a jump the vehicle is taken to have kept its speed. A speed that stays away from it for long is the new
        // one.
        if (Math.Abs(step - (speedMps * seconds)) > reach || Math.Abs(step) > vehicle.MaxSpeedMps * seconds)
        {
            double kept = double.IsNaN(speedMps) ? 0 : speedMps * seconds;
            speedMps = kept / seconds + (Math.Sign(step - kept) * vehicle.MaxAccelerationMps2 * seconds);
            anchor = point;
            return new Move(
                kept,
                Interval.Around(0, Math.Min(reach + Math.Abs(step - kept), 2 * Tracker.MaxErrorMetres))
            );
        }

        Vector2D displacement = point - (anchor ??= from);
        if (displacement.Length() > DirectionMetres)
        {
            forward = displacement.Normalize() * (forward is null || displacement.Dot(forward) >= 0 ? 1 : -1);
            anchor = point;
        }

        // A chord is shorter than the track, the more so the longer it is.
        speedMps = step / seconds;
        return new Move(
            step,
            Interval.Around(
                0,
                (0.25 * Math.Abs(step))
                    + (seconds * (fix.Quality == FixQuality.Precise ? 0.5 : 2))
                    + (forward is null ? Math.Abs(step) : 0)
            )
        );
    }
}
