using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// The three times that the states depend on: how long the self-test lasts, how long the unit may run on prediction
/// alone, and how long it may move with a channel or a sensor missing.
/// </summary>
internal sealed class TimeLimits(VoterLimits limits)
{
    /// <summary>After 2.5 s the monitors have seen enough to object to a copied sensor or a wrong clock.</summary>
    public const int SelfTestCycles = 50;

    private long startupCycles;
    private long bridgedCycles;
    private long degradedCycles;

    public bool SelfTestOver => startupCycles >= SelfTestCycles;

    public bool Exceeded =>
        bridgedCycles > limits.BridgingSeconds * CycleSamples.CyclesPerSecond
        || degradedCycles > limits.DegradedSeconds * CycleSamples.CyclesPerSecond;

    /// <summary>Counts one cycle.</summary>
    /// <param name="state">The state at the beginning of the cycle.</param>
    /// <param name="measured">A selected channel has bounded the speed from its signals.</param>
    /// <param name="healthy">Both channels contribute and agree, and no fault degrades the unit.</param>
    /// <param name="standstill">The vehicle is proven to stand.</param>
    /// <param name="usable">The sensors that no monitor objects to.</param>
    public void Count(UnitState state, bool measured, bool healthy, bool standstill, Sensors usable)
    {
        bool starting = state == UnitState.Startup;
        if (starting)
        {
            startupCycles++;
        }

        // Before the first lock there is nothing to bridge, and the unit waits for as long as it has a sensor.
        bool awaitsFirstLock = starting && usable != Sensors.None;
        bridgedCycles = measured || awaitsFirstLock ? 0 : bridgedCycles + 1;

        // The degraded time is time in motion. A stop does not clear it, since only motion shows both pairs at work.
        if (!starting && !standstill)
        {
            degradedCycles = measured && healthy ? 0 : degradedCycles + 1;
        }
    }
}
