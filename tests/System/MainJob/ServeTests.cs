using System.Net;
using System.Net.Sockets;
using Plm.Platform.Events;
using Plm.Standalone.Local;

namespace Plm.Tests.MainJob;

[Collection(typeof(Alone))]
public sealed class ServeTests
{
    [Fact]
    public void A_picked_port_and_its_next_stay_claimed_while_nothing_listens()
    {
        var port = Ports.Pick();

        Assert.True(Ports.IsFree(IPAddress.Loopback, port));
        Assert.Equal((false, false), (Ports.Claim(port), Ports.Claim(port + 1)));
    }

    [Fact]
    public async Task A_busy_port_and_a_folder_in_use_are_refused_clearly()
    {
        var running = await Servers.GetAsync(Serving.OneProcess);
        using var workspace = new Workspace();
        var port = Ports.Pick();
        using var squatter = new TcpListener(IPAddress.Loopback, port + 1);
        squatter.Start();

        var busy = await workspace.RunAsync(["serve", "--port", $"{port}"]);
        var inUse = await running.Workspace.RunAsync(["serve", "--port", $"{Ports.Pick()}"]);

        Assert.Equal((1, 1), (busy.ExitCode, inUse.ExitCode));
        Assert.Contains($"Port {port + 1} on 127.0.0.1 is in use", busy.Errors);
        Assert.Contains("is in use by another server", inUse.Errors);
        Assert.Equal(running.Addresses.Url, running.Workspace.Folder.Addresses.Url);
    }

    [Theory, BothWays]
    public async Task Health_needs_no_token_and_secrets_are_private(Serving serving)
    {
        var server = await Servers.GetAsync(serving);
        var folder = server.Workspace.Folder;
        using var http = new HttpClient();

        Assert.Equal("Healthy", await http.GetStringAsync($"{server.Addresses.Url}/healthz"));
        Assert.Equal("Healthy", await http.GetStringAsync($"{server.Addresses.Url}/readyz"));
        Assert.All(["secrets.json", "admin.token", "server.json"], name =>
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(folder[name])));
        var secrets = folder.Read<FolderSecrets>("secrets.json");
        var logs = string.Concat(Directory.GetFiles(folder["logs"]).Select(File.ReadAllText).Concat(server.Log));
        Assert.Contains("Starting in", logs);
        Assert.All(
        [
            secrets.ServiceKey,
            secrets.PostgresPassword,
            secrets.RedisPassword,
            secrets.RabbitPassword,
            server.AdminToken,
        ],
            secret => Assert.DoesNotContain(secret, logs));
    }

    [Fact]
    public async Task A_cluster_serves_on_while_a_replica_is_dead_and_then_restarts_it()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        var victim = scene.Server.ProcessIdOf("versioning-1");

        await Server.SignalAsync(victim, "KILL");

        await scene.ImportAsync("A B 2");
        await scene.SetStateAsync("A", "released", recursive: true);
        var direct = scene.Server.Client(scene.Server.AdminToken, scene.Server.Replicas("versioning")[0]);
        await UntilAsync("the replica is back", () => scene.GetAsync("B", by: direct)
            .ContinueWith(read => read.IsCompletedSuccessfully));
        Assert.NotEqual(victim, scene.Server.ProcessIdOf("versioning-1"));
    }

    [Fact]
    public async Task The_demo_keeps_away_from_real_data_and_can_be_run_again()
    {
        var real = await Servers.GetAsync(Serving.OneProcess);
        var before = await real.QueryAsync("SELECT count(*) FROM versioning.masters");
        var settings = new Dictionary<string, string> { ["Plm__Database"] = real.Addresses.Database };

        for (var run = 0; run < 2; run++)
        {
            var outcome = await real.Workspace.RunAsync(["demo", "--exit", "--port", $"{Ports.Pick()}"], settings);
            Assert.True(outcome.ExitCode == 0, outcome.Errors);
            Assert.Matches(@"quantity +BM-1410 +BM-1416 +1 ea +2 ea", outcome.Output);
        }

        Assert.Equal(before, await real.QueryAsync("SELECT count(*) FROM versioning.masters"));
    }
}
