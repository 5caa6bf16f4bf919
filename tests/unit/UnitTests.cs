using Odometry.Host.Live;
using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>The unit as an integrator feeds it.</summary>
public class UnitTests
{
    private static readonly Scenario Run = new(SpeedProfile.From(0).Hold(3).To(12, 1.5).Hold(4))
    {
        SampleRateHz = 2205,
        Turnouts = [40],
    };
    private static readonly float[] Frames = Signal(Run);
    private static readonly List<OdometryReport> Whole = Feed(Frames, int.MaxValue);

    [Test]
    [Category("SR15")]
    public void The_block_size_changes_nothing([Values(1, 7, 110, 111, 5000)] int frames) =>
        Assert.That(Feed(Frames, frames), Is.EqualTo(Whole).And.Count.EqualTo(337));

    [Test]
    [Category("SR15")]
    public void Later_samples_change_no_earlier_report() =>
        Assert.That(Feed(Frames[..(4 * 20_000)], 999), Is.EqualTo(Whole[..181]));

    [Test]
    [Category("SR15")]
    public void Channels_on_their_own_threads_give_the_same_reports()
    {
        using var threads = new ThreadedChannels(
            ChannelPair.For(Run.Configuration, Run.SampleRateHz),
            Run.SampleRateHz,
            TimeSpan.FromMinutes(1)
        );
        Assert.That(Feed(Frames, 500, threads), Is.EqualTo(Whole));
    }

    [Test]
    [Category("SR09")]
    public void A_channel_that_throws_gives_a_NaN_or_overruns_fails_alone(
        [Values] bool inA,
        [Values("throws", "NaN", "overruns")] string how
    )
    {
        using var released = new ManualResetEventSlim();
        var sound = ChannelPair.For(Run.Configuration, Run.SampleRateHz);
        var broken = new GuardedChannel(samples =>
            samples.Sequence < 250 || (how == "overruns" && released.Wait(60_000))
                ? (inA ? sound.A : sound.B).Step(samples)
            : how == "NaN"
                ? new ChannelReading(
                    ChannelStatus.Measuring,
                    new BoundedSpeed(double.NaN, default),
                    0,
                    default,
                    Sensors.All,
                    1
                )
            : throw new InvalidOperationException()
        );
        using var threads = new ThreadedChannels(
            inA ? new ChannelPair(broken, sound.B) : new ChannelPair(sound.A, broken),
            Run.SampleRateHz,
            TimeSpan.FromSeconds(2)
        );
        List<OdometryReport> reports = Feed(Frames, 500, threads);
        released.Set();
        Assert.That(
            reports[249..]
                .Select(report => (report.State, report.Faults, (inA ? report.ChannelA : report.ChannelB).Status)),
            Is.All.EqualTo((UnitState.Degraded, Faults.InternalError, ChannelStatus.Failed))
        );
        Assert.That(
            reports.Where(report => !report.Speed.BoundsMps.Contains(Run.TruthAt(report.TimeSeconds).SpeedMps)),
            Is.Empty
        );
    }

    [Test]
    [Category("SR22")]
    public void Samples_that_are_no_numbers_raise_a_fault_and_the_unit_locks_again()
    {
        float[] frames = [.. Frames];
        frames.AsSpan(4 * 13 * 2205, 4 * 1000).Fill(float.NaN);
        List<OdometryReport> reports = Feed(frames, 500);
        Assert.That(
            (reports[264].State, reports[264].Faults, reports[^1].State, reports[^1].ChannelA.Status),
            Is.EqualTo((UnitState.Bridging, Faults.SamplesLost, UnitState.Degraded, ChannelStatus.Measuring))
        );
    }

    [Test]
    [Category("SR09")]
    public void No_samples_whatever_make_the_unit_throw_or_claim_a_speed() =>
        Gen.Select(Gen.Float.Array[4, 64], Gen.Int[1, 500])
            .Holds(
                drawn =>
                    Assert.That(
                        Feed(
                                [
                                    .. Enumerable
                                        .Range(0, 4 * 7000)
                                        .Select(i => drawn.Item1[i / drawn.Item2 % drawn.Item1.Length]),
                                ],
                                500
                            )
                            .Where(report => report.Valid || report.Faults.HasFlag(Faults.InternalError)),
                        Is.Empty
                    ),
                30
            );

    [Test]
    public void A_block_must_hold_whole_frames() =>
        Assert.That(
            () => new OdometryUnit(Run.Configuration, 2205).Feed(new float[5], _ => { }),
            Throws.ArgumentException
        );

    [Test]
    [Category("SR20")]
    public void A_steady_cycle_allocates_nothing([Values(0, 0.25, 25, 130)] double speed)
    {
        Scenario scenario = new(SpeedProfile.From(speed).Hold(30)) { SampleRateHz = 2000 };
        (float[] frames, OdometryUnit unit, Action<OdometryReport> ignore) = (
            Signal(scenario),
            new(scenario.Configuration, 2000),
            _ => { }
        );
        unit.Feed(frames.AsSpan(0, 4 * 50_000), ignore);
        long before = GC.GetAllocatedBytesForCurrentThread();
        unit.Feed(frames.AsSpan(4 * 50_000), ignore);
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
    }

    [Test]
    public void A_pair_that_is_absent_leaves_the_unit_degraded([Values] bool coils)
    {
        var trial = new Trial(
            new Scenario(SpeedProfile.From(20).Hold(6))
            {
                Configuration = coils
                    ? Run.Configuration with
                    {
                        Magnetic = null,
                    }
                    : Run.Configuration with
                    {
                        Eddy = null,
                    },
            }
        );
        Assert.That(
            (trial.Verdict.Hazards, trial.Verdict.Tally.Valid.Percent, trial.Verdict.Tally.Nominal.Count),
            Is.EqualTo((0, 100, 0))
        );
    }

    private static float[] Signal(Scenario scenario)
    {
        using var recording = new SimulatedRecording(scenario);
        float[] frames = new float[4 * scenario.Frames];
        recording.Read(frames);
        return frames;
    }

    private static List<OdometryReport> Feed(float[] frames, int blockFrames, ChannelPair? channels = null)
    {
        (OdometryUnit unit, List<OdometryReport> reports) = (
            channels is null
                ? new(Run.Configuration, Run.SampleRateHz)
                : new(Run.Configuration, Run.SampleRateHz, channels),
            []
        );
        frames
            .Chunk((int)Math.Min(4L * blockFrames, frames.Length))
            .ToList()
            .ForEach(block => unit.Feed(block, reports.Add));
        return reports;
    }
}
