using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Primitives;
using Yarp.ReverseProxy.Configuration;
using Yarp.ReverseProxy.ServiceDiscovery;

namespace Plm.Gateway;

/// <summary>
/// Turns a headless Service's name into its pods. YARP's own resolver stops the gateway from starting while a name has
/// no address, which is how a Service with no ready pod looks.
/// </summary>
internal sealed class ReplicaResolver : IDestinationResolver
{
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(5);

    public async ValueTask<ResolvedDestinationCollection> ResolveDestinationsAsync(
        IReadOnlyDictionary<string, DestinationConfig> destinations, CancellationToken cancellationToken)
    {
        var addresses = destinations.Values.Column(destination => new Uri(destination.Address));
        var replicas = (await Task.WhenAll(addresses.Select(address => ReplicasAsync(address, cancellationToken))))
            .SelectMany(all => all).Distinct();
        return new(
            replicas.ToDictionary(replica => replica, replica => new DestinationConfig { Address = replica }),
            addresses.Any(address => address.HostNameType == UriHostNameType.Dns)
                ? new CancellationChangeToken(new CancellationTokenSource(Refresh).Token)
                : null);
    }

    private static async Task<string[]> ReplicasAsync(Uri address, CancellationToken cancellation)
    {
        try
        {
            return (await Dns.GetHostAddressesAsync(address.IdnHost, cancellation))
                .Column(host => $"{address.Scheme}://{new IPEndPoint(host, address.Port)}");
        }
        catch (SocketException)
        {
            return [];
        }
    }
}
