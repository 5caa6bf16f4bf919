using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

[Category("SR01")]
public class ChannelSelectorTests
{
    private ChannelSelector selector = null!;

    [SetUp]
    public void Start() => selector = new ChannelSelector(new VoterLimits());

    [Test]
    public void No_channel_is_selected_before_it_has_measured() =>
        Assert.That(
            (Select(1, Blind(0), Blind(0)), selector.CoilsSeen, selector.MagnetometersSeen),
            Is.EqualTo((new ChannelSelection(false, false, false, 0), false, false))
        );

    [Test]
    public void A_channel_that_is_alone_answers_for_a_drift_of_one_per_cent_a_second_up_to_a_quarter()
    {
        Select(1, A(20), B(20));
        Assert.That(Select(200, A(20), Blind(20)).Margin, Is.EqualTo(0.1 / 0.9).Within(1e-12));
        Assert.That(Select(2000, A(20), Blind(20)).Margin, Is.EqualTo(1 / 3.0).Within(1e-12));
    }

    [TestCase(22, 0.1)]
    [TestCase(18, 0.1)]
    [TestCase(40, 0.25)]
    [TestCase(10, 0.25)]
    public void The_last_discrepancy_adds_to_that_margin(double speedA, double discrepancy)
    {
        Select(2, A(speedA), B(20));
        double drift = (discrepancy * (1 - (0.95 * 0.95))) + 0.01;
        Assert.That(Select(20, Blind(20), B(20)).Margin, Is.EqualTo(drift / (1 - drift)).Within(1e-12));
    }

    [Test]
    public void The_time_without_a_comparison_is_forgotten_slowly_and_not_at_a_crawl(
        [Values(2, 2.1, -2.1)] double speed
    )
    {
        Select(100, A(20), Blind(20));
        Select(1, A(speed), B(speed));
        double drift = ((speed == 2 ? 101 : 95) + 20) * 0.0005;
        Assert.That(Select(20, Blind(20), B(20)).Margin, Is.EqualTo(drift / (1 - drift)).Within(1e-12));
    }

    [Test]
    public void A_channel_B_that_measures_a_crawl_keeps_the_margin() =>
        Assert.That(Select(200, Faded, B(0.2)).Margin, Is.GreaterThan(0.1));

    [Test]
    [Category("SR04")]
    public void A_speed_of_zero_in_either_channel_confirms_no_direction([Values] bool inA)
    {
        Select(1, A(inA ? 0 : 1), B(inA ? 1 : 0));
        Assert.That(Select(11, Faded, B(1)).MirroredB);
    }

    [Test]
    public void A_slow_channel_B_that_still_rests_on_its_lock_keeps_the_margin() =>
        Assert.That(Select(200, Faded, B(2, 0.5, ChannelStatus.Slow)).Margin, Is.GreaterThan(0.1));

    [Test]
    public void Beside_a_diagnosed_fault_a_drift_would_be_a_second_fault()
    {
        Assert.That(
            Select(200, Blind(20), B(20), new Diagnosis(Sensors.Magnetometers | Sensors.FrontCoil)),
            Is.EqualTo(new ChannelSelection(false, true, false, 0))
        );
        Assert.That(
            Select(200, A(20), Blind(20), new Diagnosis(Sensors.Coils)),
            Is.EqualTo(new ChannelSelection(true, false, false, 0))
        );
        Assert.That(Select(200, default, B(20)), Is.EqualTo(new ChannelSelection(false, true, false, 0)));
        Assert.That(Select(1, A(20), default), Is.EqualTo(new ChannelSelection(true, false, false, 0)));
    }

    [Test]
    public void A_bound_that_rests_on_no_spacing_needs_no_margin(
        [Values(ChannelStatus.Slow, ChannelStatus.Standstill)] ChannelStatus status
    ) => Assert.That(Select(200, Faded, B(0, 0.5, status)).Margin, Is.Zero);

    [Test]
    [Category("SR04")]
    public void Coils_stand_alone_only_after_the_magnetometers_have_confirmed_their_direction()
    {
        Assert.That(Select(20, A(20), Blind(20)).B, "never confirmed");
        Select(1, A(20), B(-20));
        Assert.That(Select(20, A(20), Blind(20)).B, "opposite signs confirm nothing");
        Select(1, A(0), B(0));
        Assert.That(Select(20, A(20), Blind(20)).B, "nor does a speed of zero");
        Select(1, A(20), B(20, 1, ChannelStatus.Slow));
        Assert.That(Select(20, A(20), Blind(20)).B, "nor a bound without a lock");
        Select(1, Blind(20), B(20));
        Assert.That(Select(20, A(20), Blind(20)).B, "nor a prediction");
        Select(1, A(20), A(20));
        Assert.That(Select(20, A(20), Blind(20)).B, "nor a lock on the same coils");
        Select(1, A(18), B(16));
        Assert.That(Select(20, A(20), Blind(20)).B, "nor a lock at another speed");
    }

