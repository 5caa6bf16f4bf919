namespace Odometry.Simulator;

/// <summary>
/// The body on its suspension, which carries both accelerometers. It pitches with the acceleration, and sways along the
/// track against the bogie, whose motion is the truth: it surges and shakes at speed, and rocks after a jolt.
/// </summary>
internal sealed class CarBody
{
    /// <summary>Fine against the fastest of the body's motions, which is 4 Hz.</summary>
    public const double StepSeconds = 0.005;

    /// <summary>The floor shakes in full from this speed on.</summary>
    private const double RoughFromMps = 10;

    /// <summary>The time in which the shaking follows the speed, so it outlasts a stop.</summary>
    private const double RoughnessLagSeconds = 0.5;

    private const double PitchLagSeconds = 0.15;
    private const double RockingDamping = 0.25;

    /// <summary>Beyond this acceleration the body lies on its traction links' stops and moves with the bogie.</summary>
    private const double SprungMps2 = 1.5;

    /// <summary>The rest of the limit of sway is left to the fast vibration and to the lag of the pitch.</summary>
    private const double DamperShare = 0.92;

    /// <summary>The shake is one tone from each of these bands, which fill 0.5 to 2 Hz.</summary>
    private const int ShakeTones = 5;

    private readonly (double AmplitudeMps, double RadiansPerSecond, double Phase)[] tones;
    private readonly double pitchShare;
    private readonly double rockingRadiansPerSecond;
    private readonly double damperMps;
    private double rockingMetres;
    private double rockingMps;

    public CarBody(Scenario scenario)
    {
        var dice = Dice.For(scenario.Seed, "body");
        InertialModel model = scenario.Inertial;
        double limitMps = scenario.Configuration.Inertial!.MaxSwayMps;
        pitchShare = model.PitchShare;
        damperMps = DamperShare * limitMps;
        rockingRadiansPerSecond = Math.Tau * dice.Between(2, 4);
        tones = new (double, double, double)[ShakeTones + 1];
        for (int band = 0; band < ShakeTones; band++)
        {
            double radians = Math.Tau * double.Lerp(0.5, 2, (band + dice.Between(0, 1)) / ShakeTones);
            double amplitudeMps2 = model.SlowShakeMps2 * Math.Sqrt(2.0 / ShakeTones);
            tones[band] = (amplitudeMps2 / radians, radians, dice.Between(0, Math.Tau));
        }

        tones[^1] = (model.SurgeShare * limitMps, Math.Tau * dice.Between(0.15, 0.45), dice.Between(0, Math.Tau));
    }

    /// <summary>From 0 at rest to 1 at speed.</summary>
    public double Roughness { get; private set; }

    /// <summary>The body's speed against the bogie.</summary>
    public double SwayMps { get; private set; }

    /// <summary>The change of that speed over the last step.</summary>
    public double SwayMps2 { get; private set; }

    /// <summary>The gravity that the pitch turns along the floor. Braking dips the nose, which reads as more.</summary>
    public double PitchMps2 { get; private set; }

    /// <summary>Moves on by <see cref="StepSeconds"/>, to a time at which the bogie has the given motion.</summary>
    public void Step(double seconds, Kinematics bogie)
    {
        double roughness = Math.Min(1, Math.Abs(bogie.SpeedMps) / RoughFromMps);
        Roughness = Follow(Roughness, roughness, RoughnessLagSeconds);
        PitchMps2 = Follow(PitchMps2, pitchShare * bogie.AccelerationMps2, PitchLagSeconds);
        Rock(Math.Clamp(bogie.AccelerationMps2, -SprungMps2, SprungMps2));

        double freeMps = rockingMps;
        foreach ((double amplitudeMps, double radiansPerSecond, double phase) in tones)
        {
            freeMps += Roughness * amplitudeMps * Math.Sin((radiansPerSecond * seconds) + phase);
        }

        double swayMps = Damped(freeMps);
        SwayMps2 = (swayMps - SwayMps) / StepSeconds;
        SwayMps = swayMps;
    }

    private static double Follow(double value, double target, double lagSeconds) =>
        value + ((target - value) * StepSeconds / lagSeconds);

    /// <summary>A mass on a spring whose foot accelerates: x'' + 2 d w x' + w² x = -a.</summary>
    private void Rock(double accelerationMps2)
    {
        double spring = rockingRadiansPerSecond * rockingRadiansPerSecond * rockingMetres;
        double damper = 2 * RockingDamping * rockingRadiansPerSecond * rockingMps;
        rockingMps -= StepSeconds * (accelerationMps2 + spring + damper);
        rockingMetres += StepSeconds * rockingMps;
    }

    /// <summary>Progressive dampers: a small sway passes as it is, and none passes their limit.</summary>
    private double Damped(double freeMps)
    {
        if (damperMps == 0)
        {
            return 0;
        }

        double square = freeMps * freeMps / (damperMps * damperMps);
        return freeMps / Math.Sqrt(Math.Sqrt(1 + (square * square)));
    }
}
