using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>What lies between a past moment and the present.</summary>
/// <param name="GainMps">The speed that the accelerometer has added up, with its offset.</param>
/// <param name="OtherGainMps">The same of channel A's accelerometer.</param>
/// <param name="GradientMps">The most that the changing gradient and the drift can have put into either.</param>
internal readonly record struct Elapsed(double GainMps, double OtherGainMps, double GradientMps);

/// <summary>The last half minute of channel B's accelerometer, summed from the present backwards.</summary>
internal sealed class InertialRecord(InertialSettings settings, TrackLimits track)
{
    private const double Cycle = CycleSamples.CycleSeconds;
    private const double GravityMps2 = 9.81;

    /// <summary>Enough for a stop that teaches the offset well, and a slow start after it.</summary>
    private const int KeptCycles = 640;

    /// <summary>Newest first.</summary>
    private readonly Entry[] entries = new Entry[KeptCycles];

    /// <summary>At each index, the sums over so many of the newest cycles.</summary>
    private readonly Elapsed[] sums = new Elapsed[KeptCycles + 1];
    private int count;

    /// <summary>How far the record reaches back.</summary>
    public double Seconds => count * Cycle;

    public void Clear() => count = 0;

    /// <param name="meanMps2">The mean reading of the cycle.</param>
    /// <param name="gainOnOtherMps">By how much its integral exceeds that of channel A's accelerometer.</param>
    /// <param name="speedMps">The speeds that the vehicle can have had.</param>
    public void Add(double meanMps2, double gainOnOtherMps, Interval speedMps)
    {
        Array.Copy(entries, 0, entries, 1, KeptCycles - 1);
        entries[0] = new Entry(meanMps2 * Cycle, (meanMps2 * Cycle) - gainOnOtherMps, GradientJerkMps3(speedMps));
        count = Math.Min(count + 1, KeptCycles);
        Sum();
    }

    /// <summary>
    /// Takes note that the vehicle was no faster than this between two ages, and so met less change of gradient than
    /// its bounds of the time allowed. It counts from the next cycle on.
    /// </summary>
    public void LimitSpeed(double fromAgeSeconds, double toAgeSeconds, double absSpeedMps)
    {
        double jerkMps3 = GradientJerkMps3(new Interval(0, absSpeedMps));
        int end = Math.Min(count, (int)Math.Round(toAgeSeconds / Cycle));
        for (int i = Math.Max(0, (int)Math.Round(fromAgeSeconds / Cycle)); i < end; i++)
        {
            entries[i] = entries[i] with { GradientJerkMps3 = Math.Min(entries[i].GradientJerkMps3, jerkMps3) };
        }
    }

    /// <summary>The sums since a moment within the record.</summary>
    public Elapsed Over(double ageSeconds)
    {
        double cycles = Math.Clamp(ageSeconds / Cycle, 0, count);
        int whole = Math.Min((int)cycles, KeptCycles - 1);
        double share = cycles - whole;
        return new Elapsed(
            double.Lerp(sums[whole].GainMps, sums[whole + 1].GainMps, share),
            double.Lerp(sums[whole].OtherGainMps, sums[whole + 1].OtherGainMps, share),
            double.Lerp(sums[whole].GradientMps, sums[whole + 1].GradientMps, share)
        );
    }

    /// <summary>The gradient's term is the second integral of its worst jerk, from the present backwards.</summary>
    private void Sum()
    {
        double offsetChangeMps2 = 0;
        for (int i = 0; i < count; i++)
        {
            double changeMps2 = (entries[i].GradientJerkMps3 + settings.MaxDriftMps3) * Cycle;
            sums[i + 1] = new Elapsed(
                sums[i].GainMps + entries[i].GainMps,
                sums[i].OtherGainMps + entries[i].OtherGainMps,
                sums[i].GradientMps + ((offsetChangeMps2 + (changeMps2 / 2)) * Cycle)
            );
            offsetChangeMps2 += changeMps2;
        }
    }

    /// <summary>
    /// The radius limits the pitching of a slow vehicle, and the vertical acceleration of a fast one.
    /// </summary>
    private double GradientJerkMps3(Interval speedMps)
    {
        double byRadius = speedMps.Magnitude / track.MinVerticalRadiusMetres;
        double byBoth = Math.Sqrt(track.MaxVerticalAccelerationMps2 / track.MinVerticalRadiusMetres);
        double radiansPerSecond = Math.Min(byRadius, byBoth);
        if (!speedMps.Contains(0))
        {
            double slowestMps = Math.Min(Math.Abs(speedMps.Min), Math.Abs(speedMps.Max));
            radiansPerSecond = Math.Min(radiansPerSecond, track.MaxVerticalAccelerationMps2 / slowestMps);
        }

        return GravityMps2 * radiansPerSecond;
    }

    private readonly record struct Entry(double GainMps, double OtherGainMps, double GradientJerkMps3);
}
