using Odometry.ChannelB.Standstill;
using Odometry.Contracts;

namespace Odometry.ChannelB;

/// <summary>
/// The speeds and accelerations that the vehicle can have now. Each is a weighted sum of the latest passages, and its error is bounded
/// term by term: noise, systematic error, and what the jerk limit lets the speed do meanwhile. docs/bounds.md derives the terms.
/// </summary>
internal sealed class SpeedCorridor(VehicleLimits vehicle)
{
    /// <summary>Standard deviations of noise that are added to the worst case of everything else. docs/bounds.md gives the odds.</summary>
    public const double Confidence = 4.5;

    /// <summary>Bounds that share less than this part of the tightest one's width are at odds. Then the tightest counts alone, and twice as wide.</summary>
    private const double AccordShare = 0.7;

    private const int Kept = 48;
    private static readonly int[] FitLengths = [2, 3, 4, 6, 8, 11, 15, 20, 28, 40];

    /// <summary>Newest first.</summary>
    private readonly Passage[] passages = new Passage[Kept];
    private int count;
    private Interval rate = vehicle.AccelerationRange;

    public Interval Speed { get; private set; } = vehicle.SpeedRange;

    /// <summary>The most likely course; it carries no claim.</summary>
    public Course Likely { get; set; }

    public void Elapse(double seconds)
    {
        // A vehicle that may have stopped may also have lost its deceleration at once.
        rate = (Speed.Contains(0) ? rate.Hull(default) : rate)
            .Widened(vehicle.MaxJerkMps3 * seconds)
            .Within(vehicle.AccelerationRange);
        Speed = new Interval(Speed.Min + (rate.Min * seconds), Speed.Max + (rate.Max * seconds)).Within(
            vehicle.SpeedRange
        );
    }

    /// <summary>Keeps only the speeds whose size lies in a range. False, with nothing changed, if none does.</summary>
    public bool Confine(Interval pace)
    {
        bool ahead = Speed.Overlaps(pace),
            astern = Speed.Overlaps(pace.Mirrored());
        Interval forward = Speed.Within(pace),
            backward = Speed.Within(pace.Mirrored());
        Speed =
            ahead && astern ? forward.Hull(backward)
            : ahead ? forward
            : astern ? backward
            : Speed;
        return ahead || astern;
    }

    /// <summary>Starts again from a vehicle that was at rest so long ago.</summary>
    public void Rest(double speedMps, double ageSeconds)
    {
        (Speed, count) = (Interval.Around(0, speedMps), 0);
        rate = Interval.Around(0, vehicle.MaxJerkMps3 * ageSeconds).Within(vehicle.AccelerationRange);
    }

    public void Clear() => count = 0;

    /// <summary>Takes in the passages of a cycle. False, with the corridor as it was, if the vehicle cannot have moved like that.</summary>
    public bool Update(ReadOnlySpan<Passage> fresh, double nowSeconds)
    {
        foreach (Passage passage in fresh)
        {
            Array.Copy(passages, 0, passages, 1, Kept - 1);
            (passages[0], count) = (passage, Math.Min(count + 1, Kept));
        }

        if (count == 0)
        {
            return true;
        }

        Passage newest = passages[0];
        double age = nowSeconds - newest.Seconds,
            error = (Confidence * newest.SigmaMps) + newest.SystematicMps;
        Interval since = rate.Widened(vehicle.MaxJerkMps3 * age / 2).Within(vehicle.AccelerationRange);
        var carried = new Interval(
            newest.SpeedMps - error + (since.Min * age),
            newest.SpeedMps + error + (since.Max * age)
        );
        if (!carried.Overlaps(Speed))
        {
            return false;
        }

        // The carried bound only tests the passage: it rests on the corridor's own rate, and must not narrow the corridor.
        Interval tightest = Interval.Around(newest.SpeedMps, error + (vehicle.MaxAccelerationMps2 * age)),
            speed = Speed.Within(tightest),
            slope = rate;
        Course likely = Course.Of(newest.Seconds, newest.SpeedMps, Likely.AccelerationMps2).From(nowSeconds);
        double best = double.PositiveInfinity;
        foreach (int length in FitLengths)
        {
            if (length > count || nowSeconds - passages[length - 1].Seconds > Math.Max(2, 2 * age))
            {
                break;
            }

            Line? fitted = Extrapolate(passages.AsSpan(0, length), nowSeconds);
            if (fitted is null)
            {
                continue;
            }

            Line line = fitted.Value;

            // A line that runs into the stop says only that the vehicle may have stopped.
            Interval reach =
                line.Speed.Min * newest.SpeedMps < 0 || line.Speed.Max * newest.SpeedMps < 0
                    ? line.Speed.Hull(default)
                    : line.Speed;
            if (!reach.Overlaps(speed) || !line.Rate.Overlaps(slope))
            {
                return false;
            }

            (speed, slope, tightest) = (
                speed.Within(reach),
                slope.Within(line.Rate),
                reach.Width < tightest.Width ? reach : tightest
            );
            if (line.UsualError < best && Math.Abs(line.Rate.Middle) < 1.3 * vehicle.MaxAccelerationMps2)
            {
                int direction = Math.Sign(newest.SpeedMps);
                (best, likely) = (
                    line.UsualError,
                    new Course(
                        nowSeconds,
                        direction,
                        direction * line.Speed.Middle,
                        direction * vehicle.AccelerationRange.Clamp(line.Rate.Middle)
                    )
                );
            }
        }

        (Speed, rate, Likely) =
            speed.Width < AccordShare * tightest.Width
                ? (Speed.Within(Interval.Around(tightest.Middle, tightest.Width)), rate, likely)
                : (speed, slope, likely);
        return true;
    }

