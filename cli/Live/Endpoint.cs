using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Odometry.Contracts;

namespace Odometry.Cli.Live;

/// <summary>Reads HOST:PORT.</summary>
internal static class Endpoint
{
    /// <summary>A port alone is on the loopback address.</summary>
    public static IPEndPoint Parse(string option, string text)
    {
        int colon = text.LastIndexOf(':');
        string host = text[..Math.Max(0, colon)].Trim('[', ']');
        if (!ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port))
        {
            throw new InputException($"{option} {text}: write it as HOST:PORT, with a port up to 65535");
        }

        try
        {
            return new IPEndPoint(
                host is "" or "localhost" ? IPAddress.Loopback
                    : IPAddress.TryParse(host, out IPAddress? address) ? address
                    : Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily).First(),
                port
            );
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException($"{option} {text}: the host is unknown", error);
        }
    }
}
