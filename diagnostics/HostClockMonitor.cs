using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// Checks the sample clock against the host's. <see cref="LagRamp"/> suspects a wrong rate early, and
/// <see cref="LagTrend"/> proves it.
/// </summary>
internal sealed class HostClockMonitor
{
    private readonly LagRamp ramp = new();

    /// <summary>
    /// The short spans find 3 % within 2.5 s, and the long ones 0.6 % within 40 s. No backlog lasts for the half minute
    /// that the longest cover.
    /// </summary>
    private readonly LagTrend[] trends =
    [
        new(spanCycles: 10, allowsBacklog: true),
        new(spanCycles: 40, allowsBacklog: true),
        new(spanCycles: 160, allowsBacklog: false),
    ];

    private SampleRate rate = SampleRate.Trusted;

    private enum SampleRate
    {
        /// <summary>Nothing is proven. A suspicion widens the bounds, and raises no fault.</summary>
        Trusted,

        /// <summary>A trend has proven the rate wrong. There is no way back.</summary>
        Wrong,
    }

    /// <summary>The largest share by which the clock has been proven off. It is held.</summary>
    public double Error { get; private set; }

    /// <summary>
    /// The share by which it seems to have just gone off. It widens the bounds while the proof is awaited.
    /// </summary>
    public double Suspected { get; private set; }

    /// <summary>Takes in the host's time less the samples' time, once a cycle.</summary>
    public Faults Step(double lagSeconds)
    {
        Suspected = ramp.Step(lagSeconds);
        foreach (LagTrend trend in trends)
        {
            if (trend.Step(lagSeconds) is double error)
            {
                rate = SampleRate.Wrong;
                Error = Math.Max(Error, error);
            }
        }

        return rate == SampleRate.Wrong ? Faults.SampleClock : Faults.None;
    }
}
