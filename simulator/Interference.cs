using System.Numerics;
using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>
/// What reaches the sensors that is not the track: traction current, the supply, trains on the next track and track
/// circuits.
/// </summary>
internal sealed class Interference
{
    /// <summary>The traction current wanders by a sixth of itself, to a new value this often.</summary>
    private const double WanderSeconds = 0.7;

    /// <summary>
    /// The traction circuit's inductance lets the full current come or go in about 40 ms at the quickest.
    /// </summary>
    private const double QuickestEffortMps3 = 40;

    private const double GridHz = 50;

    private readonly Scenario scenario;
    private readonly Dice dice;
    private readonly (PassingTrain Train, SpatialSignal Field)[] trains;
    private readonly TrackCircuit[] circuits;
    private readonly SystemChange[] changes;
    private readonly RunningGear? gear;
    private readonly double supplyHz;
    private readonly double rearCoupling;
    private readonly double supplyPhase;
    private double tractionHz;
    private double tractionLevel;
    private int changesMade;
    private double wanderFrom;
    private double wanderTo;
    private double wanderEnd = double.MinValue;
    private double lastSeconds = double.NaN;
    private double step;
    private double? effortMps2;
    private Complex traction;
    private Complex supply;
    private Complex tractionTurn;
    private Complex supplyTurn;

    public Interference(Scenario scenario)
    {
        this.scenario = scenario;
        dice = Dice.For(scenario.Seed, "interference");
        tractionHz = scenario.Sensors.MainsScale * scenario.FirstTractionHz;
        tractionLevel = scenario.Sensors.TractionLevel;
        changes = [.. scenario.SystemChanges];
        gear = scenario is { Wheel: null, Motor: null } ? null : new RunningGear(scenario);
        supplyHz = scenario.Sensors.MainsScale * (scenario.Configuration.Magnetic?.SupplyHz ?? 50);
        rearCoupling = scenario.Sensors.RearGain.Field * dice.Between(0.85, 1.1);
        supplyPhase = dice.Between(0, 2 * Math.PI);
        PassingTrain[] slow = scenario.SlowTrain is { } freight ? [freight] : [];
        trains = [.. scenario.PassingTrains.Concat(slow).Select(train => (train, Train(train)))];
        circuits = [.. scenario.TrackCircuits];
    }

    /// <summary>The fields at both magnetometers. Time must only move on.</summary>
    public (double Front, double Rear) Field(double seconds, Kinematics state, double spacingMetres)
    {
        Turn(seconds);
        double switchedOn = changes.Length == 0 ? 1 : Switch(seconds);
        if (seconds >= wanderEnd)
        {
            wanderFrom = wanderTo;
            wanderTo = dice.Gauss() / 6;
            wanderEnd = seconds + WanderSeconds;
        }

        double wander = double.Lerp(wanderTo, wanderFrom, SpatialSignal.Ramp((wanderEnd - seconds) / WanderSeconds));
        double effort = Effort(state.AccelerationMps2);
        double current = switchedOn * tractionLevel * (0.3 + (0.7 * effort)) * (1 + wander);
        Complex square = traction * traction;
        Complex third = square * traction;
        Complex fifth = third * square;
        double wave =
            tractionHz == 0
                ? 1 + (scenario.RectifierRipple * (third * third).Imaginary)
                : traction.Imaginary
                    + (0.03 * square.Real)
                    + (0.17 * third.Imaginary)
                    + (0.08 * fifth.Imaginary)
                    + (0.035 * (fifth * square).Imaginary);
        double common =
            (current * wave)
            + (scenario.Sensors.SupplyLevel * (supply.Imaginary + (0.25 * (supply * supply * supply).Imaginary)));
        double front = common;
        double rear = rearCoupling * common;
        if (gear is not null)
        {
            (double gearFront, double gearRear) = gear.Next(state, switchedOn * effort);
            front += gearFront;
            rear += scenario.Sensors.RearGain.Field * gearRear;
        }

        foreach ((PassingTrain train, SpatialSignal field) in trains)
        {
            if (seconds > train.FromSeconds && seconds < train.FromSeconds + train.Seconds)
            {
                double along = Math.Abs(train.SpeedMps) * (seconds - train.FromSeconds);
                front += field.At(along);
                rear +=
                    scenario.Sensors.RearGain.Field * field.At(along - Math.CopySign(spacingMetres, train.SpeedMps));
            }
        }

        return (front, rear);
    }

