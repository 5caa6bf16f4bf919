namespace Odometry.Simulator.Conditions;

/// <summary>The Butterworth low-pass in each sensor, which acts on its signal and on its noise.</summary>
/// <param name="CoilHz">The corner of both coils.</param>
/// <param name="FieldHz">The corner of both magnetometers.</param>
/// <param name="AccelerometerHz">The corner of both accelerometers.</param>
/// <param name="Order">1, 2 or 4.</param>
/// <param name="NoiseGain">The noise before the low-pass, against that of a sensor without one.</param>
internal sealed record Bandwidth(
    double CoilHz = 600,
    double FieldHz = 400,
    double AccelerometerHz = 400,
    int Order = 4,
    double NoiseGain = 1
);

/// <summary>A wheel whose remanent field turns beside the magnetometers.</summary>
/// <param name="Level">The amplitude of the first harmonic at the front sensor, as a share of full scale.</param>
/// <param name="DiameterMetres">The wheel's diameter.</param>
/// <param name="HarmonicRatio">Each harmonic's amplitude against the one before.</param>
/// <param name="RearCoupling">What the rear sensor gets, against the front one.</param>
internal sealed record MagnetisedWheel(
    double Level = 0.014,
    double DiameterMetres = 0.92,
    double HarmonicRatio = 0.5,
    double RearCoupling = 0.4
);

/// <summary>The stray field of an induction motor, at its stator's frequency.</summary>
/// <param name="Level">The amplitude at the front sensor at 1 m/s², as a share of full scale.</param>
/// <param name="WavesPerMetre">The pole pairs times the gear ratio, over the wheel's circumference.</param>
/// <param name="SlipHz">By how much the stator leads the rotor at 1 m/s². It lags in braking.</param>
/// <param name="RearCoupling">What the rear sensor gets, against the front one.</param>
/// <param name="RearPhaseTurns">By how much the turning field leads at the rear sensor.</param>
internal sealed record TractionMotor(
    double Level = 0.0022,
    double WavesPerMetre = 3.2,
    double SlipHz = 1,
    double RearCoupling = 0.75,
    double RearPhaseTurns = 0.05
);

/// <summary>The main switch opens, and after a neutral section another system takes over.</summary>
/// <param name="AtSeconds">When the current stops, from one sample to the next.</param>
/// <param name="ToHz">The new system's frequency; 0 for DC.</param>
/// <param name="Level">The field of its current at 1 m/s², as a share of full scale.</param>
/// <param name="DeadSeconds">The time without current.</param>
/// <param name="RiseSeconds">The time in which the new current comes; 0 for at once.</param>
internal readonly record struct SystemChange(
    double AtSeconds,
    double ToHz,
    double Level = 0.025,
    double DeadSeconds = 0,
    double RiseSeconds = 0.5
);

/// <summary>Rail with fishplates. At each joint the wheel's blow makes the sensors' bracket ring.</summary>
/// <param name="Where">The jointed part of the line.</param>
/// <param name="RailMetres">The length of a rail.</param>
/// <param name="Strength">The amplitude with which the ringing starts at full speed, against the fasteners.</param>
/// <param name="RingHz">The bracket's resonance.</param>
/// <param name="DecaySeconds">The time in which the ringing falls to 1/e.</param>
internal sealed record JointedRail(
    Stretch Where,
    double RailMetres = 15,
    double Strength = 9,
    double RingHz = 60,
    double DecaySeconds = 0.012
);

/// <summary>Sleepers laid by eye. The jitter is the standard deviation of the distance between two.</summary>
internal readonly record struct WoodenSleepers(Stretch Where, double PitchMetres = 0.76, double JitterMetres = 0.055);

/// <summary>A bridge whose steel makes the coils' signal and the field so many times as loud.</summary>
internal readonly record struct SteelBridge(Stretch Where, double Gain = 4);

/// <summary>
/// A curve, in which the bogie sways and the two coils take different lines over the fasteners. Each then has clutter
/// of its own, given against the fasteners, and they correlate by about 1 / (1 + clutter²).
/// </summary>
internal readonly record struct Curve(Stretch Where, double Clutter = 0.65);
