using static Odometry.TrainInterface.Reception;
using static Odometry.TrainInterface.Tests.Sample;

namespace Odometry.TrainInterface.Tests;

/// <summary>The threats of EN 50159, one by one.</summary>
[Category("SR19")]
public class ReceiverTests
{
    private Receiver receiver = null!;

    [SetUp]
    public void Start()
    {
        receiver = new Receiver(7);
        Assert.That((receiver.Current(At(0)), Receive(100, 5000)), Is.EqualTo(((OdometryBlock?)null, Accepted)));
    }

    [Test]
    public void Repetition_is_rejected_and_ends_in_the_timeout() =>
        Assert.That(
            (Receive(100, 5200), Current(5250), Current(5251)),
            Is.EqualTo((Repeated, (uint?)100, (uint?)null))
        );

    [Test]
    public void Deletion_is_reported_once() =>
        Assert.That((Receive(102, 5100), Current(5100), Receive(103, 5150)), Is.EqualTo((Deleted, 100, Accepted)));

    [Test]
    public void Resequencing_is_rejected() =>
        Assert.That((Receive(102, 5100), Receive(101, 5101), Current(5101)), Is.EqualTo((Deleted, Resequenced, 100)));

    [Test]
    public void Insertion_is_rejected_and_does_not_lock_the_true_unit_out()
    {
        Assert.That(receiver.Receive(Block(101, source: 8), At(5050)), Is.EqualTo(Inserted));
        Assert.That(
            (Receive(900, 5050), Receive(901, 5050), Receive(101, 5050), Receive(902, 5060)),
            Is.EqualTo((Inserted, Inserted, Accepted, Inserted))
        );
        Assert.That(
            (Receive(902, 5060), Receive(902, 5060), Receive(800, 5060), Receive(102, 5100)),
            Is.EqualTo((Inserted, Inserted, Inserted, Accepted))
        );
    }

    [Test]
    public void A_run_of_newer_blocks_shows_that_the_first_had_waited_in_a_buffer() =>
        Assert.That(
            (Receive(200, 5010), Receive(201, 5060), Receive(202, 5110), Receive(203, 5160)),
            Is.EqualTo((Inserted, Inserted, Deleted, Accepted))
        );

    [Test]
    public void Corruption_of_any_bit_or_of_the_length_is_rejected()
    {
        for (int bit = 0; bit < 8 * OdometryBlock.Bytes; bit++)
        {
            byte[] bytes = Block(101);
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.That(receiver.Receive(bytes, At(5050)), Is.EqualTo(Corrupted));
        }

        Assert.That(
            (receiver.Receive([], At(5050)), receiver.Receive(new byte[4], At(5050))),
            Is.EqualTo((Corrupted, Corrupted))
        );
    }

    [Test]
    public void Delay_is_rejected_even_when_it_builds_up_slowly()
    {
        Assert.That(
            Enumerable.Range(1, 27).Select(i => Receive(100 + i, 5000 + (60 * i))),
            Is.EqualTo(Enumerable.Repeat(Accepted, 25).Append(Delayed).Append(Delayed))
        );
        Assert.That(
            (Current(6500), Current(6503)),
            Is.EqualTo(((uint?)125, (uint?)null)),
            "a late block is that much older"
        );
    }

    [Test]
    public void A_clock_that_drifts_by_less_than_a_thousandth_is_no_delay([Values(50.04, 49.96)] double period) =>
        Assert.That(
            Enumerable.Range(1, 9000).Select(i => Receive(100 + i, 5000 + (period * i))),
            Is.All.EqualTo(Accepted)
        );

    [Test]
    public void A_poller_may_skip_cycles_and_the_counters_wrap()
    {
        receiver = new Receiver(7) { Polled = true };
        Assert.That(
            (Receive(uint.MaxValue, 0), Receive(uint.MaxValue + 3L, 150), Current(150)),
            Is.EqualTo((Accepted, Accepted, 2))
        );
    }

    [Test]
    public void A_unit_may_wait_for_its_first_sample_for_any_time()
    {
        receiver = new Receiver(7);
        Assert.That(
            (receiver.Receive(new RegisterImage(7, default).Odometry, At(0)), Receive(1, 60_000), Receive(2, 90_000)),
            Is.EqualTo((Accepted, Accepted, Delayed))
        );
    }

    [Test]
    public void Noise_on_the_line_costs_only_the_telegrams_that_it_hits() =>
        Gen.Select(Gen.Byte.Array[1, 120], Gen.Int[1, 53], Gen.Int[1, 200])
            .Holds(
                drawn =>
                {
                    static byte[] Telegram(int sequence) => [0xA5, 0x5A, .. Block(sequence)];
                    (byte[] noise, int at, int size) = drawn;
                    byte[] line =
                    [
                        .. noise,
                        .. Telegram(1),
                        .. Telegram(2)[..at],
                        0xA5,
                        0xA5,
                        .. noise,
                        .. Telegram(2)[at..],
                        .. Telegram(3),
                        0,
                        0x5A,
                        .. Block(4),
                        .. Telegram(5),
                    ];
                    TelegramReader reader = new();
                    List<byte[]> blocks = [];
                    line.Chunk(size).ToList().ForEach(chunk => reader.Feed(chunk, blocks.Add));
                    Assert.That(
                        blocks.Select(block => OdometryBlock.Decode(block)?.Sequence),
                        Is.EqualTo(new uint?[] { 1, null, 3, null, 5 })
                    );
                },
                100
            );

    [Test]
    public void Null_arguments_are_named()
    {
        Assert.That(() => new TelegramReader().Feed([], null!), Throws.ArgumentNullException);
        Assert.That(() => receiver.Current(At(5000))!.MetresSince(null!), Throws.ArgumentNullException);
    }

    private static TimeSpan At(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    private Reception Receive(long sequence, double milliseconds) =>
        receiver.Receive(Block(sequence), At(milliseconds));

    private uint? Current(double milliseconds) => receiver.Current(At(milliseconds))?.Sequence;
}
