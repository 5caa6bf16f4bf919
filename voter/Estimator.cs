using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>The best guess of speed, acceleration and way. It carries no safety claim.</summary>
internal sealed class Estimator
{
    /// <summary>Channel B is the steadier and channel A the truer to scale, so B is scaled to A over about this distance.</summary>
    public const double ScaleMetres = 300;

    /// <summary>A start is caught up with only if channel B locks this soon after it: it keeps no longer a record.</summary>
    public const int StartCycles = 200;

    private double scale = 1,
        scaledMetres,
        lastA,
        lastB,
        leadMetres;
    private int cyclesSinceRest = StartCycles;

    public double SpeedMps { get; private set; }

    public double AccelerationMps2 { get; private set; }

    public double StepMetres { get; private set; }

    public void Update(ChannelReading a, ChannelReading b, Interval boundsMps)
    {
        (double stepA, double stepB) = (a.Distance.EstimateMetres - lastA, b.Distance.EstimateMetres - lastB);
        (lastA, lastB) = (a.Distance.EstimateMetres, b.Distance.EstimateMetres);
        bool hasA = a.Status == ChannelStatus.Measuring,
            hasB = b.Status == ChannelStatus.Measuring && b.RestsOn == Sensors.Magnetometers;
        if (hasA && hasB && a.Speed.BoundsMps.Overlaps(b.Speed.BoundsMps))
        {
            Learn(a.Speed.EstimateMps, b.Speed.EstimateMps);
        }

        double share = ShareOfA(a, b, hasA, hasB);
        bool alive = a.Status != ChannelStatus.Failed || b.Status != ChannelStatus.Failed;
        SpeedMps = boundsMps.Clamp(
            alive ? (share * a.Speed.EstimateMps) + ((1 - share) * scale * b.Speed.EstimateMps) : SpeedMps
        );
        AccelerationMps2 = (share * a.AccelerationMps2) + ((1 - share) * b.AccelerationMps2);

        // Near a stop channel B's counter is the better one, since it goes back over the metres before its first match.
        bool byB = share == 0 && !hasA && (hasB || b.Status is ChannelStatus.Slow or ChannelStatus.Standstill);
        StepMetres =
            byB ? scale * stepB
            : hasA && hasB && cyclesSinceRest >= StartCycles ? stepA
            : SpeedMps * CycleSamples.CycleSeconds;
        CatchUp(b.Status == ChannelStatus.Standstill, hasB, stepB);
    }

    private static double ShareOfA(ChannelReading a, ChannelReading b, bool hasA, bool hasB)
    {
        if (b.Status == ChannelStatus.Failed || (hasA && !hasB))
        {
            return 1;
        }

        if (!hasA)
        {
            // With no lock in either, a first match knows more than none, and a narrow prediction more than a wide one.
            bool guessOfA =
                !hasB
                && (
                    a.Quality > 0
                    || (b.Status != ChannelStatus.Slow && a.Speed.BoundsMps.Width < b.Speed.BoundsMps.Width)
                );
            return a.Status != ChannelStatus.Failed && guessOfA ? 1 : 0;
        }

        // The width of an interval stands in for the error of its estimate.
        double widthA = a.Speed.BoundsMps.Width,
            widthB = b.Speed.BoundsMps.Width;
        return widthB * widthB / ((widthA * widthA) + (widthB * widthB) + double.Epsilon);
    }

    private void Learn(double speedA, double speedB)
    {
        double metres = Math.Abs(speedB) * CycleSamples.CycleSeconds;
        if (speedA * speedB > 0 && Math.Abs(speedB) > 3)
        {
            // The first metres weigh against a prior of one that is worth a tenth of the full distance.
            scaledMetres = Math.Min(scaledMetres + metres, ScaleMetres);
            scale += ((speedA / speedB) - scale) * metres / (scaledMetres + (ScaleMetres / 10));
        }
    }

    private void CatchUp(bool atRest, bool hasB, double stepB)
    {
        leadMetres = atRest ? 0 : leadMetres + StepMetres - stepB;
        cyclesSinceRest = atRest ? 0 : Math.Min(cyclesSinceRest + 1, StartCycles);
        if (hasB && cyclesSinceRest < StartCycles)
        {
            (StepMetres, cyclesSinceRest) = (StepMetres - leadMetres, StartCycles);
        }
    }
}
