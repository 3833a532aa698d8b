using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Net.Client;

namespace Plm.Platform.Hooks;

/// <summary>The way to customers' servers, which never get a credential.</summary>
public sealed class HookChannels : IDisposable
{
    private readonly ConcurrentDictionary<string, GrpcChannel> _channels = new();

    public static string Validate(string address)
    {
        var isHostAndPort = Uri.TryCreate(address, UriKind.Absolute, out var parsed)
            && parsed is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" };
        return isHostAndPort
            ? address
            : throw Refuse.Field("the address", "http://HOST:PORT or https://HOST:PORT", address);
    }

    public CallInvoker To(string address) => _channels.GetOrAdd(address, Open).CreateCallInvoker();

    public void Dispose() => _channels.Values.ToList().ForEach(channel => channel.Dispose());

    // A plain HttpClient tries each call afresh, so a server that comes back is used at once.
    private static GrpcChannel Open(string address) => GrpcChannel.ForAddress(address, new GrpcChannelOptions
    {
        HttpClient = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false }),
        DisposeHttpClient = true,
    });
}
