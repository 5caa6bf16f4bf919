using System.Buffers.Binary;
using System.Text;

namespace Odometry.TrainInterface.Modbus;

/// <summary>
/// Answers a request's protocol data unit, after the Modbus application protocol specification 1.1b3.
/// </summary>
internal static class ModbusFunctions
{
    public const byte ReadHolding = 3;
    public const byte ReadInput = 4;
    public const byte Encapsulated = 43;
    public const byte IllegalFunction = 1;
    public const byte IllegalAddress = 2;
    public const byte IllegalValue = 3;
    public const byte NoSuchUnit = 11;

    private const int MaxRegisters = 125;
    private const byte Identification = 14;

    /// <summary>Basic identification, as a stream and object by object.</summary>
    private const byte Conformity = 0x81;

    private static string[] Objects =>
        ["Odometry", "odometry", typeof(ModbusFunctions).Assembly.GetName().Version!.ToString(3)];

    public static byte[] Answer(ReadOnlySpan<byte> request, RegisterImage image) =>
        request[0] switch
        {
            ReadHolding or ReadInput => Read(request, image),
            Encapsulated when request is [_, Identification, ..] => Identify(request),
            _ => Refuse(request, IllegalFunction),
        };

    public static byte[] Refuse(ReadOnlySpan<byte> request, byte exception) => [(byte)(request[0] | 0x80), exception];

    /// <summary>The quantity is checked before the address (figure 14).</summary>
    private static byte[] Read(ReadOnlySpan<byte> request, RegisterImage image)
    {
        if (request is not [_, _, _, 0, >= 1 and <= MaxRegisters])
        {
            return Refuse(request, IllegalValue);
        }

        ReadOnlySpan<byte> values = image.Read(BinaryPrimitives.ReadUInt16BigEndian(request[1..]), request[4]);
        return values.IsEmpty ? Refuse(request, IllegalAddress) : [request[0], (byte)values.Length, .. values];
    }

    /// <summary>Section 6.21. A stream that is asked for from an unknown object starts at the first.</summary>
    private static byte[] Identify(ReadOnlySpan<byte> request)
    {
        if (request is not [_, _, >= 1 and <= 4 and byte code, byte id])
        {
            return Refuse(request, IllegalValue);
        }

        bool single = code == 4;
        bool known = id < Objects.Length;
        int first = known ? id : 0;
        int count = single ? 1 : Objects.Length - first;
        IEnumerable<byte> objects = Enumerable
            .Range(first, count)
            .SelectMany<int, byte>(i => [(byte)i, (byte)Objects[i].Length, .. Encoding.ASCII.GetBytes(Objects[i])]);
        return single && !known
            ? Refuse(request, IllegalAddress)
            : [Encapsulated, Identification, code, Conformity, 0, 0, (byte)count, .. objects];
    }
}
