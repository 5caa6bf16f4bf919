namespace Odometry.Cli.Installation;

/// <summary>Something that the engineer should know, with what to do about it.</summary>
/// <param name="Unfit">The installation must not go into service like this.</param>
/// <param name="Text">Plain sentences that name the key or the mounting.</param>
internal sealed record Finding(bool Unfit, string Text)
{
    public static Finding Must(string text) => new(true, text);

    public static Finding Note(string text) => new(false, text);

    /// <summary>Everything that an inspection has found, causes before their effects.</summary>
    public static Finding[] In(Inspection inspection)
    {
        Finding[] sensors = [.. SensorFindings.In(inspection)];
        Finding[] causes =
        [
            .. sensors,
            .. Hum.Findings(inspection),
            .. PairFindings.In(inspection, sensorsSound: !sensors.Any(finding => finding.Unfit)),
        ];
        return [.. causes, .. UnitFindings.In(inspection, explained: causes.Any(finding => finding.Unfit))];
    }
}
