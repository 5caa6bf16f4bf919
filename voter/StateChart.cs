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

/// <summary>
/// The five states and their transitions. <see cref="Define"/> is their one definition. Firing a trigger on it
/// allocates, so the cycle reads a table of what each firing does.
/// </summary>
internal sealed class StateChart
{
    private static readonly UnitState[][] Table = Tabulate();

    /// <summary>By state and trigger. Taking it here builds it before the first cycle.</summary>
    private readonly UnitState[][] next = Table;

    public UnitState State { get; private set; } = UnitState.Startup;

    /// <summary>The diagram in Mermaid notation.</summary>
    public static string Diagram() => MermaidGraph.Format(Define(UnitState.Startup).GetInfo());

    public void Apply(Trigger trigger) => State = next[(int)State][(int)trigger];

    private static StateMachine<UnitState, Trigger> Define(UnitState initial)
    {
        var machine = new StateMachine<UnitState, Trigger>(initial);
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
        return machine;
    }

    /// <summary>Fires every trigger in every state. Both are numbered from zero without a gap.</summary>
    private static UnitState[][] Tabulate() =>
        Array.ConvertAll(Enum.GetValues<UnitState>(), state =>
            Array.ConvertAll(Enum.GetValues<Trigger>(), trigger => StateAfter(state, trigger))
        );

    private static UnitState StateAfter(UnitState state, Trigger trigger)
    {
        StateMachine<UnitState, Trigger> machine = Define(state);
        machine.Fire(trigger);
        return machine.State;
    }
}
