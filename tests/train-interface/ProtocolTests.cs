using Odometry.TrainInterface.Modbus;
using static Odometry.TrainInterface.Tests.Sample;

namespace Odometry.TrainInterface.Tests;

/// <summary>The Modbus functions, the RTU framing and the client, with no line.</summary>
[Category("SR18")]
public class ProtocolTests
{
    private const string Vendor = "00 08 4F646F6D65747279";
    private const string Product = "01 08 6F646F6D65747279";
    private static readonly byte[] Request = RtuFramer.Seal(Hex("11 04 0002 0002"));
    private static readonly byte[] Reply = RtuFramer.Seal(Hex("11 04 04 01020304"));
    private RtuFramer framer = null!;

    [SetUp]
    public void Start() => framer = new RtuFramer(0x11, () => Image);

    [TestCase("03 0002 0002", "03 04 01020304")]
    [TestCase("04 0001 0001", "04 02 0007")]
    [TestCase("04 00C8 0001", "04 02 0001")]
    [TestCase("04 0019 0002", "84 02")]
    [TestCase("04 0063 0002", "84 02")]
    [TestCase("04 0000 007D", "84 02")]
    [TestCase("03 FFFF 007E", "83 03")]
    [TestCase("04 0000 0000", "84 03")]
    [TestCase("04 0000 0101", "84 03")]
    [TestCase("04 0000", "84 03")]
    [TestCase("06 0000 0001", "86 01")]
    [TestCase("10 0000 0001 02 0000", "90 01")]
    [TestCase("86", "86 01")]
    [TestCase("2B 0D 01 00", "AB 01")]
    [TestCase("2B 0E 00 00", "AB 03")]
    [TestCase("2B 0E 05 00", "AB 03")]
    [TestCase("2B 0E 04 03", "AB 02")]
    [TestCase("2B 0E 04 01", "2B 0E 04 81 00 00 01" + Product)]
    public void A_request_gets_its_values_or_the_right_exception(string request, string answer) =>
        Assert.That(ModbusFunctions.Answer(Hex(request), Image), Is.EqualTo(Hex(answer)));

    [TestCase("01 00", "01 81 00 00 03" + Vendor + Product)]
    [TestCase("03 09", "03 81 00 00 03" + Vendor + Product)]
    [TestCase("02 01", "02 81 00 00 02" + Product)]
    public void The_identification_streams_from_the_object_that_is_asked_for(string request, string answer)
    {
        byte[] version = System.Text.Encoding.ASCII.GetBytes(typeof(Receiver).Assembly.GetName().Version!.ToString(3));
        Assert.That(
            ModbusFunctions.Answer(Hex("2B 0E" + request), Image),
            Is.EqualTo((byte[])[.. Hex("2B 0E" + answer), 2, (byte)version.Length, .. version])
        );
    }

    [Test]
    public void The_CRC_is_that_of_the_serial_line_specification() =>
        Assert.That(
            (RtuFramer.Seal([2, 7]), RtuFramer.IsSealed(Hex("02 07 41 12")), RtuFramer.IsSealed(RtuFramer.Seal([2]))),
            Is.EqualTo((Hex("02 07 41 12"), true, false))
        );

    [Test]
    public void RTU_recovers_after_a_stray_byte_at_any_offset([Range(0, 8)] int at, [Values(0, 0x11, 0xFF)] byte stray)
    {
        byte[] first = Receive([.. Request[..at], stray, .. Request[at..]]);
        Assert.That(first, at == 0 || (at, stray) == (8, 0) ? Is.EqualTo(Reply) : Is.Empty.Or.EqualTo(Reply));
        Assert.That(Receive(Request), Is.EqualTo(Reply));
    }

    [Test]
    public void A_pause_that_the_host_puts_into_a_request_does_not_lose_it([Range(1, 7)] int at) =>
        Assert.That(
            (Receive(Request[..at]), Receive(Request[at..]), framer.Pause()),
            Is.EqualTo((Array.Empty<byte>(), Reply, Array.Empty<byte>()))
        );

    [TestCase("00 04 0002 0002")]
    [TestCase("12 04 0002 0002")]
    [TestCase("11 80 01")]
    public void RTU_is_silent_for_broadcasts_other_addresses_and_exceptions(string frame) =>
        Assert.That(Receive(RtuFramer.Seal(Hex(frame))), Is.Empty);

    [Test]
    public void RTU_does_not_answer_its_own_echo() => Assert.That(Receive(Receive(Request)), Is.Empty);

    [Test]
    public void A_neighbour_that_does_not_answer_confuses_nothing([Values] bool pauseSeen)
    {
        framer.Receive(RtuFramer.Seal(Hex("12 04 0000 0010")));
        if (pauseSeen)
        {
            framer.Pause();
        }

        Assert.That(Receive(Request), Is.EqualTo(Reply));
    }

    [TestCase("11 2B 0E 04 01", true)]
    [TestCase("11 03 0002 0002", true)]
    [TestCase("11 06 0002 0002", false)]
    [TestCase("11 04 0002 0002 01", false)]
    public void Without_a_pause_before_it_only_a_known_request_counts(string frame, bool answered)
    {
        Assert.That(Receive(RtuFramer.Seal(Hex(frame))), Is.Not.Empty);
        Assert.That(Receive([.. new byte[700], .. RtuFramer.Seal(Hex(frame))]).Length > 0, Is.EqualTo(answered));
    }

    [TestCase(252, true)]
    [TestCase(253, false)]
    public void A_frame_has_at_most_256_bytes(int data, bool answered) =>
        Assert.That(Receive(RtuFramer.Seal([0x11, 0x10, .. new byte[data]])).Length > 0, Is.EqualTo(answered));

    [Test]
    public void The_client_takes_only_the_answer_to_its_request([Values] bool rtu)
    {
        var client = new ModbusClient(9, rtu);
        byte[] Frame(int transaction, byte[] content) =>
            rtu
                ? RtuFramer.Seal(content)
                : [(byte)(transaction >> 8), (byte)transaction, 0, 0, 0, (byte)content.Length, .. content];
        byte[] Poll(int transaction, byte[] reply)
        {
            byte[] request = Frame(transaction, Hex("09 04 0000 001A"));
            byte[] line = [.. new byte[request.Length], .. reply];
            byte[] block = client.Poll(new MemoryStream(line));
            Assert.That(line[..request.Length], Is.EqualTo(request));
            return block;
        }

        Assert.That(
            Enumerable.Range(1, 300).Select(i => Poll(i, Frame(i, [9, 4, 52, .. Block(1)]))),
            Is.All.EqualTo(Block(1))
        );
        Assert.That(Poll(301, Frame(301, [8, 4, 52, .. Block(1)])), Is.Empty);
        Assert.That(Poll(302, rtu ? [9, 4, 52, .. Block(1), 0, 0] : Frame(301, [9, 4, 52, .. Block(1)])), Is.Empty);
        Assert.That(
            () => Poll(303, Frame(303, [9, 0x84, 11])),
            Throws.TypeOf<IOException>().With.Message.EqualTo("the unit refuses with Modbus exception 11")
        );
    }

    private byte[] Receive(byte[] bytes)
    {
        framer.Receive(bytes);
        return framer.Pause();
    }
}
