using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Plm.Standalone.Local;

public static class Ports
{
    private static readonly ConcurrentBag<Socket> Claims = [];

    public static bool IsFree(IPAddress address, int port)
    {
        try
        {
            using var listener = new TcpListener(address, port);
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    /// <summary>
    /// A free loopback port whose next is free too, from below the range that outgoing connections use.
    /// </summary>
    public static int Pick()
    {
        while (true)
        {
            var port = 2 * Random.Shared.Next(10_000, 16_000);
            if (Claim(port) && IsFree(IPAddress.Loopback, port) && IsFree(IPAddress.Loopback, port + 1))
            {
                return port;
            }
        }
    }

    /// <summary>
    /// Keeps <see cref="Pick"/> in every process off a port's pair until this one ends. A port looks free until its
    /// server listens, and again while that restarts.
    /// </summary>
    internal static bool Claim(int port)
    {
        var claim = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        try
        {
            claim.Bind(new UnixDomainSocketEndPoint($"\0plm-ports-{port / 2}"));
            Claims.Add(claim);
            return true;
        }
        catch (SocketException)
        {
            claim.Dispose();
            return false;
        }
    }

    internal static async Task<bool> AcceptsAsync(int port, CancellationToken cancellation)
    {
        try
        {
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, port, cancellation);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
