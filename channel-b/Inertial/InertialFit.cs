using Odometry.ChannelB.Bounds;
using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>One answer of the fit.</summary>
/// <param name="Value">Its value.</param>
/// <param name="OtherValue">Its value with channel A's accelerometer.</param>
/// <param name="Error">The bound on its error.</param>
internal readonly record struct Fitted(double Value, double OtherValue, double Error)
{
    /// <summary>The part of the value that comes from the accelerometer.</summary>
    public double Gain { get; init; }

    public Interval Bounds => Interval.Around(Value, Error);
}

/// <summary>
/// Answers questions with a line through the observations, of whichever length has the least error. An answer is null
/// if no length gives a line.
/// </summary>
internal sealed class InertialFit(MagneticSettings magnetic, InertialSettings inertial)
{
    /// <summary>
    /// The offset is an average over the line's time. From this variance of the times on, no part of the last second
    /// weighs more in it than in that second's own mean, which the gradient's term relies on.
    /// </summary>
    private const double AccelerationSpreadSeconds2 = 0.25;

    private static readonly double[] LengthsSeconds = [0.8, 1.2, 1.7, 2.2, 2.8, 3.5, 4.4, 5.5, 7, 10, 15, 22, 32];

    private enum Question
    {
        Speed,
        Offset,
        MeanAcceleration,
        Mismatch,
    }

    public Fitted? Speed(ReadOnlySpan<Observation> observations) => Best(Question.Speed, observations, default, 0);

    /// <summary>What the accelerometer reads at a steady speed.</summary>
    public Fitted? Offset(ReadOnlySpan<Observation> observations) => Best(Question.Offset, observations, default, 0);

    public Fitted? MeanAcceleration(ReadOnlySpan<Observation> observations, Elapsed lastSecond)
    {
        Combination gain = default;
        gain.Add(1, lastSecond);
        return Best(Question.MeanAcceleration, observations, gain, 0);
    }

    /// <summary>How far the mean of some observations lies above the line through older ones.</summary>
    public Fitted? Mismatch(ReadOnlySpan<Observation> tested, ReadOnlySpan<Observation> older)
    {
        double total = 0;
        foreach (ref readonly Observation observation in tested)
        {
            total += 1 / observation.Variance;
        }

        Combination mean = default;
        double meanAge = 0;
        foreach (ref readonly Observation observation in tested)
        {
            double weight = 1 / (observation.Variance * total);
            mean.Add(weight, observation);
            meanAge += weight * observation.AgeSeconds;
        }

        return tested.IsEmpty ? null : Best(Question.Mismatch, older, mean, meanAge);
    }

    private Fitted? Best(Question question, ReadOnlySpan<Observation> observations, Combination known, double atAge)
    {
        if (observations.IsEmpty)
        {
            return null;
        }

        Fitted? best = null;
        foreach (double seconds in LengthsSeconds)
        {
            var line = new LineWeights(observations, seconds);
            bool tooShort = question == Question.MeanAcceleration && line.SpreadSeconds2 < AccelerationSpreadSeconds2;
            if (!line.GivesSlope || tooShort)
            {
                continue;
            }

            Combination sum = known;
            int sways = AddLine(ref sum, question, line, atAge);
            double error = (SpeedFit.Confidence * sum.SigmaMps) + sum.WorstCaseMps(magnetic, inertial, sways);

            // A mismatch narrows no bound, so it takes a foreign field to pull newer and older passages alike.
            error -= question == Question.Mismatch ? sum.SharedSystematicMps : 0;
            if (best is not Fitted soFar || error < soFar.Error)
            {
                best = new Fitted(sum.Value, sum.OtherValue, error) { Gain = sum.GainMps };
            }
            else if (sum.GradientMps > soFar.Error / 2)
            {
                // At the best length the gradient is about a fifth of the error, and it grows with every further one.
                break;
            }
        }

        return best;
    }

    /// <summary>Adds the line's part of an answer, and returns at how many moments the sway counts in full.</summary>
    private static int AddLine(ref Combination sum, Question question, LineWeights line, double atAge)
    {
        switch (question)
        {
            case Question.Speed:
                line.AddValue(ref sum, 1, 0);
                return 1;
            case Question.Offset:
                line.AddOffset(ref sum, 1);
                return 0;
            case Question.MeanAcceleration:
                line.AddOffset(ref sum, -1);
                return 2;
            default:
                line.AddValue(ref sum, -1, atAge);
                return 1;
        }
    }
}
