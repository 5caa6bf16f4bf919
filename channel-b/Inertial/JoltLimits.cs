using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>
/// Keeps the channel's limits at or above what its accelerometer has shown in the last seconds. Without this, the
/// methods would refuse a track brake or a shunting impact as a motion that the vehicle cannot make.
/// </summary>
internal sealed class JoltLimits(PresentLimits limits)
{
    /// <summary>Peaks are kept by the second. Three whole ones outlast a fit at a crawl.</summary>
    private const int KeptSeconds = 4;

    /// <summary>The jerk is taken over every time of up to this many cycles, the build-up of a track brake.</summary>
    private const int JerkCycles = 7;

    /// <summary>
    /// A change of this size is the vibration of the floor, which the sensors at the rail do not share.
    /// </summary>
    private const double VibrationMps2 = 0.3;

    /// <summary>For the scale's tolerance, an offset that is not yet learnt, and peaks within a cycle.</summary>
    private const double SafetyFactor = 1.2;

    private readonly double[] recentMps2 = new double[JerkCycles];
    private readonly double[] peakAccelerations = new double[KeptSeconds];
    private readonly double[] peakJerks = new double[KeptSeconds];
    private int recentCount;

    /// <param name="sequence">The number of the cycle.</param>
    /// <param name="readingMps2">Its mean reading; null if the accelerometer shows nothing.</param>
    /// <param name="offsetMps2">The reading at a steady speed.</param>
    public void Observe(long sequence, double? readingMps2, double offsetMps2)
    {
        long second = sequence / CycleSamples.CyclesPerSecond % KeptSeconds;
        if (sequence % CycleSamples.CyclesPerSecond == 0)
        {
            peakAccelerations[second] = 0;
            peakJerks[second] = 0;
        }

        if (readingMps2 is double reading)
        {
            peakAccelerations[second] = Math.Max(peakAccelerations[second], Math.Abs(reading - offsetMps2));
            for (int i = 0; i < recentCount; i++)
            {
                double beyondVibration = Math.Abs(reading - recentMps2[i]) - VibrationMps2;
                peakJerks[second] = Math.Max(
                    peakJerks[second],
                    beyondVibration / ((i + 1) * CycleSamples.CycleSeconds)
                );
            }

            Array.Copy(recentMps2, 0, recentMps2, 1, JerkCycles - 1);
            recentMps2[0] = reading;
        }

        recentCount = readingMps2 is null ? 0 : Math.Min(recentCount + 1, JerkCycles);
        limits.Allow(SafetyFactor * peakAccelerations.Max(), SafetyFactor * peakJerks.Max());
    }
}
