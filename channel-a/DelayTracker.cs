using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// The closed-loop correlator (Geistler A.2.3). It delays the leading coil by the model's transit time, and corrects
/// the model by the shift that is left. That shift is zero at the true speed whatever the sample rate, so no peak is
/// interpolated.
/// </summary>
internal sealed class DelayTracker(RailWindow window, EddySettings eddy, PresentLimits vehicle)
{
    /// <summary>
    /// A shift this small lies well inside the linear range, so the step that removes it is the last.
    /// </summary>
    private const double SettledMetres = 0.004;

    /// <summary>
    /// Four full steps cover more than half of the shortest wave. A model further off is on another peak.
    /// </summary>
    private const int MaxIterations = 5;

    private readonly float[] moments = new float[RailWindow.MaxCells];

    /// <summary>The coils as the latest step compared them.</summary>
    public CoilComparison Comparison { get; } = new(window, eddy.SpacingMetres);

    /// <summary>
    /// Corrects the model until the coils align. False if the signal is too short or does not settle.
    /// </summary>
    /// <param name="motion">The model, at the newest time of the window. A failed attempt may change it too.</param>
    /// <param name="metres">The length of the window.</param>
    /// <param name="fitAcceleration">Whether to fit the change of the shift along the window too.</param>
    /// <param name="cleaning">What to take out of the window first.</param>
    public bool TryAlign(ref Motion motion, double metres, bool fitAcceleration, Cleaning cleaning = Cleaning.None)
    {
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            if (!Comparison.TryCompare(motion, RailWindow.CellsIn(metres), cleaning))
            {
                return false;
            }

            Shift shift = FitShift(fitAcceleration);
            bool signalIsFlat = !double.IsFinite(shift.Metres + shift.PerMetre);
            if (signalIsFlat)
            {
                return false;
            }

            double largestMetres = Math.Abs(shift.Metres) + (Math.Abs(shift.PerMetre) * metres / 2);
            double damping = Math.Min(1, CoilComparison.LinearShiftMetres / largestMetres);
            motion = Corrected(motion, shift.CentreMetres, shift.Metres * damping, shift.PerMetre * damping);

            // In the other direction the other coil leads, so the comparison says nothing about it.
            bool keptDirection = motion.SpeedMps * Comparison.Motion.SpeedMps > 0;
            if (!keptDirection)
            {
                return false;
            }

            if (largestMetres < SettledMetres)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Least squares of the difference on the slope, as in docs/bounds.md.</summary>
    private Shift FitShift(bool fitAcceleration)
    {
        ReadOnlySpan<float> slope = Comparison.Slopes;
        ReadOnlySpan<float> difference = Comparison.Differences;
        Span<float> moment = moments.AsSpan(0, Comparison.Cells);
        double weight = TensorPrimitives.SumOfSquares(slope);

        // Moments about the centre of the weight make the shift and its change independent of each other.
        TensorPrimitives.Multiply(slope, Comparison.Places, moment);
        double centre = TensorPrimitives.Dot<float>(moment, slope) / weight;
        TensorPrimitives.MultiplyAdd(slope, (float)-centre, moment, moment);

        double metres = TensorPrimitives.Dot(difference, slope) / (weight * Comparison.SharedSlope);
        double perMetre = fitAcceleration
            ? TensorPrimitives.Dot<float>(difference, moment) / TensorPrimitives.SumOfSquares<float>(moment)
            : 0;
        return new Shift(centre, metres, perMetre);
    }

    /// <summary>
    /// A transit longer than the model's by a shift means a speed lower by that share of the spacing.
    /// </summary>
    private Motion Corrected(Motion motion, double centreMetres, double shiftMetres, double shiftPerMetre)
    {
        double seconds = motion.TimeBack(centreMetres + (eddy.SpacingMetres / 2));
        double scale = eddy.SpacingMetres / (eddy.SpacingMetres + shiftMetres);
        double speed = motion.SpeedAt(seconds) * scale;
        double acceleration =
            (motion.AccelerationMps2 * scale) + (speed * Math.Abs(speed) * shiftPerMetre / eddy.SpacingMetres);
        return new Motion(seconds, speed, vehicle.AccelerationRange.Clamp(acceleration)).At(motion.AtSeconds);
    }

    /// <summary>
    /// The shift between the coils at the centre of the signal's weight, and its change along the rail.
    /// </summary>
    private readonly record struct Shift(double CentreMetres, double Metres, double PerMetre);
}
