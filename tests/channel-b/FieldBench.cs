using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Standstill;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>
/// Two magnetometers at 1 kHz in unit noise, and their log. The noise of a logged value is about 0.1.
/// </summary>
internal sealed class FieldBench
{
    private readonly Dice dice = new(11);

    public FieldBench(double tractionHz = 50)
    {
        Settings = new MagneticSettings { TractionHz = tractionHz };
        (Front, Rear) = (new Magnetometer(1000, Settings), new Magnetometer(1000, Settings));
        Log = new FieldHistory(Front, Rear);
    }

    public MagneticSettings Settings { get; }

    public Magnetometer Front { get; }

    public Magnetometer Rear { get; }

    public FieldHistory Log { get; }

    public CycleSamples Cycle { get; } = new(1000) { Usable = Sensors.All };

    /// <summary>What the front and the rear sensor see at a time.</summary>
    public Func<double, (double Front, double Rear)> Field { get; set; } = _ => (300, 500);

    /// <summary>What both coils see at a time.</summary>
    public Func<double, double> Coils { get; set; } = _ => 0;

    /// <summary>A field of a few waves, as that of a train at so many metres.</summary>
    public static double Waves(double metres) =>
        Math.Sin(0.5 * metres) + (0.7 * Math.Sin((0.23 * metres) + 1)) + (0.5 * Math.Sin((0.81 * metres) + 2));

    public FieldBench Play(int cycles, Action? each = null)
    {
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            Cycle.Advance();
            for (int i = 0; i < Cycle.Count; i++)
            {
                double seconds = Cycle.EndSeconds + ((i - Cycle.Count) / 1000.0),
                    coil = Coils(seconds);
                (double front, double rear) = Field(seconds);
                (Cycle[0][i], Cycle[1][i], Cycle[2][i], Cycle[3][i]) = (
                    Noisy(coil),
                    Noisy(coil),
                    Noisy(front),
                    Noisy(rear)
                );
            }

            Front.Append(Cycle[2], Cycle.Usable.HasFlag(Sensors.FrontMagnetometer));
            Rear.Append(Cycle[3], Cycle.Usable.HasFlag(Sensors.RearMagnetometer));
            Log.Add();
            each?.Invoke();
        }

        return this;
    }

    /// <summary>Lets a train at 20 m/s pass from now on, swelling over its first second.</summary>
    public void StartTrain(double amplitude)
    {
        double start = Cycle.EndSeconds;
        double Train(double seconds) => amplitude * Math.Clamp(seconds - start, 0, 1) * Waves(20 * seconds);
        Field = seconds => (300 + Train(seconds), 500 + (1.1 * Train(seconds - 0.025)));
    }

    private float Noisy(double value) => (float)(value + dice.Gauss());
}
