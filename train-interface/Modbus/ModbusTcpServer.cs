using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Odometry.Contracts;

namespace Odometry.TrainInterface.Modbus;

/// <summary>A read-only Modbus TCP server. A client that misbehaves can only cost itself its connection.</summary>
internal sealed class ModbusTcpServer : IDisposable
{
    /// <summary>
    /// One more connection closes the one that has been quiet for longest, as the Modbus TCP implementation guide 4.2.1
    /// advises.
    /// </summary>
    public const int MaxConnections = 256;

    private const int HeaderBytes = 7;
    private const int MaxPduBytes = 253;

    private readonly TcpListener listener;
    private readonly int unitId;
    private readonly Func<RegisterImage> current;

    /// <summary>
    /// For each connection, the number of the last request that it made, among those of all connections; negative
    /// before its first.
    /// </summary>
    private readonly ConcurrentDictionary<Socket, long> connections = new();

    private volatile bool closed;
    private long requests;

    /// <exception cref="InputException">The address is in use or not one of this host's.</exception>
    public ModbusTcpServer(IPEndPoint address, int unitId, Func<RegisterImage> current)
    {
        listener = new TcpListener(address);
        this.unitId = unitId;
        this.current = current;
        try
        {
            listener.Start();
        }
        catch (SocketException error)
        {
            throw new InputException($"cannot serve Modbus TCP on {address}: {error.Message}", error);
        }

        Address = (IPEndPoint)listener.LocalEndpoint;
        _ = Task.Run(AcceptAsync);
    }

    public IPEndPoint Address { get; }

    public void Dispose()
    {
        closed = true;
        listener.Dispose();
        connections.Keys.ToList().ForEach(socket => socket.Dispose());
    }

    private async Task AcceptAsync()
    {
        while (!closed)
        {
            try
            {
                Socket socket = await listener.AcceptSocketAsync();
                if (connections.Count >= MaxConnections)
                {
                    Close(connections.MinBy(connection => connection.Value).Key);
                }

                // Connections that have never asked for anything go first, the oldest of them before the others.
                connections[socket] = long.MinValue + Interlocked.Increment(ref requests);
                _ = Task.Run(() => ServeAsync(socket));
            }
            catch (SocketException)
            {
                // The client has gone already, or the host is out of handles for the moment.
                await Task.Delay(10);
            }
        }
    }

    private void Close(Socket socket)
    {
        connections.TryRemove(socket, out _);
        socket.Dispose();
    }

    /// <summary>It ends with an exception, which nobody needs to see, when the connection does.</summary>
    private async Task ServeAsync(Socket socket)
    {
        try
        {
            socket.NoDelay = true;
            await using var stream = new NetworkStream(socket);
            byte[] frame = new byte[HeaderBytes + MaxPduBytes];
            while (await ReadAsync(stream, frame) is int length)
            {
                connections[socket] = Interlocked.Increment(ref requests);
                byte[] answer = Answer(frame[HeaderBytes - 1], frame.AsSpan(HeaderBytes, length));
                await stream.WriteAsync(
                    (byte[])[.. frame.AsSpan(0, 5), (byte)(answer.Length + 1), frame[HeaderBytes - 1], .. answer]
                );

                // A client with a long queue of requests does not keep a thread to itself.
                await Task.Yield();
            }
        }
        finally
        {
            Close(socket);
        }
    }

    /// <summary>
    /// The length of the next request's data unit. Null for a header that is not Modbus: a stream has no way to find
    /// the next frame after it.
    /// </summary>
    private static async Task<int?> ReadAsync(NetworkStream stream, byte[] frame)
    {
        await stream.ReadExactlyAsync(frame.AsMemory(0, HeaderBytes));
        int length = BinaryPrimitives.ReadInt32BigEndian(frame.AsSpan(2)) - 1;
        if (length is < 1 or > MaxPduBytes)
        {
            return null;
        }

        await stream.ReadExactlyAsync(frame.AsMemory(HeaderBytes, length));
        return length;
    }

    private byte[] Answer(int unit, ReadOnlySpan<byte> request) =>
        unit == unitId || unit is 0 or 255
            ? ModbusFunctions.Answer(request, current())
            : ModbusFunctions.Refuse(request, ModbusFunctions.NoSuchUnit);
}
