namespace Odometry.Simulator;

/// <summary>A tram in town: short hops at up to 50 km/h, brisk starts, ripple, and stops with the brake on.</summary>
internal static class TramService
{
    public const double StopEveryMetres = 400;

    /// <summary>A run over so many hops from stop to stop.</summary>
    public static SpeedProfile Run(Dice dice, int hops)
    {
        SpeedProfile run = SpeedProfile.From(0).Hold(5);
        for (int hop = 1; hop <= hops; hop++)
        {
            double topMps = dice.Between(9, 14);
            run = run.To(topMps, dice.Between(0.9, 1.4), dice.Between(0.8, 3));

            double brakingMps2 = dice.Between(0.9, 1.4);
            double jerkMps3 = dice.Between(0.8, 3);
            double brakingMetres = topMps * ((topMps / brakingMps2) + (brakingMps2 / jerkMps3)) / 2;
            run = run.Hold(((hop * StopEveryMetres) - run.End.Metres - brakingMetres) / topMps)
                .StopAbruptly(dice, brakingMps2, jerkMps3)
                .Hold(dice.Between(8, 25));
        }

        return run.WithRipple(dice, Jolts.TramRippleMps2);
    }
}