    [Test]
    [Category("SR04")]
    public void The_coils_lose_their_confirmation_when_they_fade_fail_or_jump([Range(0, 3)] int what)
    {
        Select(1, A(20), B(20));
        Select(
            1,
            what == 1 ? Faded : Blind(20) with { Implausible = what == 2 },
            Blind(20),
            what == 3 ? new Diagnosis(Sensors.Magnetometers) : Healthy
        );
        Assert.That(Select(20, A(20), Blind(20)).B, Is.EqualTo(what > 0));
    }

    [Test]
    [Category("SR04")]
    public void The_magnetometers_lose_their_confirmation_at_a_jump_a_failure_or_a_sample_gap([Range(0, 3)] int what)
    {
        Select(1, A(20), B(20));
        Select(
            1,
            Blind(20),
            Blind(20) with
            {
                Implausible = what == 1,
            },
            new Diagnosis(what == 2 ? Sensors.Coils : Sensors.All, SampleGapSeconds: what == 3 ? 1 : 0)
        );
        Assert.That(Select(20, Blind(20), B(20)).MirroredB, Is.EqualTo(what > 0));
    }

    [Test]
    [Category("SR04")]
    public void The_magnetometers_lose_their_confirmation_at_a_stop_or_half_a_second_below_their_lock(
        [Values(10, 11)] int cycles,
        [Values(ChannelStatus.Slow, ChannelStatus.Standstill, ChannelStatus.Predicting)] ChannelStatus status
    )
    {
        Select(1, A(20), B(20));
        Select(cycles, Faded, B(0, 0.5, status));
        Assert.That(
            Select(11, Faded, B(1)).MirroredB,
            Is.EqualTo(status == ChannelStatus.Standstill || (cycles > 10 && status == ChannelStatus.Slow))
        );
    }

    [Test]
    [Category("SR04")]
    public void A_swap_matters_only_once_channel_B_has_taken_a_side(
        [Values(ChannelStatus.Slow, ChannelStatus.Standstill)] ChannelStatus status,
        [Values] bool byLock
    )
    {
        Select(1, A(20), B(20));
        Assert.That(Select(20, Faded, B(0, 0.5, status)).MirroredB, Is.False);
        Assert.That(Select(1, Faded, byLock ? B(0) : B(0.1, 0.5, status)).MirroredB);
        Assert.That(Select(20, Faded, B(0, 0.5, status)).MirroredB, "and goes on mattering");
    }

    [TestCase(1.12, 0.9, ChannelStatus.Measuring, false)]
    [TestCase(1.125, 0.9, ChannelStatus.Measuring, true)]
    [TestCase(-1, 0.9, ChannelStatus.Measuring, true)]
    [TestCase(1, 0, ChannelStatus.Measuring, true)]
    [TestCase(1, 0.9, ChannelStatus.Slow, true)]
    [Category("SR04")]
    public void A_first_match_of_the_coils_that_agrees_confirms_the_magnetometers(
        double guess,
        double quality,
        ChannelStatus status,
        bool mirrored
    )
    {
        (ChannelReading a, ChannelReading b) = (A(2 * guess, 3, ChannelStatus.Slow, quality), B(2, 0.5, status));
        Assert.That((Select(9, a, b).MirroredB, Select(1, a, b).MirroredB), Is.EqualTo((true, mirrored)));
    }

    [Test]
    public void A_slow_bound_from_the_coils_does_not_show_that_the_magnetometers_work()
    {
        Select(1, Faded, A(0, 1, ChannelStatus.Slow));
        Assert.That(selector.MagnetometersSeen, Is.False);
    }

    [Test]
    public void The_sleeper_frequency_counts_only_where_channel_A_does_not()
    {
        Select(1, A(20), B(20));
        Assert.That(Select(11, A(20), B(20, 2, ChannelStatus.Coarse)).B, Is.False);
        Assert.That(
            (Select(1, A(23), B(20, 4, ChannelStatus.Coarse)).B, Select(1, A(23), Blind(20)).B),
            Is.EqualTo((true, false)),
            "unless channel A has left it"
        );
        Assert.That(Select(11, Blind(20), B(20, 2, ChannelStatus.Coarse)).B);
    }

    [Test]
    public void In_a_disagreement_every_channel_that_has_not_failed_is_selected()
    {
        Assert.That(
            selector.Select(Blind(0), Blind(0), Healthy, channelsDisagree: true),
            Is.EqualTo(new ChannelSelection(true, true, false, 0) { InDisagreement = true })
        );
        Assert.That(
            selector.Select(default, default, Healthy, channelsDisagree: true),
            Is.EqualTo(new ChannelSelection(false, false, false, 0) { InDisagreement = true })
        );
        Assert.That(
            selector.Select(Faded, Standing, Healthy, channelsDisagree: true),
            Is.EqualTo(new ChannelSelection(false, true, false, 0) { InDisagreement = true })
        );
        Assert.That(selector.Select(Faded, Blind(0), Healthy, channelsDisagree: true).A);
    }

    private ChannelSelection Select(int cycles, ChannelReading a, ChannelReading b, Diagnosis? diagnosis = null) =>
        Enumerable
            .Range(0, cycles)
            .Select(_ => selector.Select(a, b, diagnosis ?? Healthy, channelsDisagree: false))
            .ToArray()[^1];
}