    /// <summary>A weighted line through the passages. The weights taper with age, which gives the least error for a given jerk.</summary>
    private Line? Extrapolate(ReadOnlySpan<Passage> fit, double nowSeconds)
    {
        Span<double> weights = stackalloc double[fit.Length];
        double total = 0,
            centre = 0,
            spread = 0,
            systematic = 0;
        for (int i = 0; i < fit.Length; i++)
        {
            double weight = weights[i] = (fit.Length - i) / (fit[i].SigmaMps * fit[i].SigmaMps);
            (total, centre, systematic) = (
                total + weight,
                centre + (weight * (nowSeconds - fit[i].Seconds)),
                systematic + (weight * fit[i].SystematicMps)
            );
        }

        (centre, systematic) = (centre / total, systematic / total);
        for (int i = 0; i < fit.Length; i++)
        {
            double fromCentre = nowSeconds - fit[i].Seconds - centre;
            spread += weights[i] * fromCentre * fromCentre;
        }

        if (!(spread > 1e-9 * total))
        {
            return null;
        }

        double speed = 0,
            slope = 0,
            speedBend = 0,
            slopeBend = 0,
            speedBlur = 0,
            slopeBlur = 0,
            slopeSystematic = 0,
            speedVariance = 0,
            slopeVariance = 0;
        for (int i = 0; i < fit.Length; i++)
        {
            ref readonly Passage passage = ref fit[i];
            double age = nowSeconds - passage.Seconds,
                variance = passage.SigmaMps * passage.SigmaMps;
            double inSlope = weights[i] * (centre - age) / spread,
                inSpeed = (weights[i] / total) + (inSlope * centre);
            (speed, slope) = (speed + (inSpeed * passage.SpeedMps), slope + (inSlope * passage.SpeedMps));
            (speedBend, slopeBend) = (speedBend + (inSpeed * age * age), slopeBend + (inSlope * age * age));
            (speedBlur, slopeBlur) = (
                speedBlur + (inSpeed * passage.BlurSeconds2),
                slopeBlur + (inSlope * passage.BlurSeconds2)
            );
            (speedVariance, slopeVariance) = (
                speedVariance + (inSpeed * inSpeed * variance),
                slopeVariance + (inSlope * inSlope * variance)
            );
            slopeSystematic += inSlope * passage.SystematicMps;
        }

        double noise = Math.Sqrt(speedVariance);

        // A passage averages over its blur, which counts as a little more age.
        double jerk = vehicle.MaxJerkMps3 * Math.Max(Math.Abs(speedBend), Math.Abs(speedBend + speedBlur)) / 2;
        double slopeError =
            (Confidence * Math.Sqrt(slopeVariance))
            + Math.Abs(slopeSystematic)
            + (vehicle.MaxJerkMps3 * (Math.Abs(slopeBend) + Math.Abs(slopeBlur)) / 2);
        double speedError = (Confidence * noise) + systematic + (Math.Abs(slopeSystematic) * centre) + jerk;

        // Service braking uses a small part of the jerk limit.
        return new Line(Interval.Around(speed, speedError), Interval.Around(slope, slopeError), noise + (0.12 * jerk));
    }

    private readonly record struct Line(Interval Speed, Interval Rate, double UsualError);
}
