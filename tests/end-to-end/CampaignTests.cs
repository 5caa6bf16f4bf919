using Odometry.Simulator;
using Odometry.Simulator.Conditions;
using static Odometry.EndToEnd.Tests.Shell;

namespace Odometry.EndToEnd.Tests;

/// <summary>A campaign in pieces, and its conditions on the command line.</summary>
public class CampaignTests
{
    private static readonly CampaignPlan Plan = new(10, 12, Conditions: FieldConditions.All);

    [Test]
    public void Pieces_merge_into_the_output_of_the_whole_campaign()
    {
        using var scratch = new Scratch();
        string[] campaign = ["campaign", "--seed", "103", "--runs", "2", "--conditions", "multiplexed"];
        (int Code, string Output, string Error) whole = Run(campaign);
        Run([.. campaign, "--shard", "1/2", "--json", scratch["a"]]);
        File.WriteAllText(scratch["b"], Run([.. campaign, "--shard", "2/2", "--json", "-"]).Output);

        Assert.That(Run("campaign", "merge", scratch["b"], scratch["a"]), Is.EqualTo(whole));
        Assert.That(whole.Output, Does.Match(@"\nmultiplexed +1 ").And.Not.Contain("\nnone"));
    }

    [Test]
    public void The_merged_output_does_not_depend_on_the_split()
    {
        using var scratch = new Scratch();
        (int Code, string Output, string Error) whole = Merge(Piece(scratch, 1, 1));

        Assert.That(Merge(Piece(scratch, 3, 3), Piece(scratch, 1, 3), Piece(scratch, 2, 3)), Is.EqualTo(whole));
        Assert.That(Merge(Piece(scratch, 4, 4), Piece(scratch, 1, 2), Piece(scratch, 2, 4)), Is.EqualTo(whole));
        Assert.That(whole.Code, Is.EqualTo(1));
        Assert.That(whole.Output, Does.Contain("seed 13: wrong direction (healthy; conditions wheel,motor)"));
    }

    [Test]
    public void A_run_counts_in_the_row_of_each_of_its_conditions()
    {
        using var scratch = new Scratch();
        Assert.That(
            Merge(Piece(scratch, 1, 1)).Output,
            Does.Match(@"\nnone +11 +0 +0 +0  100.00 %")
                .And.Match(@"\nwheel +1 +1 +1 +1  0.00 %\nmotor +1 +1 +1 +1  0.00 %\nseveral +1 ")
        );
    }

    [Test]
    public void Missing_pieces_are_named_and_give_no_verdict()
    {
        using var scratch = new Scratch();
        (int code, string output, string error) = Merge(Piece(scratch, 1, 4), Piece(scratch, 3, 4));

        Assert.That(code, Is.EqualTo(2));
        Assert.That(error, Does.Contain("6 of 12 runs are missing: --shard 2/4, 4/4"));
        Assert.That(output, Does.Contain("INCOMPLETE").And.Not.Contain("No run breaks"));
        Assert.That(Merge(Piece(scratch, 1, 2), Piece(scratch, 2, 4)).Error, Does.Contain("the seeds 13, 17, 21"));
    }

    [Test]
    public void Pieces_that_overlap_or_are_of_different_campaigns_are_refused()
    {
        using var scratch = new Scratch();
        string first = Piece(scratch, 1, 2);

        Refused(Merge(first, first), "overlap: both have seed 10");
        Refused(Merge(first, Piece(scratch, 3, 4)), "overlap: both have seed 12");
        Refused(Merge(first, Piece(scratch, 2, 2, piece => piece with { Build = "other" })), "different campaigns");
        Refused(
            Merge(first, Piece(scratch, 2, 2, piece => piece with { Plan = Plan with { Sensors = 6 } })),
            "different campaigns"
        );
    }

    [Test]
    public void A_file_that_is_not_a_whole_piece_is_refused()
    {
        using var scratch = new Scratch();
        string sound = File.ReadAllText(Piece(scratch, 1, 1));
        foreach (string text in (string[])["", "{}", "[1]", sound[..^40], sound.Replace("\"tally\"", "\"other\"")])
        {
            File.WriteAllText(scratch["bad"], text);
            Refused(Merge(scratch["bad"]), "not a file of campaign --json");
        }

        Refused(Merge(scratch["absent"]), "file not found");
        Refused(Merge(Piece(scratch, 1, 1, piece => piece with { Version = 2 })), "version 2");
        Refused(Merge(Piece(scratch, 1, 1, piece => piece with { Runs = [.. piece.Runs.Skip(1)] })), "does not hold");
        Refused(Merge(Piece(scratch, 1, 1, piece => piece with { Plan = Plan with { Faults = 7 } })), "does not hold");
    }

    [Test]
    public void A_shard_that_names_no_piece_is_refused([Values("0/2", "3/2", "1/0", "1/5", "2", "a/b")] string shard) =>
        Refused(Run("campaign", "--runs", "4", "--shard", shard), "write I/N");

    [Test]
    public void An_unknown_condition_is_refused_with_the_names() =>
        Refused(
            Run("campaign", "--conditions", "wheel,snow"),
            "'snow' is not a condition: write none, all, or some of band"
        );

    [Test]
    public void Simulate_states_the_conditions_in_the_configuration_and_says_which_have_no_place()
    {
        using var scratch = new Scratch();
        const string Names = "multiplexed,system-change,rectifier";
        string output = Done("simulate", "--scenario", "rough", "--conditions", Names, "--out", scratch.Folder);

        Assert.That(output, Does.Contain("no place for rectifier,"));
        Assert.That(
            File.ReadAllText(scratch["unit.toml"]),
            Does.Match(@"rear_delay_us = -?[1-9]").And.Contain("traction_hz = [16.7, ")
        );
    }

    private static void Refused((int Code, string Output, string Error) result, string reason)
    {
        Assert.That((result.Code, result.Output), Is.EqualTo((2, "")));
        Assert.That(result.Error, Does.Contain(reason));
    }

    private static (int Code, string Output, string Error) Merge(params string[] files) =>
        Run(["campaign", "merge", .. files]);

    /// <summary>A file of made-up results, in which only seed 13 has conditions and goes wrong.</summary>
    private static string Piece(
        Scratch scratch,
        int number,
        int count,
        Func<CampaignPiece, CampaignPiece>? change = null
    )
    {
        var shard = new Shard(number, count);
        var piece = CampaignPiece.Of(new Campaign(Plan, [.. Plan.Seeds(shard).Select(Result)]), shard);
        string path = scratch[$"{number}-of-{count}.json"];
        using FileStream file = File.Create(path);
        (change?.Invoke(piece) ?? piece).Write(file);
        return path;
    }

    private static RunResult Result(ulong seed)
    {
        var tally = new Tally { Metres = 1e4 / seed };
        tally.Nominal.Add(seed != 13);
        var sound = new RunResult(seed, [], FieldConditions.None, 0, null, 0, null, null, 0, "", null, null, tally);
        return seed != 13
            ? sound
            : sound with
            {
                Conditions = FieldConditions.Wheel | FieldConditions.Motor,
                Hazards = 3,
                FirstHazard = "wrong direction",
                SafeAtSeconds = 9,
                FalseAlarmNames = "disagreement",
            };
    }
}
