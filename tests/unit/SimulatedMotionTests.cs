using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>The simulated vehicle and line keep to what the configuration promises, and come close to it.</summary>
public class SimulatedMotionTests
{
    private const double StepSeconds = CarBody.StepSeconds;

    private static readonly Scenario[] Drawn =
    [
        .. Enumerable.Range(0, 60).Select(seed => SixSensorScenario.For((ulong)seed)),
    ];

    [Test]
    public void The_gradient_changes_as_fast_as_the_track_limits_allow_and_no_faster()
    {
        double worst = 0;
        foreach (Scenario scenario in Drawn.Take(20))
        {
            Kinematics[] states = States(scenario.Profile);
            var gradients = new Gradients(
                scenario,
                states.Min(at => at.Metres) - 300,
                states.Max(at => at.Metres) + 10
            );
            TrackLimits track = scenario.Configuration.Track;
            foreach ((Kinematics before, Kinematics after) in states.Zip(states.Skip(1)))
            {
                double speed = Math.Max(Math.Abs(before.SpeedMps), Math.Abs(after.SpeedMps)) + 1e-3;
                double limit = Math.Min(
                    speed / track.MinVerticalRadiusMetres,
                    track.MaxVerticalAccelerationMps2 / speed
                );
                double rate = Math.Abs(gradients.At(after.Metres) - gradients.At(before.Metres)) / StepSeconds;
                worst = Math.Max(worst, rate / limit);
            }
        }

        Assert.That(worst, Is.InRange(0.98, 1.001));
    }

    [Test]
    public void The_body_sways_nearly_to_its_limit_and_no_further()
    {
        double worstMps = 0;
        foreach (Scenario scenario in Drawn.Take(20))
        {
            var body = new CarBody(scenario);
            foreach ((int step, Kinematics state) in States(scenario.Profile).Index())
            {
                body.Step(step * StepSeconds, state);
                worstMps = Math.Max(worstMps, Math.Abs(body.SwayMps));
            }
        }

        Assert.That(worstMps, Is.InRange(0.1, 0.12));
    }

    [Test]
    public void Scale_and_pitch_together_keep_to_the_tolerance()
    {
        double[] scales =
        [
            .. from scenario in Drawn
            from sensor in new[] { scenario.Inertial.A, scenario.Inertial.B }
            from pitch in new[] { 0, scenario.Inertial.PitchShare }
            select sensor.Scale * (1 + pitch),
        ];
        Assert.That(scales.Min(), Is.InRange(0.96, 0.965));
        Assert.That(scales.Max(), Is.InRange(1.035, 1.04));
    }

    [Test]
    public void The_vehicle_passes_its_limits_only_while_the_accelerometers_and_the_ADC_are_sound()
    {
        ILookup<bool, (double Mps2, double Mps3)> peaks = Drawn.ToLookup(
            scenario =>
                scenario.Faults.Any(fault => fault.InAccelerometer || InjectedFault.AdcKinds.Contains(fault.Kind)),
            scenario => Peaks(scenario.Profile)
        );
        Assert.That(peaks[true].Max(peak => Math.Max(peak.Mps2, peak.Mps3)), Is.LessThanOrEqualTo(2.5));
        Assert.That(peaks[false].Max(peak => peak.Mps2), Is.InRange(2.8, Jolts.ImpactMps2 + 2));
        Assert.That(peaks[false].Count(peak => peak.Mps3 > 2.5), Is.GreaterThan(peaks[false].Count() / 2));
    }

    [Test]
    public void Place_speed_and_acceleration_of_a_jolting_run_are_one_motion()
    {
        double worstMetres = 0;
        double worstMps = 0;
        foreach (Kinematics[] states in Drawn.Take(20).Select(scenario => States(scenario.Profile)))
        {
            foreach ((Kinematics before, Kinematics after) in states.Zip(states.Skip(1)))
            {
                double metres = StepSeconds * (before.SpeedMps + after.SpeedMps) / 2;
                double gainMps = StepSeconds * (before.AccelerationMps2 + after.AccelerationMps2) / 2;
                worstMetres = Math.Max(worstMetres, Math.Abs(after.Metres - before.Metres - metres));
                worstMps = Math.Max(worstMps, Math.Abs(after.SpeedMps - before.SpeedMps - gainMps));
            }
        }

        // The trapezium rule itself is off by this much at the corner of an impact.
        Assert.That(worstMetres, Is.LessThan(1e-5));
        Assert.That(worstMps, Is.LessThan(3e-3));
    }

    [Test]
    public void A_tram_stands_still_every_400_m_and_ripples_between()
    {
        SpeedProfile run = TramService.Run(new Dice(1), hops: 3);
        Kinematics[] states = States(run);
        Assert.That(
            states.Where(state => state.SpeedMps == 0).Select(state => state.Metres).Distinct(),
            Is.EqualTo(Enumerable.Range(0, 4).Select(stop => 400.0 * stop)).Within(2)
        );
        Assert.That(states.Min(state => state.SpeedMps), Is.Zero);
        Assert.That(Peaks(run).Mps3, Is.InRange(Jolts.RunningJerkMps3 / 2, Jolts.StoppingJerkMps3));
    }

    private static Kinematics[] States(SpeedProfile run) =>
        [.. Enumerable.Range(0, (int)(run.Seconds / StepSeconds)).Select(step => run.At(step * StepSeconds))];

    private static (double Mps2, double Mps3) Peaks(SpeedProfile run)
    {
        double[] accelerations = [.. States(run).Select(state => state.AccelerationMps2)];
        return (
            accelerations.Max(Math.Abs),
            accelerations.Zip(accelerations.Skip(1), (before, after) => Math.Abs(after - before) / StepSeconds).Max()
        );
    }
}
