using System.Net;
using System.Net.Sockets;

namespace Plm.Standalone;

public static class Ports
{
    private static readonly HashSet<int> Taken = [];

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
        lock (Taken)
        {
            while (true)
            {
                var port = 2 * Random.Shared.Next(10_000, 16_000);
                if (Taken.Add(port) && IsFree(IPAddress.Loopback, port) && IsFree(IPAddress.Loopback, port + 1))
                {
                    return port;
                }
            }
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
