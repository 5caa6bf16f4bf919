using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>
/// What the two accelerometers give, before the noise and the faults of the electronics. Both feel the same gradient,
/// pitch and sway. Each has its own scale, offset and drift, and its own patch of vibrating floor.
/// </summary>
internal sealed class Accelerometers
{
    public const double GravityMps2 = 9.81;

    private readonly SpeedProfile profile;
    private readonly Gradients gradients;
    private readonly CarBody body;
    private readonly Dice dice;
    private readonly Sensor a;
    private readonly Sensor b;
    private readonly double vibrationMps2;
    private double bodySeconds = -SimulatedRecording.RunUpSeconds;
    private int piece;

    public Accelerometers(Scenario scenario, double fromMetres, double toMetres)
    {
        profile = scenario.Profile;
        gradients = new Gradients(scenario, fromMetres, toMetres);
        body = new CarBody(scenario);
        dice = Dice.For(scenario.Seed, "accelerometers");
        a = new Sensor(scenario, scenario.Inertial.A, dice);
        b = new Sensor(scenario, scenario.Inertial.B, dice);
        vibrationMps2 = scenario.Inertial.VibrationMps2;
    }

    /// <summary>Both readings, as shares of the ADC's full scale. Time must only move on.</summary>
    public (float A, float B) Read(double seconds, Kinematics bogie, double shockMps2 = 0)
    {
        while (bodySeconds <= seconds)
        {
            bodySeconds += CarBody.StepSeconds;
            body.Step(bodySeconds, profile.At(bodySeconds, ref piece));
            a.Drift(bodySeconds);
            b.Drift(bodySeconds);
        }

        double feltMps2 =
            bogie.AccelerationMps2
            + (GravityMps2 * gradients.At(bogie.Metres))
            + body.PitchMps2
            + body.SwayMps2
            + shockMps2;
        double shakingMps2 = vibrationMps2 * body.Roughness;
        ulong bits = dice.Bits();
        return (
            a.Read(feltMps2, shakingMps2 * Dice.NormalOf(bits, 0)),
            b.Read(feltMps2, shakingMps2 * Dice.NormalOf(bits, 1))
        );
    }

    private sealed class Sensor(Scenario scenario, AccelerometerModel model, Dice dice)
    {
        private readonly InertialSettings settings = scenario.Configuration.Inertial!;

        /// <summary>The offset follows the temperature, which swings over minutes.</summary>
        private readonly double driftRadiansPerSecond = Math.Tau / dice.Between(200, 2000);
        private Resonance floor = new(dice.Between(120, 250) / scenario.SampleRateHz);
        private double offsetMps2;

        public void Drift(double seconds)
        {
            double swingMps2 = model.DriftShare * settings.MaxDriftMps3 / driftRadiansPerSecond;
            offsetMps2 = model.OffsetMps2 + (swingMps2 * Math.Sin(driftRadiansPerSecond * seconds));
        }

        public float Read(double feltMps2, double whiteShakeMps2) =>
            (float)(((model.Scale * (feltMps2 + floor.Filter(whiteShakeMps2))) + offsetMps2) / settings.Mps2PerUnit);
    }

    /// <summary>A broad resonance of the floor: a second-order band-pass that keeps the RMS of white noise.</summary>
    private struct Resonance
    {
        private readonly double gain;
        private readonly double a1;
        private readonly double a2;
        private double state1;
        private double state2;

        /// <param name="frequency">The middle of the band, in turns a sample. The band is as wide as that.</param>
        public Resonance(double frequency)
        {
            // With a gain of 1 at its peak, the filter would pass this share of white noise's power.
            double alpha = Math.Sin(Math.Tau * frequency) / 2;
            double share = alpha / (1 + alpha);
            gain = Math.Sqrt(share);
            a1 = -2 * Math.Cos(Math.Tau * frequency) / (1 + alpha);
            a2 = (1 - alpha) / (1 + alpha);
        }

        public double Filter(double value)
        {
            // The tiny offset keeps the state of a silent input out of the slow denormal range.
            double scaled = (gain * value) + 1e-20;
            double result = scaled + state1;
            state1 = state2 - (a1 * result);
            state2 = -scaled - (a2 * result);
            return result;
        }
    }
}
