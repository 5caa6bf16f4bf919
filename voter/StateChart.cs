using Odometry.Contracts;
using Stateless;
using Stateless.Graph;

namespace Odometry.Voter;

/// <summary>Every cycle is exactly one of these.</summary>
internal enum Trigger
{
    /// <summary>Neither channel measures.</summary>
    NoMeasurement,

    /// <summary>There is a measurement, but no second one from other sensors agrees with it.</summary>
    OneChannel,

    /// <summary>Both channels agree, on different sensors.</summary>
    Agreement,

    /// <summary>A fault that asks for the safe state, a lasting disagreement, or a time limit.</summary>
    Failure,

    /// <summary>A maintenance reset at a proven standstill.</summary>
    Reset,
}

/// <summary>The five states and their transitions.</summary>
internal sealed class StateChart
{
    private readonly StateMachine<UnitState, Trigger> machine = new(UnitState.Startup);
    private Trigger? last;

    public StateChart()
    {
        machine
            .Configure(UnitState.Startup)
            .Permit(Trigger.Agreement, UnitState.Nominal)
            .Permit(Trigger.OneChannel, UnitState.Degraded)
            .Permit(Trigger.Failure, UnitState.Safe)
            .Ignore(Trigger.NoMeasurement)
            .Ignore(Trigger.Reset);
        machine
            .Configure(UnitState.Nominal)
            .Permit(Trigger.OneChannel, UnitState.Degraded)
            .Permit(Trigger.NoMeasurement, UnitState.Bridging)
            .Permit(Trigger.Failure, UnitState.Safe)
            .Ignore(Trigger.Agreement)
            .Ignore(Trigger.Reset);
        machine
            .Configure(UnitState.Degraded)
            .Permit(Trigger.Agreement, UnitState.Nominal)
            .Permit(Trigger.NoMeasurement, UnitState.Bridging)
            .Permit(Trigger.Failure, UnitState.Safe)
            .Ignore(Trigger.OneChannel)
            .Ignore(Trigger.Reset);
        machine
            .Configure(UnitState.Bridging)
            .Permit(Trigger.Agreement, UnitState.Nominal)
            .Permit(Trigger.OneChannel, UnitState.Degraded)
            .Permit(Trigger.Failure, UnitState.Safe)
            .Ignore(Trigger.NoMeasurement)
            .Ignore(Trigger.Reset);
        machine
            .Configure(UnitState.Safe)
            .Permit(Trigger.Reset, UnitState.Startup)
            .Ignore(Trigger.Agreement)
            .Ignore(Trigger.OneChannel)
            .Ignore(Trigger.NoMeasurement)
            .Ignore(Trigger.Failure);
    }

    public UnitState State => machine.State;

    /// <summary>A trigger that repeats changes nothing, and firing allocates, so only a change is fired.</summary>
    public void Apply(Trigger trigger)
    {
        if (trigger != last)
        {
            machine.Fire(trigger);
        }

        last = trigger;
    }

    /// <summary>The diagram in Mermaid notation.</summary>
    public string Diagram() => MermaidGraph.Format(machine.GetInfo());
}
