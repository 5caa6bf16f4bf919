namespace Odometry.Simulator.Conditions;

/// <summary>The fields of what turns beside the magnetometers: a magnetised wheel and a traction motor.</summary>
internal sealed class RunningGear
{
    /// <summary>Higher harmonics of a wheel's field die out within centimetres of its rim.</summary>
    private const int WheelHarmonics = 6;

    private readonly (MagnetisedWheel Model, Wave Wave)? wheel;
    private readonly (TractionMotor Model, Wave Wave)? motor;
    private readonly double sampleSeconds;
    private double slipTurns;

    public RunningGear(Scenario scenario)
    {
        var dice = Dice.For(scenario.Seed, "running gear");
        sampleSeconds = 1.0 / scenario.SampleRateHz;
        slipTurns = dice.Between(0, 1);
        motor = scenario.Motor is { } drive ? (drive, new Wave([(drive.Level, 0)])) : null;
        if (scenario.Wheel is { } rim)
        {
            (double, double)[] harmonics =
            [
                .. Enumerable
                    .Range(0, WheelHarmonics)
                    .Select(above => (rim.Level * Math.Pow(rim.HarmonicRatio, above), dice.Between(0, 1))),
            ];
            wheel = (rim, new Wave(harmonics));
        }
    }

    /// <summary>The fields at both magnetometers at the next sample.</summary>
    /// <param name="state">The vehicle's motion.</param>
    /// <param name="effortMps2">The size of the acceleration that the motor's current stands for.</param>
    public (double Front, double Rear) Next(Kinematics state, double effortMps2)
    {
        double front = 0;
        double rear = 0;
        if (wheel is var (rim, rimWave))
        {
            front = rimWave.At(state.Metres / (Math.PI * rim.DiameterMetres));
            rear = rim.RearCoupling * front;
        }

        if (motor is var (drive, driveWave))
        {
            slipTurns += Math.CopySign(effortMps2, state.AccelerationMps2) * drive.SlipHz * sampleSeconds;
            double turns = (state.Metres * drive.WavesPerMetre) + slipTurns;
            front += effortMps2 * driveWave.At(turns);
            rear += effortMps2 * drive.RearCoupling * driveWave.At(turns + drive.RearPhaseTurns);
        }

        return (front, rear);
    }

    /// <summary>One turn of a sum of harmonics as a table, which is far cheaper than their sines.</summary>
    private sealed class Wave((double Amplitude, double PhaseTurns)[] harmonics)
    {
        /// <summary>Straight lines between so many points miss by far less than the ADC's step.</summary>
        private const int Points = 1024;

        private readonly double[] values =
        [
            .. Enumerable
                .Range(0, Points + 1)
                .Select(point =>
                    harmonics
                        .Select(
                            (harmonic, above) =>
                                harmonic.Amplitude
                                * Math.Sin(Math.Tau * (((above + 1.0) * point / Points) + harmonic.PhaseTurns))
                        )
                        .Sum()
                ),
        ];

        public double At(double turns)
        {
            double place = turns * Points;
            double whole = Math.Floor(place);
            int point = (int)((long)whole & (Points - 1));
            return values[point] + ((place - whole) * (values[point + 1] - values[point]));
        }
    }
}
