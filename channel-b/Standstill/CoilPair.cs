using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Combines the low-speed bounds of the two coils. A vehicle without coils has a pair that is never usable.
/// </summary>
internal sealed class CoilPair(double sampleRateHz, EddySettings? eddy, double longestPitchMetres)
{
    private readonly CoilSpeedBound? front = eddy is null
        ? null
        : new(sampleRateHz, eddy.HighpassHz, longestPitchMetres);
    private readonly CoilSpeedBound? rear = eddy is null
        ? null
        : new(sampleRateHz, eddy.HighpassHz, longestPitchMetres);
    private readonly SleeperRhythm frontRhythm = new(longestPitchMetres);
    private readonly SleeperRhythm rearRhythm = new(longestPitchMetres);
    private Sensors usableSensors;

    /// <summary>Whether at least one coil is usable.</summary>
    public bool Usable { get; private set; }

    /// <summary>Whether at least one coil shows only noise.</summary>
    public bool Silent { get; private set; }

    public bool BothCutOff { get; private set; }

    /// <summary>The most that the absolute speed can be; null if neither coil bounds it.</summary>
    public double? MaxMps { get; private set; }

    /// <summary>The lower estimate of the usable coils; null if one of them has none.</summary>
    public double? LikelyMps { get; private set; }

    /// <summary>The speed at which fasteners emerge from the noise, while they have in one coil only.</summary>
    public double? EmergingMps => Silent && (front?.LikelyMps ?? rear?.LikelyMps) is not null ? front?.SilentMps : null;

    /// <summary>
    /// The highest bound that still goes with a standstill: twice that of silence, an empirical margin for coils that
    /// pick up a little more than noise.
    /// </summary>
    public double CrawlMps => 2 * (front?.SilentMps ?? 0);

    /// <summary>Whether every usable coil rules a trajectory out. One alone may be disturbed.</summary>
    public bool RuleOut(Trajectory trajectory) =>
        Usable
        && (!usableSensors.HasFlag(Sensors.FrontCoil) || frontRhythm.RulesOut(trajectory))
        && (!usableSensors.HasFlag(Sensors.RearCoil) || rearRhythm.RulesOut(trajectory));

    public void Step(CycleSamples samples, bool atStop)
    {
        if (front is null || rear is null)
        {
            return;
        }

        bool frontUsable = samples.Usable.HasFlag(Sensors.FrontCoil);
        bool rearUsable = samples.Usable.HasFlag(Sensors.RearCoil);
        front.Step(samples[SensorRow.FrontCoil], frontUsable);
        rear.Step(samples[SensorRow.RearCoil], rearUsable);
        frontRhythm.Append(samples[SensorRow.FrontCoil], frontUsable);
        rearRhythm.Append(samples[SensorRow.RearCoil], rearUsable);
        usableSensors = samples.Usable;
        Usable = frontUsable || rearUsable;
        Silent = front.Silent || rear.Silent;
        BothCutOff = front.CutOff && rear.CutOff;
        MaxMps = CombineBounds(front.MaxMps, rear.MaxMps, atStop);
        LikelyMps =
            frontUsable && rearUsable ? Lower(front.LikelyMps, rear.LikelyMps) : front.LikelyMps ?? rear.LikelyMps;
    }

    private static double? CombineBounds(double? front, double? rear, bool atStop)
    {
        if (front is not double frontMps || rear is not double rearMps)
        {
            // One coil may have no bound because it is disturbed, as under a track circuit.
            return front ?? rear;
        }

        // In motion the higher bound is the safe one. At a stop the field has a say, and one quiet coil confirms it.
        return atStop ? Math.Min(frontMps, rearMps) : Math.Max(frontMps, rearMps);
    }

    private static double? Lower(double? front, double? rear) =>
        front is double frontMps && rear is double rearMps ? Math.Min(frontMps, rearMps) : null;
}
