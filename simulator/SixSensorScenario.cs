using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>
/// Draws the scenario of a seed for a unit with accelerometers. The vehicle jolts where the accelerometers and the ADC
/// are sound. Where one of those fails it keeps to its configured limits, since the unit then rests on them.
/// </summary>
internal static class SixSensorScenario
{
    /// <summary>The share of the faults that are in an accelerometer.</summary>
    private const double AccelerometerShare = 0.4;

    /// <summary>Trams and regional trains have track brakes, and use them below this speed.</summary>
    private const double TrackBrakeBelowMps = 45;

    /// <summary>No vehicle is shunted onto another at more than this.</summary>
    private const double ShuntingMps = 2;

    public static Scenario For(ulong seed)
    {
        var dice = Dice.For(seed, "six sensors");
        (FaultKind Kind, bool InAccelerometer)[] faults =
        [
            .. Enumerable.Range(0, RandomScenario.FaultCount(seed)).Select(_ => FaultToCome(dice)).Distinct(),
        ];
        bool jolting = faults.All(fault => !fault.InAccelerometer && !InjectedFault.AdcKinds.Contains(fault.Kind));
        SpeedProfile run = jolting ? JoltingRun(dice) : RandomScenario.Run(dice);
        return Fit(RandomScenario.Around(run, dice), dice) with
        {
            Faults =
            [
                .. faults.Select(fault =>
                    fault.InAccelerometer
                        ? AccelerometerFault(dice, fault.Kind, run)
                        : RandomScenario.Fault(dice, fault.Kind, run.Seconds)
                ),
            ],
        };
    }

    /// <summary>Adds two accelerometers, a body and a line, anywhere within what the configuration allows.</summary>
    public static Scenario Fit(Scenario scenario, Dice dice)
    {
        Scenario fitted = scenario.WithAccelerometers();
        double tolerance = fitted.Configuration.Inertial!.ScaleTolerancePercent / 100;
        double pitchShare = dice.Between(0, tolerance / 2);
        AccelerometerModel Accelerometer() =>
            new(
                OffsetMps2: dice.Between(-0.5, 0.5),
                Scale: dice.Between(1 - tolerance, (1 + tolerance) / (1 + pitchShare)),
                DriftShare: dice.Between(-1, 1),
                NoiseMps2: dice.Between(0.015, 0.04)
            );

        return fitted with
        {
            Configuration = fitted.Configuration with
            {
                Track = new TrackLimits
                {
                    MinVerticalRadiusMetres = dice.Pick(500, 500, 2000),
                    MaxVerticalAccelerationMps2 = dice.Pick(0.3, 0.6),
                },
            },
            Inertial = new InertialModel
            {
                A = Accelerometer(),
                B = Accelerometer(),
                SteepestGradient = dice.Pick(0.01, 0.025, 0.04, 0.07),
                PitchShare = pitchShare,
                SurgeShare = dice.Chance(0.2) ? dice.Between(0.5, 1) : dice.Between(0, 0.3),
                SlowShakeMps2 = InertialModel.RoughestSlowShakeMps2 * dice.Between(0.2, 1),
                VibrationMps2 = InertialModel.RoughestVibrationMps2 * dice.Between(0.2, 1),
            },
        };
    }

    /// <summary>A fault of either accelerometer: from power-up, at a standstill of the run, or at any time.</summary>
    public static InjectedFault AccelerometerFault(Dice dice, FaultKind kind, SpeedProfile run)
    {
        double size = kind switch
        {
            FaultKind.Saturated => dice.Between(60, 300),
            FaultKind.Noisy => dice.Between(10, 100),
            FaultKind.Offset => dice.Sign() * dice.InRatio(0.05, 5),
            FaultKind.OffsetRamp => dice.Sign() * dice.InRatio(0.003, 0.5),
            FaultKind.MisScaled => Math.Pow(1 + dice.InRatio(0.05, 1), dice.Sign()),
            _ => 0,
        };
        int sensor = dice.Pick(CycleSamples.RowOfAccelerometerA, CycleSamples.RowOfAccelerometerB);
        double[] times = [.. Enumerable.Range(0, 20).Select(_ => dice.Between(4, Math.Max(5, run.Seconds - 20)))];
        double onsetSeconds =
            dice.Chance(0.2) ? -1
            : dice.Chance(0.3) ? times.FirstOrDefault(time => run.At(time).SpeedMps == 0, times[0])
            : times[0];
        return new InjectedFault(kind, sensor, onsetSeconds, size);
    }

    private static (FaultKind Kind, bool InAccelerometer) FaultToCome(Dice dice) =>
        dice.Chance(AccelerometerShare)
            ? (dice.Pick(InjectedFault.AccelerometerKinds), true)
            : (dice.Pick(InjectedFault.FourSensorKinds), false);

    private static SpeedProfile JoltingRun(Dice dice) =>
        RandomScenario
            .Run(dice, (run, change) => Jolt(run, change, dice))
            .WithRipple(dice, dice.Chance(0.6) ? dice.Between(0.03, 0.25) : 0);

    /// <summary>Makes a change of speed, as often as not with a jolt that suits it.</summary>
    private static SpeedProfile Jolt(SpeedProfile run, SpeedChange change, Dice dice)
    {
        double nowMps = run.End.SpeedMps;
        if (change.Emergency && Math.Abs(nowMps) < TrackBrakeBelowMps && dice.Chance(0.5))
        {
            return run.TrackBrake(dice, change.SpeedMps);
        }

        if (nowMps == 0 && dice.Chance(0.15))
        {
            SpeedProfile struck = run.Impact(dice, dice.Sign() * dice.Between(0.4, ShuntingMps));
            return struck.StopAbruptly(dice, dice.Between(0.2, 1), dice.Between(0.5, 2));
        }

        if (nowMps != 0 && Math.Abs(nowMps) < ShuntingMps && dice.Chance(0.3))
        {
            return run.Impact(dice, dice.Pick(0, 0.5) * nowMps);
        }

        SpeedProfile taut = dice.Chance(0.15) ? run.Snatch(dice, change.SpeedMps) : run;
        return change.SpeedMps == 0 && dice.Chance(0.5)
            ? taut.StopAbruptly(dice, change.AccelerationMps2, change.JerkMps3)
            : taut.To(change.SpeedMps, change.AccelerationMps2, change.JerkMps3);
    }
}
