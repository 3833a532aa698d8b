using Plm.Lifecycle.V1;
using Plm.Platform.Identity;
using Plm.Platform.Remote;
using Plm.Platform.Settings;
using Plm.Standalone.Local;
using Plm.Versioning.V1;

namespace Plm.Tests.Lifecycle;

[Collection(typeof(Alone))]
public sealed class CrashTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Permissions_end_with_the_commit_and_what_follows_happens_once_after_a_kill(bool committed)
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        await scene.ChainAsync("w", "", "kind: timer, wait: 9w");
        await scene.ApplyAsync(
            LifecycleSteps.Gated.Replace("series: numeric", "workflow: ~w", StringComparison.Ordinal));
        var version = await scene.CreateTypedAsync("A", "~thing");
        var key = scene.Server.Workspace.Folder.Read<FolderSecrets>("secrets.json").ServiceKey;
        var options = new PlmOptions { ServiceKey = key, Services = scene.Server.Addresses.Services };
        using var peers = new Peers(options, new Secrets(options));
        var services = peers.AsSystem(Call.System(CancellationToken.None));
        async Task<(bool, bool)> AccessAsync() =>
            (await scene.CanAsync("~ann", "modify", "A"), await scene.CanAsync("~cy", "set-state", "A"));

        // These are the two calls that lifecycle makes of itself, taken apart so that it can die between them.
        var prepared = await new LifecycleService.LifecycleServiceClient(services)
            .PrepareTransitionAsync(new() { Objects = { version }, Transition = "promote" });
        int[] replicas = [scene.Server.ProcessIdOf("lifecycle-1"), scene.Server.ProcessIdOf("lifecycle-2")];
        try
        {
            await Task.WhenAll(replicas.Select(id => Server.SignalAsync(id, "STOP")));
            if (committed)
            {
                await new StampService.StampServiceClient(services)
                    .CommitAsync(new() { Changes = { prepared.Changes }, Details = { ["cause"] = "promote" } });
            }

            Assert.Equal((!committed, committed), await AccessAsync());
        }
        finally
        {
            await Task.WhenAll(replicas.Select(id => Server.SignalAsync(id, "KILL")));
        }

        await scene.Server.AwaitServiceAsync("lifecycle");
        Assert.Equal(committed ? "created promote" : "created", await scene.CausesAsync("A"));
        Assert.Equal(
            (committed ? 1 : 0, (!committed, committed)),
            ((await scene.ProcessesAsync("A")).Count, await AccessAsync()));
    }
}