    public double Tone(double seconds, int coil)
    {
        double sum = 0;
        foreach (TrackCircuit circuit in circuits)
        {
            double inside = Math.Min(seconds - circuit.FromSeconds, circuit.FromSeconds + circuit.Seconds - seconds);
            if (circuit.Coil == coil && inside > 0)
            {
                sum +=
                    circuit.Strength
                    * scenario.Sensors.CoilLevel
                    * SpatialSignal.Ramp(inside / 0.3)
                    * Math.Sin(2 * Math.PI * circuit.Hertz * seconds);
            }
        }

        return sum;
    }

    /// <summary>
    /// Turns the phases on by a multiplication while the step stays the same, which is far cheaper than a sine.
    /// </summary>
    private void Turn(double seconds)
    {
        if (Math.Abs(seconds - lastSeconds - step) < 1e-9)
        {
            traction = traction * tractionTurn;
            supply = supply * supplyTurn;
        }
        else
        {
            step = seconds - lastSeconds;
            TuneTraction(seconds);
            supply = Phasor((supplyHz * seconds) + supplyPhase);
            supplyTurn = Phasor(supplyHz * step);
        }

        lastSeconds = seconds;
    }

    /// <summary>On a DC line the phase is that of the grid behind the rectifier.</summary>
    private void TuneTraction(double seconds)
    {
        double hertz = tractionHz == 0 ? GridHz * scenario.Sensors.MainsScale : tractionHz;
        traction = Phasor(hertz * seconds);
        tractionTurn = Phasor(hertz * step);
    }

    /// <summary>Takes up the system of this moment, and gives the share of its current that flows.</summary>
    private double Switch(double seconds)
    {
        while (changesMade < changes.Length && seconds >= changes[changesMade].AtSeconds)
        {
            tractionHz = scenario.Sensors.MainsScale * changes[changesMade].ToHz;
            tractionLevel = changes[changesMade].Level;
            changesMade++;
            TuneTraction(seconds);
        }

        if (changesMade == 0)
        {
            return 1;
        }

        SystemChange last = changes[changesMade - 1];
        double onSeconds = seconds - last.AtSeconds - last.DeadSeconds;
        return onSeconds >= last.RiseSeconds ? 1 : SpatialSignal.Ramp(onSeconds / last.RiseSeconds);
    }

    /// <summary>The current follows the acceleration, but not that of an impact.</summary>
    private double Effort(double accelerationMps2)
    {
        double wanted = Math.Min(1.5, Math.Abs(accelerationMps2));
        double reach = QuickestEffortMps3 * Math.Abs(step);
        effortMps2 = effortMps2 is double last ? Math.Clamp(wanted, last - reach, last + reach) : wanted;
        return effortMps2.Value;
    }

    private static Complex Phasor(double turns) => Complex.FromPolarCoordinates(1, 2 * Math.PI * turns);

    /// <summary>From the next track only the long waves of a train's steel arrive.</summary>
    private SpatialSignal Train(PassingTrain train)
    {
        double length = Math.Abs(train.SpeedMps) * train.Seconds;
        var field = new SpatialSignal(-3, length + 3);
        double[] noise = new SpatialNoise(field.Values.Length, waves => Math.Exp(-10 * waves)).Draw(dice);
        for (int i = 0; i < noise.Length; i++)
        {
            double inside = Math.Min(field.MetresAt(i), length - field.MetresAt(i)) - 2.5;
            field.Values[i] = (float)(
                train.Strength * scenario.Sensors.FieldLevel * noise[i] * SpatialSignal.Ramp(inside / 12)
            );
        }

        return field;
    }
}
