using Odometry.ChannelB.Bounds;
using Odometry.Contracts;

namespace Odometry.ChannelB.Sleepers;

/// <summary>
/// Turns the sleeper frequency into a speed. While the magnetic lock measures, it learns the pitch. Without a lock it
/// narrows the speed bounds and counts the distance.
/// </summary>
internal sealed class SleeperMethod(
    double sampleRateHz,
    EddySettings eddy,
    PresentLimits vehicle,
    Interval pitchMetres,
    SpeedBounds bounds
)
{
    /// <summary>Below this speed, acceleration over speed is too large and too noisy to predict the line.</summary>
    private const double LeastPredictingMps = 1;

    /// <summary>
    /// A speed this share outside the speed bounds shows a step of the pitch: 2.5 times a line's noise.
    /// </summary>
    private const double PitchStepShare = SleeperFollower.FrequencyTolerance / 2;

    /// <summary>
    /// Over many windows the sleepers are counted, and the noise of a single line drops out. Empirical.
    /// </summary>
    private const double CountingTolerance = SleeperFollower.FrequencyTolerance / 3;

    /// <summary>One line stands for no more than the cycle of its time and the two before it.</summary>
    private const double CountsBackSeconds = 2 * CycleSamples.CycleSeconds;

    private readonly SleeperFollower follower = new(sampleRateHz, eddy, vehicle, pitchMetres);
    private readonly PitchLearner pitch = new(pitchMetres, vehicle);
    private SleeperLine? current;
    private double countedUntilSeconds;

    public bool HasLine => current is not null;

    public void Store(CycleSamples samples, Sensors usable) => follower.Store(samples, usable);

    /// <summary>Finds this cycle's line, and learns the pitch from it.</summary>
    /// <param name="samples">The cycle.</param>
    /// <param name="coilsSilent">Whether a coil shows only noise, in which no line is sought.</param>
    /// <param name="magneticUncertainty">The relative error of the magnetic speed; null unless it is measured.</param>
    public void Step(CycleSamples samples, bool coilsSilent, double? magneticUncertainty)
    {
        Trajectory likely = bounds.Likely;
        bool predictable = magneticUncertainty is not null && likely.AbsSpeedMps > LeastPredictingMps;
        double? growthPerSecond = predictable ? likely.SpeedRiseMps2 / likely.AbsSpeedMps : null;
        current = coilsSilent ? null : follower.Step(samples, growthPerSecond);
        pitch.Observe(current);
        if (current is SleeperLine line && magneticUncertainty is double uncertainty)
        {
            pitch.Learn(line, likely.AbsSpeedAt(line.Seconds), uncertainty);
        }
    }

    /// <summary>Narrows the speed bounds by the line and returns its quality; null if no line fits them.</summary>
    public double? NarrowBounds(double nowSeconds)
    {
        if (current is not SleeperLine line)
        {
            return null;
        }

        double changeSinceMps = vehicle.MaxAccelerationMps2 * (nowSeconds - line.Seconds);
        Interval possibleThen = bounds.Speed.Inflated(PitchStepShare).Widened(changeSinceMps);
        double byLearntPitch = line.FrequencyHz * pitch.EstimateMetres;
        bool pitchHasStepped = !possibleThen.Contains(byLearntPitch) && !possibleThen.Contains(-byLearntPitch);
        if (pitchHasStepped)
        {
            pitch.Forget();
        }

        Interval absSpeed = AbsSpeedOf(line, SleeperFollower.FrequencyTolerance).Widened(changeSinceMps);
        if (!bounds.TryConfine(new Interval(Math.Max(0, absSpeed.Min), absSpeed.Max)))
        {
            return null;
        }

        // A frequency has no sign. The estimate takes it from the bounds, or keeps the one that it has.
        int direction = bounds.Speed.Contains(0) ? bounds.Likely.DirectionOrForwards : Math.Sign(bounds.Speed.Max);
        double estimateMps = line.FrequencyHz * pitch.EstimateMetres;
        bounds.Likely = new Trajectory(line.Seconds, direction, estimateMps, bounds.Likely.SpeedRiseMps2).At(
            nowSeconds
        );
        return line.Quality;
    }

    /// <summary>Narrows the distance of the cycles at the line's time, if the direction is known.</summary>
    public void CountInto(DistanceCounter distance)
    {
        if (current is not SleeperLine line || bounds.Speed.Contains(0))
        {
            return;
        }

        Interval absSpeed = AbsSpeedOf(line, CountingTolerance);
        double from = Math.Max(countedUntilSeconds + CycleSamples.CycleSeconds, line.Seconds - CountsBackSeconds);
        distance.Confine(from, line.Seconds, bounds.Speed.Max > 0 ? absSpeed : absSpeed.Mirrored());
        countedUntilSeconds = line.Seconds;
    }

    /// <summary>Geistler eq. 2.14, with the pitch and the frequency as intervals.</summary>
    private Interval AbsSpeedOf(SleeperLine line, double frequencyTolerance) =>
        new(
            line.FrequencyHz * (1 - frequencyTolerance) * pitch.BoundsMetres.Min,
            line.FrequencyHz * (1 + frequencyTolerance) * pitch.BoundsMetres.Max
        );
}
