using System.Net;
using System.Text.RegularExpressions;
using Odometry.TrainInterface;
using Odometry.TrainInterface.Modbus;
using Odometry.TrainInterface.Serial;

namespace Odometry.EndToEnd.Tests;

/// <summary>The Modbus servers against two independent clients: libmodbus, as mbpoll, and pymodbus.</summary>
[Category("SR18")]
[Category("SR16")]
public class PeerTests
{
    private const string Python = "/usr/bin/python3";

    private const string Acceleration = "-1251 251 256";

    private const string Script = """
        import struct, sys, zlib
        from pymodbus.client import ModbusSerialClient, ModbusTcpClient
        from pymodbus.mei_message import ReadDeviceInformationRequest
        client = ModbusTcpClient("127.0.0.1", port=int(sys.argv[1])) if sys.argv[1].isdigit() else ModbusSerialClient(port=sys.argv[1], baudrate=19200, parity="N", stopbits=2, timeout=5)
        client.connect()
        for read in (client.read_input_registers, client.read_holding_registers):
            block = struct.pack(">26H", *read(0, 26, slave=1).registers)
            print(*struct.unpack(">6i", block[16:40]), zlib.crc32(block[:48]) == struct.unpack(">I", block[48:])[0])
        block = struct.pack(">16H", *client.read_input_registers(300, 16, slave=1).registers)
        print(*struct.unpack(">3i", block[16:28]), zlib.crc32(block[:28]) == struct.unpack(">I", block[28:])[0])
        print(client.write_register(0, 5, slave=1).exception_code, client.read_input_registers(25, 2, slave=1).exception_code)
        request = ReadDeviceInformationRequest(read_code=1)
        request.unit_id = request.slave_id = 1
        print(client.execute(request).information[0].decode())
        """;

    /// <summary>The speed is negative, and the upper counter has just wrapped.</summary>
    private static readonly RegisterImage Image = new(
        1,
        new OdometryReport(
            9,
            UnitState.Nominal,
            new BoundedSpeed(-12.5, new Interval(-13, -12)),
            new DistanceCounters(21_474_836, 21_474_830, 21_474_840, 2),
            false
        )
        {
            AccelerationBoundsMps2 = new Interval(-1.2504, 0.2501),
            ExtendedFaults = ExtendedFaults.AccelerometersDisagree,
        }
    );
    private static readonly string Values = "-12500 -13000 -12000 2147483600 2147483000 -2147483296";

    [Test]
    public void Mbpoll_reads_negative_and_wrapped_values([Values] bool rtu, [Values("3:int", "4:int")] string table) =>
        ExpectFromMbpoll(rtu, table, 8, Values);

    [Test]
    public void Mbpoll_reads_the_acceleration_bounds_and_the_second_word_of_faults([Values] bool rtu) =>
        ExpectFromMbpoll(rtu, "3:int", 308, Acceleration);

    [Test]
    public void Pymodbus_reads_them_too_and_is_refused_a_write([Values] bool rtu)
    {
        if (Tools.Run(Python, "-c", "import pymodbus.client, serial").Code != 0)
        {
            throw new IgnoreException("pymodbus is not installed");
        }

        Serve(rtu, place =>
            Assert.That(
                Tools.Run(Python, "-c", Script, place).Text,
                Is.EqualTo($"{Values} True\n{Values} True\n{Acceleration} True\n1 2\nOdometry\n")
            )
        );
    }

    private static void ExpectFromMbpoll(bool rtu, string table, int address, string values) => Serve(rtu, place =>
        {
            (int code, string text) = Tools.Run(
                "mbpoll",
                [
                    "-1",
                    "-0",
                    "-B",
                    "-o",
                    "5",
                    "-r",
                    $"{address}",
                    "-c",
                    $"{values.Split(' ').Length}",
                    "-t",
                    table,
                    .. (string[])(rtu ? ["-m", "rtu", "-P", "none", place] : ["-p", place, "127.0.0.1"]),
                ]
            );
            Assert.That(
                (code, string.Join(' ', Regex.Matches(text, @"\]:\s+(-?\d+)").Select(match => match.Groups[1].Value))),
                Is.EqualTo((0, values)),
                text
            );
        });

    private static void Serve(bool rtu, Action<string> ask)
    {
        using Cable? cable = rtu ? new Cable() : null;
        using IDisposable server = cable is null
            ? new ModbusTcpServer(new IPEndPoint(IPAddress.Loopback, 0), 1, () => Image)
            : ModbusRtuServer.Start(new SerialSettings(cable.Near), 1, () => Image, _ => { });
        ask(cable?.Far ?? $"{((ModbusTcpServer)server).Address.Port}");
    }
}
