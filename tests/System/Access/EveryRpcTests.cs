using Grpc.Core;
using Grpc.Net.Client;
using Plm.Platform.Events;
using Plm.Platform.Identity;
using Plm.Platform.Settings;
using Plm.Standalone.Local;

namespace Plm.Tests.Access;

/// <summary>Walks the descriptors, so that an RPC is covered from the day that it is added.</summary>
public sealed class EveryRpcTests
{
    private static readonly Marshaller<byte[]> Bytes = Marshallers.Create(bytes => bytes, bytes => bytes);

    [Theory, BothWays]
    public async Task Each_rpc_admits_only_its_audience_through_the_gateway_and_directly(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var user = await scene.UserAsync("user", "engineers");
        var readOnly = (await scene.Admin.SignIn.CreateTokenAsync(new() { ReadOnly = true })).Secret;
        var served = new HashSet<Rpc>();
        foreach (var (service, address) in ApiCatalog.Services
            .Select(service => (service, $"http://{scene.Server.Replicas(service)[0]}"))
            .Append((null, scene.Server.Addresses.GrpcUrl)))
        {
            using var channel = GrpcChannel.ForAddress(address);
            foreach (var rpc in ApiCatalog.Rpcs.Values.Where(rpc => rpc.Audience != Audience.Anonymous))
            {
                var status = await CallAsync(channel, rpc.Path, null);
                if (status == StatusCode.Unimplemented && service is not null && rpc.Owner != service)
                {
                    continue;
                }

                served.Add(rpc);
                var isInternal = rpc.Audience == Audience.Internal;
                var expected = isInternal && service is null ? StatusCode.PermissionDenied : StatusCode.Unauthenticated;
                Assert.Equal((rpc.Path, expected, expected), (rpc.Path, status, await CallAsync(
                    channel, rpc.Path, "Bearer wrong")));
                string[] refused =
                [
                    .. isInternal ? [scene.Server.AdminToken] : Array.Empty<string>(),
                    .. rpc.Audience != Audience.Unspecified ? [user.Token] : Array.Empty<string>(),
                    .. !rpc.IsRead && rpc.Method.Name != "SignOut" ? [readOnly] : Array.Empty<string>(),
                ];
                await Assert.AllAsync(refused, async token =>
                    Assert.Equal((rpc.Path, StatusCode.PermissionDenied), (rpc.Path, await CallAsync(
                        channel, rpc.Path, $"Bearer {token}"))));
            }
        }

        Assert.Equal(ApiCatalog.Rpcs.Count - 4, served.Count);
    }

    [Theory, BothWays]
    public async Task No_public_rpc_fails_on_an_empty_request(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var root = await scene.UserAsync("root", "administrators");
        using var channel = GrpcChannel.ForAddress(scene.Server.Addresses.GrpcUrl);

        foreach (var rpc in ApiCatalog.Rpcs.Values.Where(rpc => rpc.Method.Name != "SignOut"))
        {
            var status = await CallAsync(channel, rpc.Path, $"Bearer {root.Token}");
            Assert.False(
                status is StatusCode.Internal or StatusCode.Unknown or StatusCode.Unimplemented
                    or StatusCode.Unavailable,
                $"{rpc.Path}: {status}");
        }
    }

    [Fact]
    public async Task The_service_credential_works_only_directly_and_a_path_in_another_case_gains_nothing()
    {
        var server = await Servers.GetAsync(Serving.OneProcess);
        var key = server.Workspace.Folder.Read<FolderSecrets>("secrets.json").ServiceKey;
        var credential = $"Service {new Secrets(new PlmOptions { ServiceKey = key }).ServiceCredential}";
        using var gateway = GrpcChannel.ForAddress(server.Addresses.GrpcUrl);
        using var direct = GrpcChannel.ForAddress($"http://{server.Replicas("access")[0]}");
        const string Path = "/plm.access.v1.DirectoryService/ListUsers";

        Assert.Equal(StatusCode.OK, await CallAsync(direct, Path, credential));
        Assert.Equal(StatusCode.Unauthenticated, await CallAsync(gateway, Path, credential));
        Assert.Equal(StatusCode.Unauthenticated, await CallAsync(direct, Path, "Service wrong"));
        Assert.Equal(StatusCode.Unauthenticated, await CallAsync(direct, Path.ToUpperInvariant(), null));
        Assert.Equal(StatusCode.OK, await CallAsync(gateway, "/grpc.health.v1.Health/Check", null));
    }

    private static async Task<StatusCode> CallAsync(GrpcChannel channel, string path, string authorization)
    {
        var method = new Method<byte[], byte[]>(
            MethodType.ServerStreaming, path.Split('/')[1], path.Split('/')[2], Bytes, Bytes);
        var headers = authorization is null ? [] : new Metadata { { "authorization", authorization } };
        try
        {
            await channel.CreateCallInvoker()
                .AsyncServerStreamingCall(method, null, new(headers), []).CollectAsync(part => part);
            return StatusCode.OK;
        }
        catch (RpcException refusal)
        {
            return refusal.StatusCode;
        }
    }
}
