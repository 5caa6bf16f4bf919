using System.Buffers.Binary;
using System.IO.Hashing;
using System.IO.Ports;
using Odometry.TrainInterface.Modbus;
using Odometry.TrainInterface.Serial;
using static Odometry.TrainInterface.Tests.Sample;

namespace Odometry.TrainInterface.Tests;

/// <summary>Registers 300 to 315, from the unit to the receiver.</summary>
[Category("SR19")]
public class AccelerationTests
{
    [Test]
    [Category("SR16")]
    public void The_acceleration_block_has_the_published_layout_with_bounds_rounded_outwards()
    {
        byte[] content = Hex("0001 0007 01020304 326496C8 0002 0009 FFFFFA23 000000FB 00000020");
        Assert.That(Image.Read(300, 16).ToArray(), Is.EqualTo(content.Concat(Crc32.Hash(content).Reverse())));
        Assert.That((Image.Read(299, 2).Length, Image.Read(315, 2).Length), Is.EqualTo((0, 0)));
    }

    [TestCase(UnitState.Nominal, true)]
    [TestCase(UnitState.Safe, false)]
    public void A_receiver_reads_back_the_acceleration(UnitState state, bool valid)
    {
        AccelerationBlock block = AccelerationBlock.Decode(new RegisterImage(7, Report(3, state: state)).Acceleration)!;
        Assert.That(
            (block.Sequence, block.Valid, block.BoundsMps2, block.ExtendedFaults),
            Is.EqualTo((3, valid, new Interval(-1.501, 0.251), ExtendedFaults.AccelerometerBStuck))
        );
    }

