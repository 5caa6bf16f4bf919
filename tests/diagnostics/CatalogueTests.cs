namespace Odometry.Diagnostics.Tests;

[Category("SR28")]
public class CatalogueTests
{
    [Test]
    public void Every_bit_has_one_entry_in_its_place() =>
        Assert.That(FaultCatalogue.Entries.Select(entry => entry.Bit), Is.EqualTo(Enumerable.Range(0, 32)));

    [Test]
    public void The_manual_lists_the_catalogue() =>
        Repository.ExpectGenerated(
            "docs/faults.md",
            "catalogue",
            [
                "| Bit | Name | Severity | Reaction | Meaning | Reported under |",
                "| --- | --- | --- | --- | --- | --- |",
                .. FaultCatalogue.Entries.Select(entry =>
                    $"| {entry.Bit} | `{entry.Name}` | {entry.Severity} | {entry.Reaction} | {entry.Meaning} | {Bits((uint)entry.Causes)} |"
                ),
            ]
        );

    [Test]
    public void Every_flag_of_the_second_word_has_one_entry_in_its_place() =>
        Assert.That(
            FaultCatalogue.ExtendedEntries.Select(entry => entry.Fault),
            Is.EqualTo(Enum.GetValues<ExtendedFaults>()[1..])
        );

    [Test]
    public void The_manual_lists_the_second_word() =>
        Repository.ExpectGenerated(
            "docs/faults.md",
            "second-word",
            [
                "| Bit | Name | Severity | Reaction | Meaning | Reported under |",
                "| --- | --- | --- | --- | --- | --- |",
                .. FaultCatalogue.ExtendedEntries.Select(entry =>
                    $"| {entry.Bit} | `{entry.Name}` | {entry.Severity} | {entry.Reaction} | {entry.Meaning} | {Bits((uint)entry.Causes)} |"
                ),
            ]
        );

    [Test]
    public void A_fault_that_follows_from_another_is_reported_under_its_cause()
    {
        Faults causes = Faults.RearCoilStuck | Faults.ChannelBLost;
        Assert.That(
            FaultCatalogue.RootCauses(causes | Faults.RearCoilDead | Faults.ChannelALost | Faults.ImplausibleMotion),
            Is.EqualTo(causes)
        );
        Assert.That(
            (FaultCatalogue.Names(causes), FaultCatalogue.Names(Faults.None)),
            Is.EqualTo(("rear_coil_stuck+channel_b_lost", ""))
        );
    }

    [Test]
    public void The_strongest_reaction_wins() =>
        Assert.That(
            new[]
            {
                Faults.None,
                Faults.RecorderFailed,
                Faults.FrontCoilDead | Faults.RecorderFailed,
                Faults.SampleClock | Faults.ChannelALost,
            }.Select(FaultCatalogue.ReactionTo),
            Is.EqualTo(new[] { Reaction.Report, Reaction.Report, Reaction.Degrade, Reaction.Safe })
        );

    /// <summary>The numbers of the bits that are set, with runs as ranges.</summary>
    private static string Bits(uint faults)
    {
        bool Set(int bit) => bit is >= 0 and < 32 && (faults & (1u << bit)) != 0;
        return string.Join(
            ", ",
            Enumerable
                .Range(0, 32)
                .Where(bit => Set(bit) && !Set(bit - 1))
                .Select(first =>
                    Enumerable.Range(first, 32).TakeWhile(Set).Last() is int last && last > first
                        ? $"{first}–{last}"
                        : $"{first}"
                )
        );
    }
}
