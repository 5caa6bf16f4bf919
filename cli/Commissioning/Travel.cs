using Odometry.Contracts;

namespace Odometry.Cli.Commissioning;

/// <summary>How far one channel has seen the vehicle go.</summary>
internal sealed class Travel
{
    /// <summary>
    /// A channel that has guessed more than a twentieth of the run cannot be held against its length.
    /// </summary>
    private const double LeastMeasuredShare = 0.95;

    private double travelledMetres;

    public double SignedMetres { get; private set; }

    /// <summary>The distance over which it has measured, whichever way.</summary>
    public double MeasuredMetres { get; private set; }

    /// <summary>The part of that with the rear leading.</summary>
    public double BackwardMetres { get; private set; }

    /// <summary>The integral of its squared speed over time, which is what a delay adds to a distance.</summary>
    public double SquaredSpeedIntegral { get; private set; }

    public bool MeasuredEnough =>
        MeasuredMetres >= Math.Max(SpeedRatio.LeastMetres, LeastMeasuredShare * travelledMetres);

    public void Add(ChannelReading reading)
    {
        double step = Math.Abs(reading.Distance.EstimateMetres - SignedMetres);
        SignedMetres = reading.Distance.EstimateMetres;
        travelledMetres += step;
        if (SpeedRatio.Measured(reading) is double mps)
        {
            MeasuredMetres += step;
            BackwardMetres += mps < 0 ? step : 0;
            SquaredSpeedIntegral += mps * mps * CycleSamples.CycleSeconds;
        }
    }
}