    [TestCase(1, 2, Description = "layout")]
    [TestCase(13, 5, Description = "state")]
    [TestCase(13, 4, Description = "valid in the safe state")]
    [TestCase(16, 0, Description = "minimum above the maximum")]
    public void An_acceleration_block_that_no_unit_sends_is_refused_in_spite_of_its_code(int at, byte value)
    {
        byte[] bytes = Acceleration(1);
        bytes[at] = value;
        BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(28), Crc32.HashToUInt32(bytes.AsSpan(0, 28)));
        Assert.That(AccelerationBlock.Decode(bytes), Is.Null);
    }

    [TestCase(100, 7, Reception.Accepted)]
    [TestCase(101, 7, Reception.Accepted)]
    [TestCase(95, 7, Reception.Accepted)]
    [TestCase(94, 7, Reception.Delayed)]
    [TestCase(106, 7, Reception.Inserted)]
    [TestCase(100, 8, Reception.Inserted)]
    public void The_acceleration_is_dated_by_the_odometry_block(int sequence, int source, Reception expected)
    {
        var receiver = new Receiver(7);
        receiver.Receive(Block(100), At(0));
        Assert.That(receiver.ReceiveAcceleration(Acceleration(sequence, source), At(0)), Is.EqualTo(expected));
        Assert.That(receiver.CurrentAcceleration(At(0)) is not null, Is.EqualTo(expected == Reception.Accepted));
    }

    [Test]
    public void The_acceleration_is_checked_for_order_and_damage_and_times_out_on_its_own()
    {
        var receiver = new Receiver(7) { Polled = true };
        Reception undated = receiver.ReceiveAcceleration(Acceleration(10), At(0));
        receiver.Receive(Block(10), At(0));
        byte[] damaged = Acceleration(11);
        damaged[19] ^= 1;
        byte[][] blocks = [Acceleration(10), Acceleration(10), Acceleration(9), damaged, Block(11)];
        Assert.That(
            string.Join(' ', blocks.Select(block => receiver.ReceiveAcceleration(block, At(0))).Prepend(undated)),
            Is.EqualTo("Delayed Accepted Repeated Resequenced Corrupted Corrupted")
        );

        receiver.Receive(Block(14), At(200));
        Assert.That(receiver.CurrentAcceleration(At(250))?.Sequence, Is.EqualTo(10));
        Assert.That(
            (receiver.CurrentAcceleration(At(251)), receiver.Current(At(251))),
            Is.EqualTo(((object?)null, receiver.Current(At(200))))
        );
    }

    [Test]
    public void The_reader_takes_a_line_with_or_without_frames([Values] bool frames, [Values(1, 17, 999)] int chunk) =>
        Assert.That(Read(Line(frames), chunk), Is.EqualTo(frames ? "1 a1 2 a2 3 a3" : "1 2 3"));

    [Test]
    public void A_caller_that_wants_no_acceleration_sees_only_the_telegrams()
    {
        List<byte[]> blocks = [];
        new TelegramReader().Feed(Line(frames: true), blocks.Add);
        Assert.That(blocks, Is.EqualTo(new[] { Block(1), Block(2), Block(3) }));
    }

    [Test]
    public void A_damaged_frame_is_reported_and_costs_no_telegram()
    {
        for (int at = 54; at < 72; at++)
        {
            byte[] line = Line(frames: true);
            line[at] ^= 0x10;
            Assert.That(Read(line), Is.EqualTo("1 damaged 2 a2 3 a3"));
        }
    }

    [Test]
    public void A_frame_does_not_fit_the_telegram_of_another_cycle()
    {
        byte[] line = Line(frames: true);
        Assert.That(Read([.. line[..54], .. line[(72 + 54)..]]), Is.EqualTo("1 damaged 3 a3"));
    }

    [Test]
    public void Telegram_and_frame_leave_a_sixth_of_the_slowest_line_free() =>
        Assert.That(
            TelegramSender.Encode(Image, accelerationFrame: true).Length * 11 * CycleSamples.CyclesPerSecond,
            Is.LessThan(TelegramSender.MinBaud * 5 / 6)
        );

    [TestCase(false, 0)]
    [TestCase(true, 2)]
    public void A_version_1_reader_gets_every_telegram_and_by_default_no_error(bool frames, int errors)
    {
        using var cable = new Cable();
        using SerialPort far = new SerialSettings(cable.Far).Open();
        far.ReadTimeout = (int)Tools.Patience.TotalMilliseconds;
        var settings = new SerialSettings(cable.Near);
        using var sender = new TelegramSender(frames ? settings with { AccelerationFrames = true } : settings, _ =>
        { });
        Enumerable.Range(1, 3).ToList().ForEach(i => sender.Post(new RegisterImage(7, Report(i))));
        Assert.That(ReadAsVersion1(far.BaseStream.Take(Line(frames).Length)), Is.EqualTo((3, errors)));
    }

    [Test]
    public void A_unit_without_the_block_is_asked_for_it_once([Values] bool rtu)
    {
        byte[] request = rtu ? RtuFramer.Seal(Hex("09 04 012C 0010")) : Hex("0001 0000 0006 09 04 012C 0010");
        byte[] refusal = rtu ? RtuFramer.Seal(Hex("09 84 02")) : Hex("0001 0000 0003 09 84 02");
        byte[] line = [.. new byte[request.Length], .. refusal];
        using var stream = new MemoryStream(line);
        var client = new ModbusClient(9, rtu);
        Assert.That(new[] { client.PollAcceleration(stream), client.PollAcceleration(stream) }, Is.All.Null);
        Assert.That((line[..request.Length], stream.Position), Is.EqualTo((request, line.Length)));
    }

    private static TimeSpan At(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    private static byte[] Acceleration(long sequence, int source = 7) =>
        new RegisterImage(source, Report(sequence)).Acceleration.ToArray();

    private static byte[] Line(bool frames) =>
        [.. Enumerable.Range(1, 3).SelectMany(i => TelegramSender.Encode(new RegisterImage(7, Report(i)), frames))];

    private static string Read(byte[] line, int chunk = 999)
    {
        var reader = new TelegramReader();
        List<string> seen = [];
        foreach (byte[] bytes in line.Chunk(chunk))
        {
            reader.Feed(
                bytes,
                block => seen.Add(OdometryBlock.Decode(block) is { } whole ? $"{whole.Sequence}" : "damaged"),
                block => seen.Add($"a{AccelerationBlock.Decode(block)!.Sequence}")
            );
        }

        return string.Join(' ', seen);
    }

    /// <summary>
    /// The rules of release 218f8d1: 54 bytes that follow a telegram and are none count as one error, and the reader
    /// then slides on byte by byte.
    /// </summary>
    private static (int Telegrams, int Errors) ReadAsVersion1(byte[] line)
    {
        int telegrams = 0;
        int errors = 0;
        bool inStep = false;
        for (int at = 0; at + 54 <= line.Length; at += inStep ? 54 : 1)
        {
            bool whole =
                line.AsSpan(at) is [0xA5, 0x5A, 0, 1, ..]
                && Crc32.HashToUInt32(line.AsSpan(at + 2, 48))
                    == BinaryPrimitives.ReadUInt32BigEndian(line.AsSpan(at + 50));
            telegrams += whole ? 1 : 0;
            errors += inStep && !whole ? 1 : 0;
            inStep = whole;
        }

        return (telegrams, errors);
    }
}
