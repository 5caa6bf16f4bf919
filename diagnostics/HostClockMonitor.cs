using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// Holds the sample clock against the host's. Samples arrive late by a varying time but never early, so the least lag of a span shows
/// the clocks alone. A wrong rate moves it by the same amount span after span; a stall or a late start moves it once.
/// </summary>
internal sealed class HostClockMonitor
{
    /// <summary>A rate this far off uses up the spacing tolerance. Quartz clocks differ by a fiftieth of it.</summary>
    public const double Tolerance = 0.005;

    /// <summary>What blocks of up to 0.1 s and a busy host can leave in the least lag of a span.</summary>
    public const double JitterSeconds = 0.008;

    /// <summary>With the cycle's own 50 ms, this is the pause at which the watchdog trips.</summary>
    public const double LeapSeconds = 0.15;

    private readonly LagRamp ramp = new();
    private double lastLagSeconds = double.PositiveInfinity;

    /// <summary>The short spans find 3 % within 2.5 s, and the long ones 0.6 % within 40 s.</summary>
    private readonly Watch[] watches = [new(10, true), new(40, true), new(160, false)];

    /// <summary>The share by which the clock has been found off; 0 until then. It is held.</summary>
    public double Error { get; private set; }

    /// <summary>The share by which it seems to have just gone off. It widens the bounds while the proof is awaited.</summary>
    public double Suspected { get; private set; }

    /// <summary>Whether this cycle has come so much later than the last that samples may be missing between them.</summary>
    public bool Leapt { get; private set; }

    /// <summary>Takes in the host's time less the samples' time, once a cycle.</summary>
    public Faults Step(double lagSeconds)
    {
        (Leapt, lastLagSeconds) = (lagSeconds - lastLagSeconds > LeapSeconds, lagSeconds);
        Suspected = ramp.Step(lagSeconds);
        foreach (Watch watch in watches)
        {
            Error = Math.Max(Error, watch.Step(lagSeconds));
        }

        return Error > 0 ? Faults.SampleClock : Faults.None;
    }

    private sealed class Watch(int spanCycles, bool forgivesBacklog)
    {
        private const int Spans = 4;

        private readonly double[] least = new double[Spans];
        private long cycles;

        /// <summary>The error of the rate, where three changes in a row agree on one; else 0.</summary>
        public double Step(double lagSeconds)
        {
            if (cycles % spanCycles == 0)
            {
                Array.Copy(least, 1, least, 0, Spans - 1);
                least[^1] = lagSeconds;
            }

            least[^1] = Math.Min(least[^1], lagSeconds);
            if (++cycles % spanCycles != 0 || cycles < Spans * spanCycles)
            {
                return 0;
            }

            (double first, double second, double third) = (
                least[1] - least[0],
                least[2] - least[1],
                least[3] - least[2]
            );
            (double seconds, double mean) = (spanCycles * CycleSamples.CycleSeconds, (first + second + third) / 3);
            double scatter = Math.Max(first, Math.Max(second, third)) - Math.Min(first, Math.Min(second, third));

            // A backlog that the host works off makes the lag fall by nearly the span itself, which no clock does. Half a minute of that is no backlog.
            bool backlog = forgivesBacklog && mean <= -0.7 * seconds;
            double error = Math.Abs(mean) / seconds;
            return Math.Abs(mean) > (Tolerance * seconds) + JitterSeconds && scatter < Math.Abs(mean) && !backlog
                ? error / Math.Clamp(1 + (mean / seconds), 0.3, 1)
                : 0;
        }
    }
}
