using System.Net;
using System.Net.Sockets;
using Odometry.TrainInterface.Modbus;
using static Odometry.TrainInterface.Tests.Sample;

namespace Odometry.TrainInterface.Tests;

[Category("SR18")]
public sealed class TcpTests : IDisposable
{
    private static readonly byte[] Request = Hex("BEEF 0000 0006 11 04 0001 0001");
    private static readonly byte[] Reply = Hex("BEEF 0000 0005 11 04 02 0007");
    private readonly List<TcpClient> clients = [];
    private ModbusTcpServer server = null!;
    private long cycle;

    [SetUp]
    public void Start() =>
        server = new ModbusTcpServer(new IPEndPoint(IPAddress.Loopback, 0), 0x11, () =>
            new RegisterImage(7, Report(Interlocked.Increment(ref cycle), cycle % 100))
        );

    [TearDown]
    public void Dispose()
    {
        server.Dispose();
        clients.ForEach(client => client.Dispose());
    }

    [TestCase("00", "0005 00 04 02 0007")]
    [TestCase("FF", "0005 FF 04 02 0007")]
    [TestCase("12", "0003 12 84 0B")]
    public void The_reply_echoes_the_unit_id(string unit, string reply)
    {
        NetworkStream stream = Connect();
        stream.Write(Hex($"0102 0000 0006 {unit} 04 0001 0001"));
        Assert.That(stream.Take(4 + Hex(reply).Length), Is.EqualTo(Hex("0102 0000" + reply)));
    }

    [Test]
    public void Requests_may_come_a_byte_at_a_time_or_several_in_one_packet()
    {
        NetworkStream stream = Connect();
        foreach (byte value in Request)
        {
            stream.WriteByte(value);
            Thread.Sleep(1);
        }

        stream.Write([.. Request, .. Hex("0001 0000 0002 11 07"), .. Hex("0002 0000 00FE 11 10"), .. new byte[252]]);
        Assert.That(
            stream.Take(40),
            Is.EqualTo((byte[])[.. Reply, .. Reply, .. Hex("0001 0000 0003 11 87 01 0002 0000 0003 11 90 01")])
        );
    }

    [Test]
    public void No_read_is_torn_with_sixteen_clients_polling_flat_out()
    {
        Task<int>[] polls =
        [
            .. Enumerable
                .Range(0, 16)
                .Select(_ => Connect())
                .Select(stream =>
                    Task.Factory.StartNew(
                        () =>
                            Enumerable
                                .Range(0, 200)
                                .Count(_ =>
                                    OdometryBlock.Decode(new ModbusClient(0x11, rtu: false).Poll(stream)) is not null
                                ),
                        TaskCreationOptions.LongRunning
                    )
                ),
        ];
        Assert.That(polls.Sum(poll => poll.Result), Is.EqualTo(3200));
    }

    [TestCase("0001 0001 0006 11")]
    [TestCase("0001 0000 0001 11")]
    [TestCase("0001 0000 00FF 11")]
    [TestCase("47 45 54 20 2F 20 48")]
    public void Garbage_costs_its_sender_the_connection(string header)
    {
        NetworkStream stream = Connect();
        stream.Write(Hex(header));
        Assert.That((IsClosed(stream), Answers(Connect())), Is.EqualTo((true, true)));
    }

    [Test]
    [Category("SR20")]
    public void An_abrupt_close_and_a_client_that_never_reads_lock_nobody_out()
    {
        Connect().Write(Request.AsSpan(0, 9));
        clients[^1].Client.Close(0);
        NetworkStream deaf = Connect();
        _ = deaf.WriteAsync(
                Enumerable.Repeat(Hex("0001 0000 0006 11 04 0000 001A"), 200_000).SelectMany(bytes => bytes).ToArray()
            )
            .AsTask();
        Tools.Await(() => Interlocked.Read(ref cycle) > 1000, "the flood");
        Assert.That(Answers(Connect()));
    }

    [Test]
    public void When_the_places_run_out_the_oldest_idle_connection_goes_first()
    {
        NetworkStream working = Connect();
        Assert.That(Answers(working));
        NetworkStream[] idle = [.. Enumerable.Range(1, ModbusTcpServer.MaxConnections - 1).Select(_ => Connect())];
        Assert.That(
            (Answers(Connect()), IsClosed(idle[0]), Answers(idle[1]), Answers(working)),
            Is.EqualTo((true, true, true, true))
        );
        Assert.That((Answers(Connect()), IsClosed(idle[2]), Answers(idle[3])), Is.EqualTo((true, true, true)));
    }

    [Test]
    public void A_port_in_use_is_named_and_closing_frees_it()
    {
        NetworkStream stream = Connect();
        Assert.That(Answers(stream));
        Assert.That(
            () => new ModbusTcpServer(server.Address, 1, () => Image),
            Throws.TypeOf<InputException>().With.Message.StartsWith($"cannot serve Modbus TCP on {server.Address}: ")
        );
        server.Dispose();
        Assert.That(IsClosed(stream));
        server = new ModbusTcpServer(server.Address, 0x11, () => Image);
        Assert.That(Answers(Connect()));
    }

    private static bool Answers(NetworkStream stream)
    {
        stream.Write(Request);
        return stream.Take(Reply.Length).SequenceEqual(Reply);
    }

    private static bool IsClosed(NetworkStream stream)
    {
        try
        {
            return stream.ReadByte() < 0;
        }
        catch (IOException error)
            when (error.InnerException is SocketException { SocketErrorCode: SocketError.ConnectionReset })
        {
            return true;
        }
    }

    private NetworkStream Connect()
    {
        var client = new TcpClient { NoDelay = true, ReceiveTimeout = (int)Tools.Patience.TotalMilliseconds };
        clients.Add(client);
        client.Connect(server.Address);
        return client.GetStream();
    }
}
