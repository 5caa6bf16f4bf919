using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// The speeds that must be covered for a channel that the other cannot check. One fault may have hit its pair or its
/// accelerometer, but not both. So whichever of the two is in doubt, the other still limits the result.
/// </summary>
internal static class LoneChannel
{
    /// <summary>Its bounds, and the true ones if its accelerometer is faulty.</summary>
    public static Interval DespiteAccelerometer(ChannelReading lone, ChannelReading other)
    {
        Interval own = lone.Speed.BoundsMps;
        if (!lone.IsCarried() || !other.HasWorkingAccelerometer())
        {
            return lone.WidestBoundsMps();
        }

        // The other accelerometer is then sound, and gives the same bounds but for the discrepancy.
        double shiftMps = lone.Inertial.DiscrepancyMps;
        var byOther = new Interval(own.Min + shiftMps, own.Max + shiftMps);
        return own.Hull(byOther.Within(lone.WidestBoundsMps()));
    }

    /// <summary>Its bounds, and the true ones if the scale of its pair has drifted by up to a share.</summary>
    public static Interval DespiteDrift(ChannelReading lone, double share)
    {
        Interval own = lone.Speed.BoundsMps;

        // A drift acts on the speed that the pair measured, which was higher than the present one under braking.
        Interval drifted = own.Inflated(share).Widened(share * Math.Abs(lone.Inertial.GainedMps));
        return lone.Inertial.FromStandstillMps is { } limit ? drifted.Within(limit.Hull(own)) : drifted;
    }
}
