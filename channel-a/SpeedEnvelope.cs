using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Bounds on speed and acceleration at the present. They grow by the vehicle's limits each cycle, and are cut by straight lines fitted
/// to the latest transits: short fits suffer from noise, long ones from jerk, and each holds the truth. docs/bounds.md derives the terms.
/// </summary>
internal sealed class SpeedEnvelope(VehicleLimits vehicle)
{
    /// <summary>Random errors count with this many standard deviations, on top of the worst case of the other terms.</summary>
    private const double Sigmas = 5;

    /// <summary>Beyond this age the jerk term of a fit exceeds any noise that it could save.</summary>
    private const double MemorySeconds = 2;

    /// <summary>Fits that leave less than this share of the narrowest of them nearly contradict each other. One may be wrong, so only that one cuts the bounds, at twice its width.</summary>
    private const double LeastOverlap = 0.7;

    private readonly Transit[] transits = new Transit[64];
    private int next;
    private int stored;
    private Interval acceleration = vehicle.AccelerationRange;

    public Interval SpeedMps { get; private set; } = vehicle.SpeedRange;

    /// <summary>The best guess; it carries no claim.</summary>
    public Motion Estimate { get; set; }

    /// <summary>Lets time pass with no measurement.</summary>
    public void Predict(double seconds)
    {
        Interval before = SpeedMps;
        acceleration = acceleration.Widened(vehicle.MaxJerkMps3 * seconds).Within(vehicle.AccelerationRange);
        SpeedMps = new Interval(
            before.Min + (acceleration.Min * seconds),
            before.Max + (acceleration.Max * seconds)
        ).Within(vehicle.SpeedRange);
        if (SpeedMps.Contains(0))
        {
            // Braking ends at the stop with no regard for the jerk limit.
            acceleration = acceleration.Hull(default);
        }
    }

    /// <summary>Takes in a bound on the size of the speed from other evidence.</summary>
    public void Limit(double speedMps) => SpeedMps = SpeedMps.Within(Interval.Around(0, speedMps));

    public void Forget() => stored = 0;

    /// <summary>Whether the vehicle can have had this speed at that time.</summary>
    public bool Admits(Transit transit, double nowSeconds)
    {
        double age = nowSeconds - transit.AtSeconds;
        Interval meanwhile = acceleration.Widened(vehicle.MaxJerkMps3 * age / 2).Within(vehicle.AccelerationRange);
        var then = new Interval(SpeedMps.Min - (meanwhile.Max * age), SpeedMps.Max - (meanwhile.Min * age));
        return then.Overlaps(
            Interval.Around(transit.SpeedMps, (Sigmas * Math.Sqrt(transit.Variance)) + transit.BiasMps)
        );
    }

    public void Add(Transit transit)
    {
        transits[next] = transit;
        next = (next + 1) % transits.Length;
        stored = Math.Min(stored + 1, transits.Length);
    }

    /// <summary>Cuts the bounds by every fit. False, with the bounds as they were, if the fits contradict them or each other.</summary>
    public bool Fit(double nowSeconds)
    {
        Interval speed = SpeedMps,
            slope = acceleration;
        Motion estimate = Estimate;
        Sums sums = default;
        Interval? narrowest = null;
        double leastError = double.MaxValue;
        for (int count = 1; count <= stored; count++)
        {
            Transit transit = transits[(next - count + transits.Length) % transits.Length];
            double age = nowSeconds - transit.AtSeconds;
            if (age > MemorySeconds)
            {
                break;
            }

            sums.Add(transit, age);
            double meanAge = sums.Age / sums.Weight,
                meanSpeed = sums.Speed / sums.Weight,
                bias = sums.Bias / sums.Weight;
            Interval fitted = Interval.Around(
                meanSpeed,
                (Sigmas / Math.Sqrt(sums.Weight)) + bias + (vehicle.MaxAccelerationMps2 * meanAge)
            );
            double leverage = sums.Age2 - (sums.Age * meanAge);
            narrowest = narrowest?.Width < fitted.Width ? narrowest : fitted;
            if (count == 1)
            {
                estimate = new Motion(transit.AtSeconds, transit.SpeedMps, estimate.AccelerationMps2).At(nowSeconds);
            }
            else if (leverage > 1e-9 * sums.Age2)
            {
                double rate = -(sums.AgeSpeed - (sums.Speed * meanAge)) / leverage;
                double present = meanSpeed + (rate * meanAge);
                double noise = Math.Sqrt((1 / sums.Weight) + (meanAge * meanAge / leverage));

                // The fit of age²/2, which is how the speed departs from its tangent at full jerk.
                double curveRate = (sums.Age3 - (sums.Age2 * meanAge)) / leverage / 2;
                double jerkError =
                    vehicle.MaxJerkMps3
                    * (Math.Abs((sums.Age2 / sums.Weight / 2) - (curveRate * meanAge)) + (sums.Spread / sums.Weight));

                // A bias that differs between the transits tilts the line as well as lifting it.
                double biasRate = Math.Abs(sums.AgeBias - (sums.Bias * meanAge)) / leverage;
                Interval line = Interval.Around(present, (Sigmas * noise) + jerkError + bias + (biasRate * meanAge));
                line = line.Min * meanSpeed < 0 || line.Max * meanSpeed < 0 ? line.Hull(default) : line;
                Interval lineSlope = Interval.Around(
                    rate,
                    (Sigmas / Math.Sqrt(leverage)) + (vehicle.MaxJerkMps3 * curveRate) + biasRate
                );
                if (!line.Overlaps(fitted) || !lineSlope.Overlaps(slope))
                {
                    return false;
                }

                (fitted, narrowest) = (fitted.Within(line), narrowest.Value.Width < line.Width ? narrowest : line);
                slope = slope.Within(lineSlope);

                // Trains mostly use a small part of the jerk limit, so the best guess comes from a longer fit than the best bound.
                double expected = noise + (0.15 * jerkError);
                if (expected < leastError && vehicle.AccelerationRange.Inflated(0.3).Contains(rate))
                {
                    (leastError, estimate) = (
                        expected,
                        new Motion(nowSeconds, present, vehicle.AccelerationRange.Clamp(rate))
                    );
                }
            }

            if (!fitted.Overlaps(speed))
            {
                return false;
            }

            speed = speed.Within(fitted);
        }

        Estimate = estimate;
        Interval alone = narrowest.GetValueOrDefault();
        if (speed.Width < LeastOverlap * alone.Width)
        {
            SpeedMps = SpeedMps.Within(alone.Widened(alone.Width / 2));
        }
        else
        {
            (SpeedMps, acceleration) = (speed, speed.Contains(0) ? slope.Hull(default) : slope);
        }

        return true;
    }

    /// <summary>The sums of a weighted least-squares line over age.</summary>
    private struct Sums
    {
        public double Weight,
            Age,
            Age2,
            Age3,
            Speed,
            AgeSpeed,
            Bias,
            AgeBias,
            Spread;

        public void Add(Transit transit, double age)
        {
            double weight = 1 / transit.Variance;
            Weight += weight;
            Age += weight * age;
            Age2 += weight * age * age;
            Age3 += weight * age * age * age;
            Speed += weight * transit.SpeedMps;
            AgeSpeed += weight * age * transit.SpeedMps;
            Bias += weight * transit.BiasMps;
            AgeBias += weight * age * transit.BiasMps;
            Spread += weight * transit.SpreadSeconds2;
        }
    }
}
