using Odometry.Contracts;

namespace Odometry.Simulator.Conditions;

/// <summary>What healthy installations and lines have, beyond clean signals.</summary>
[Flags]
internal enum FieldConditions
{
    None = 0,
    BandLimited = 1 << 0,
    Multiplexed = 1 << 1,
    Wheel = 1 << 2,
    Motor = 1 << 3,
    SystemChange = 1 << 4,
    Rectifier = 1 << 5,
    Joints = 1 << 6,
    WoodenSleepers = 1 << 7,
    Bridges = 1 << 8,
    Curves = 1 << 9,
    SlowTrain = 1 << 10,
    All = (1 << 11) - 1,
}

/// <summary>The conditions' names on the command line, and how to tell that a scenario has one.</summary>
internal static class ConditionNames
{
    private static readonly (FieldConditions Condition, string Name, Func<Scenario, bool> IsIn)[] Table =
    [
        (FieldConditions.BandLimited, "band-limited", run => run.Bandwidth is not null),
        (FieldConditions.Multiplexed, "multiplexed", run => run.RearDelaySeconds != (0, 0)),
        (FieldConditions.Wheel, "wheel", run => run.Wheel is not null),
        (FieldConditions.Motor, "motor", run => run.Motor is not null),
        (FieldConditions.SystemChange, "system-change", run => run.SystemChanges.Count > 0),
        (FieldConditions.Rectifier, "rectifier", run => run.RectifierRipple > 0),
        (FieldConditions.Joints, "joints", run => run.Joints is not null),
        (FieldConditions.WoodenSleepers, "wooden-sleepers", run => run.WoodenSleepers.Count > 0),
        (FieldConditions.Bridges, "bridges", run => run.Bridges.Count > 0),
        (FieldConditions.Curves, "curves", run => run.Curves.Count > 0),
        (FieldConditions.SlowTrain, "slow-train", run => run.SlowTrain is not null),
    ];

    /// <summary>Every name, for a help text.</summary>
    public static string Listed => string.Join(", ", Table.Select(row => row.Name));

    /// <summary>The single conditions of a set.</summary>
    public static FieldConditions[] Each(FieldConditions set) =>
        [.. Table.Select(row => row.Condition).Where(condition => set.HasFlag(condition))];

    public static FieldConditions In(Scenario scenario) =>
        Table.Where(row => row.IsIn(scenario)).Aggregate(FieldConditions.None, (set, row) => set | row.Condition);

    /// <summary>A set as <see cref="Parse"/> takes it.</summary>
    public static string Of(FieldConditions set) =>
        set switch
        {
            FieldConditions.None => "none",
            FieldConditions.All => "all",
            _ => string.Join(',', Table.Where(row => set.HasFlag(row.Condition)).Select(row => row.Name)),
        };

    /// <exception cref="InputException">The text is not "none", "all" or names with commas between them.</exception>
    public static FieldConditions Parse(string text) =>
        text switch
        {
            "none" => FieldConditions.None,
            "all" => FieldConditions.All,
            _ => text.Split(',', StringSplitOptions.TrimEntries)
                .Aggregate(FieldConditions.None, (set, name) => set | Named(name)),
        };

    private static FieldConditions Named(string name) =>
        Array.FindIndex(Table, row => row.Name == name) is >= 0 and int found
            ? Table[found].Condition
            : throw new InputException($"'{name}' is not a condition: write none, all, or some of {Listed}");
}
