namespace Odometry.ChannelA;

/// <summary>The top of a correlation peak between whole lags.</summary>
/// <param name="Offset">Its distance from the middle one of three lags, in cells.</param>
/// <param name="Height">The correlation there.</param>
internal readonly record struct Summit(double Offset, double Height)
{
    /// <summary>
    /// Lays a cosine through three neighbouring values, which fits a narrow-band peak better than a parabola does.
    /// Null if the middle value is no peak.
    /// </summary>
    public static Summit? Through(ReadOnlySpan<float> three)
    {
        bool middleIsPeak = three[1] > 0 && three[1] >= three[0] && three[1] >= three[2];
        double cosine = (three[0] + three[2]) / (2 * three[1]);
        if (!middleIsPeak || Math.Abs(cosine) >= 1)
        {
            return null;
        }

        double omega = Math.Acos(cosine);
        double phase = Math.Atan((three[2] - three[0]) / (2 * three[1] * Math.Sin(omega)));
        return new Summit(phase / omega, three[1] / Math.Cos(phase));
    }
}
