using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>
/// The gradient along the line: even stretches joined by vertical curves. Each curve keeps to the configured limits at
/// the highest speed that the run has there, and one in three is as tight as they allow.
/// </summary>
internal sealed class Gradients
{
    private const double CellMetres = 5;

    /// <summary>Even at 520 km/h the vehicle moves less than a cell in this time.</summary>
    private const double LookSeconds = 0.02;

    private readonly double fromMetres;
    private readonly double[] gradients;

    public Gradients(Scenario scenario, double fromMetres, double toMetres)
    {
        this.fromMetres = fromMetres;
        gradients = new double[(int)((toMetres - fromMetres) / CellMetres) + 2];
        double[] topSpeeds = TopSpeeds(scenario);
        var dice = Dice.For(scenario.Seed, "gradients");
        double steepest = scenario.Inertial.SteepestGradient;
        double target = gradients[0] = dice.Between(-steepest, steepest);
        double tightness = 1;
        double evenMetres = dice.Between(0, 100);
        for (int cell = 0; cell + 1 < gradients.Length; cell++)
        {
            if (evenMetres <= 0)
            {
                target = dice.Between(-steepest, steepest);
                tightness = dice.Chance(1 / 3.0) ? 1 : dice.Between(0.1, 1);
                evenMetres = dice.Between(3, 30) * Math.Max(5, topSpeeds[cell]);
            }

            double most = tightness * CellMetres / TightestRadiusMetres(scenario.Configuration.Track, topSpeeds[cell]);
            double change = target - gradients[cell];
            gradients[cell + 1] = gradients[cell] + Math.Clamp(change, -most, most);
            evenMetres -= Math.Abs(change) <= most ? CellMetres : 0;
        }
    }

    /// <summary>The sine of the track's angle at a place, positive where it rises towards the front.</summary>
    public double At(double metres)
    {
        double place = (metres - fromMetres) / CellMetres;
        int cell = Math.Clamp((int)place, 0, gradients.Length - 2);
        return double.Lerp(gradients[cell], gradients[cell + 1], place - cell);
    }

    /// <summary>A curve of radius r gives a vertical acceleration of v² / r.</summary>
    private static double TightestRadiusMetres(TrackLimits track, double speedMps) =>
        Math.Max(track.MinVerticalRadiusMetres, speedMps * speedMps / track.MaxVerticalAccelerationMps2);

    /// <summary>For each cell, the highest speed that the run has in it or beside it.</summary>
    private double[] TopSpeeds(Scenario scenario)
    {
        double[] speeds = new double[gradients.Length];
        double end = scenario.TrueSeconds(scenario.Profile.Seconds) + 1;
        int piece = 0;
        for (double seconds = -SimulatedRecording.RunUpSeconds; seconds < end; seconds += LookSeconds)
        {
            Kinematics state = scenario.Profile.At(seconds, ref piece);
            int cell = (int)((state.Metres - fromMetres) / CellMetres);
            for (int near = Math.Max(0, cell - 1); near <= Math.Min(cell + 1, speeds.Length - 1); near++)
            {
                speeds[near] = Math.Max(speeds[near], Math.Abs(state.SpeedMps));
            }
        }

        return speeds;
    }
}
