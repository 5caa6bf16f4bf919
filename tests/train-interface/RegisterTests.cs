using System.Buffers.Binary;
using System.IO.Hashing;
using static Odometry.TrainInterface.Tests.Sample;

namespace Odometry.TrainInterface.Tests;

[Category("SR16")]
public class RegisterTests
{
    [Test]
    public void The_block_has_the_published_layout_with_bounds_rounded_outwards()
    {
        byte[] content = Hex(
            "0001 0007 01020304 326496C8 0002 0009 FFFFCFC7 FFFFCDD2 FFFFD1BB FFFFD8F0 FFFFD507 FFFFE0C0 00C8 FB1E 80000010"
        );
        Assert.That(Image.Odometry.ToArray(), Is.EqualTo(content.Concat(Crc32.Hash(content).Reverse())));
    }

    [TestCase(3, UnitState.Nominal, 5, 1)]
    [TestCase(-3, UnitState.Bridging, 9, -1)]
    [TestCase(0, UnitState.Nominal, 3, 0)]
    [TestCase(0, UnitState.Safe, 0, 0)]
    [TestCase(3, UnitState.Startup, 0, 0)]
    public void A_receiver_reads_back_what_was_sent(double speed, UnitState state, int flags, int direction)
    {
        var image = new RegisterImage(7, Report(3, speed, 5, state));
        OdometryBlock block = OdometryBlock.Decode(image.Odometry)!;
        Assert.That(
            (image.Read(7, 1)[1], block.State, block.Valid, block.Standstill, block.Direction),
            Is.EqualTo((flags, state, flags > 0, flags == 3, direction))
        );
        Assert.That(
            (block.SourceId, block.Sequence, block.TimeMilliseconds, block.DistanceCentimetres, block.AccelerationMps2),
            Is.EqualTo((7, 3, 150, 500, -1.25))
        );
        Assert.That((block.Speed, block.Faults), Is.EqualTo((Report(3, speed).Speed, Report(3).Faults)));
    }

    [Test]
    public void The_distance_between_two_blocks_is_covered_across_a_wrap() =>
        Gen.Select(
                Gen.Int[0, 3].Select(i => new[] { 0, 21_474_836.47, -21_474_836.48, 1e9 }[i]),
                Gen.Double[-50, 50],
                Gen.Double[-1e5, 1e5]
            )
            .Holds(drawn =>
            {
                OdometryReport from = Report(1, metres: drawn.Item1 + drawn.Item2);
                OdometryReport to = Report(2, metres: drawn.Item1 + drawn.Item3);
                Interval sent = to.Distance.Since(from.Distance);
                Interval read = Decode(to).MetresSince(Decode(from));

                // The voter keeps 2 cm of the resolution for this rounding.
                Assert.That((read.Min, read.Max), Is.EqualTo((sent.Min - 0.009, sent.Max + 0.009)).Within(0.0101));
            });

    [Test]
    public void Speed_bounds_only_ever_widen() =>
        Gen.Double[-150, 150]
            .Holds(speed =>
            {
                Interval sent = Report(1, speed).Speed.BoundsMps;
                Interval read = Decode(Report(1, speed)).Speed.BoundsMps;
                Assert.That(new[] { sent.Min - read.Min, read.Max - sent.Max }, Is.All.InRange(-1e-12, 0.001));
            });

    [Test]
    public void An_acceleration_beyond_the_register_keeps_its_sign() =>
        Assert.That(Decode(Report(1) with { AccelerationMps2 = 40 }).AccelerationMps2, Is.EqualTo(32.767));

    [TestCase(1, 2, Description = "layout")]
    [TestCase(13, 5, Description = "state")]
    [TestCase(13, 4, Description = "valid in the safe state")]
    [TestCase(15, 0, Description = "invalid in a valid state")]
    [TestCase(20, 0, Description = "minimum above the estimate")]
    [TestCase(24, 0x80, Description = "maximum below the estimate")]
    public void Contents_that_no_unit_sends_are_refused_in_spite_of_their_code(int at, byte value)
    {
        byte[] bytes = Block(1);
        bytes[at] = value;
        BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(48), Crc32.HashToUInt32(bytes.AsSpan(0, 48)));
        Assert.That(OdometryBlock.Decode(bytes), Is.Null);
    }

    [Test]
    public void An_interval_of_one_point_is_a_speed() =>
        Assert.That(Decode(default).Speed, Is.EqualTo(default(BoundedSpeed)));

    [TestCase(1, "0003")]
    [TestCase(-1, "0005")]
    [TestCase(0, "0001")]
    [Category("SR23")]
    public void The_position_block_says_when_it_held(int heading, string flags)
    {
        byte[] block = new RegisterImage(7, Report(9), new TrackPosition("Gö", 12.344, 1.996, heading), 8)
            .Read(100, 40)
            .ToArray();
        byte[] content =
        [
            .. Hex($"0001 0007 00000009 00000190 {flags} 0003 000004D2 000000C9"),
            .. Crc32.Hash("Gö"u8).Reverse(),
            .. "Gö"u8,
            .. new byte[45],
        ];
        Assert.That(block, Is.EqualTo(content.Concat(Crc32.Hash(content).Reverse())));
    }

    [Test]
    [Category("SR23")]
    public void A_long_id_is_cut_and_an_invalid_report_has_no_position()
    {
        var position = new TrackPosition(new string('x', 60), 1, 1, 1);
        Assert.That(new RegisterImage(7, Report(9), position).Read(114, 24).ToArray(), Is.All.EqualTo('x'));
        Assert.That(
            new RegisterImage(7, Report(9, state: UnitState.Safe), position).Read(106, 32).ToArray(),
            Is.All.Zero
        );
    }

    [Test]
    public void The_diagnostics_block_has_both_channels()
    {
        var reading = new ChannelReading(
            ChannelStatus.Measuring,
            new BoundedSpeed(2, new Interval(1, 3)),
            0,
            default,
            Sensors.Coils,
            0.5
        );
        Assert.That(
            new RegisterImage(7, Report(9) with { ChannelB = reading }).Read(200, 22).ToArray(),
            Is.EqualTo(Hex($"0001 0007 00000009 000001C2 {new string('0', 32)} 0005 01F4 000007D0 000003E8 00000BB8"))
        );
    }

    private static OdometryBlock Decode(OdometryReport report) =>
        OdometryBlock.Decode(new RegisterImage(1, report).Odometry)!;
}
