using Odometry.Localisation.Turnouts;
using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>
/// The magnetic field along the track (Enotrac 3): a random signature with a weak sleeper ripple, whose strength varies
/// from place to place.
/// </summary>
internal static class FieldModel
{
    private const double EarthField = 0.055;

    /// <summary>What is left of the signature in a stretch without magnetism.</summary>
    private const double Remnant = 0.002;

    /// <summary>The RMS of the loudest bridge. An installation's range is chosen so that it does not clip.</summary>
    private const double LoudestBridge = 0.18;

    /// <summary>Sources at a depth fade as e^(-2 pi depth waves); the rest gives the long waves their weight.</summary>
    public static double Signature(double waves) => Math.Exp(-0.85 * waves) / Math.Sqrt(waves + 0.08);

    public static (SpatialSignal Front, SpatialSignal Rear) Build(
        Scenario scenario,
        IEnumerable<RailPart> parts,
        double fromMetres,
        double toMetres
    )
    {
        SensorModel model = scenario.Sensors;
        SpatialSignal front = new(fromMetres, toMetres);
        SpatialSignal rear = new(fromMetres, toMetres);
        foreach (RailPart part in parts)
        {
            for (int i = front.IndexAt(part.Metres - 0.7); i < front.IndexAt(part.Metres + 0.7); i++)
            {
                double widths = (front.MetresAt(i) - part.Metres) / 0.15;
                front.Values[i] += (float)(0.12 * part.Strength * Math.Exp(-widths * widths / 2));
            }
        }

        // A tilted sensor picks up some of the field along the rail, which is the vertical field turned by a quarter
        // wave.
        int length = front.Values.Length;
        var signature = new SpatialNoise(length, Signature);
        double[] upright = signature.Draw(Dice.For(scenario.Seed, "field"));
        double[] tilted = signature.Draw(Dice.For(scenario.Seed, "field"), model.TiltDegrees * Math.PI / 180);
        var dice = Dice.For(scenario.Seed, "field strength");
        double[] own = signature.Draw(dice);
        double from = dice.Gauss();
        double to = dice.Gauss();
        Stretch[] bare = [.. scenario.NoMagnetism];
        var structures = new Structures(scenario);
        int every = (int)(40 / SpatialSignal.StepMetres);
        for (int i = 0; i < length; i++)
        {
            (from, to) = i % every == 0 ? (to, dice.Gauss()) : (from, to);
            double strength = Math.Exp(0.6 * double.Lerp(from, to, SpatialSignal.Ramp((double)(i % every) / every)));
            double present = model.FieldLevel * (Remnant + SpatialSignal.Outside(bare, front.MetresAt(i)));
            present *= Math.Min(structures.Gain(front.MetresAt(i)), Math.Max(1, LoudestBridge / (present * strength)));
            double steel = front.Values[i];
            front.Values[i] = (float)(EarthField + (present * (steel + (strength * upright[i]))));
            rear.Values[i] = (float)(
                model.RearGain.Field
                * (
                    EarthField
                    + (
                        present
                        * (steel + (strength * (tilted[i] + (Math.Sqrt(2) * model.FieldDecorrelation * own[i]))))
                    )
                )
            );
        }

        return (front, rear);
    }
}
