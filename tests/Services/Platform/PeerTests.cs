using System.Net;
using System.Net.Sockets;
using Grpc.Core;
using Microsoft.Extensions.Time.Testing;
using Plm.Platform.Identity;
using Plm.Platform.Remote;
using Plm.Platform.Settings;
using Plm.Standalone.Local;

namespace Plm.Tests.Platform;

public sealed class PeerTests
{
    [Fact]
    public async Task A_replica_that_dies_before_its_first_call_fails_one_call_and_is_tried_again_later()
    {
        var server = await Servers.GetAsync(Serving.OneProcess);
        var (port, clock) = (Ports.Pick(), new FakeTimeProvider());
        using var replica = new TcpListener(IPAddress.Loopback, port);
        replica.Start();
        var options = new PlmOptions
        {
            Services = new() { ["versioning"] = $"{server.Replicas("versioning")[0]},127.0.0.1:{port}" },
            ServiceKey = server.Workspace.Folder.Read<FolderSecrets>("secrets.json").ServiceKey,
        };
        using var peers = new Peers(options, new Secrets(options)) { Clock = clock };
        var events = new EventService.EventServiceClient(peers.AsSystem(Call.System(default), "versioning"));
        async Task<int> CountFailuresAsync(int calls)
        {
            var failures = 0;
            for (var call = 0; call < calls; call++)
            {
                var answer = events.ListEventsAsync(new() { Service = "versioning", PageSize = 1 }).ResponseAsync;
                failures += await Record.ExceptionAsync(() => answer) is RpcException ? 1 : 0;
            }

            return failures;
        }

        await peers.ChannelTo("versioning").ConnectAsync();
        using (await replica.AcceptSocketAsync())
        {
            replica.Stop();
        }

        Assert.InRange(await CountFailuresAsync(20), 0, 1);

        replica.Start();
        clock.Advance(TimeSpan.FromMinutes(1));
        var reached = replica.AcceptSocketAsync().ContinueWith(accepted => accepted.Result.Dispose());
        await UntilAsync("the replica is tried again", async () =>
        {
            await Task.WhenAny(reached, CountFailuresAsync(2));
            return reached.IsCompletedSuccessfully;
        });
    }
}
