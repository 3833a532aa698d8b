using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Npgsql;
using Plm.Client;
using Plm.Platform.Events;
using Plm.Standalone.Local;
using Plm.Standalone.Processes;
using Plm.Standalone.Servers;
using Plm.Versioning.V1;

namespace Plm.Tests.Operations;

[Collection(typeof(OwnCluster))]
public sealed class RenderedRunTests : IAsyncLifetime
{
    private static readonly string[] Names = ["gateway", .. ApiCatalog.Services];

    private readonly Workspace _workspace = new();
    private readonly HttpListener _collector = new();
    private readonly ConcurrentQueue<string> _spans = new();
    private Supervisor _servers;
    private Chart _chart;
    private LocalPods _pods;

    public async ValueTask InitializeAsync()
    {
        var collector = $"http://127.0.0.1:{Ports.Pick()}/";
        _collector.Prefixes.Add(collector);
        _collector.Start();
        _ = CollectAsync();
        _chart = await Chart.RenderAsync(
            "--set", $"internalTls.enabled=true,maintenance=true,telemetry.traces={collector}v1/traces");
        (_pods, _servers) = (new(_chart, _workspace.Home), new(_workspace.Folder, _ => { }, default));
        await Parallel.ForEachAsync(Names.Append("tool"), async (name, _) => await _pods.PublishAsync(name));
    }

    [Fact]
    public async Task The_rendered_pods_start_before_their_servers_and_do_the_main_job()
    {
        var running = Names.ToDictionary(name => name, name => _pods.Start($"plm-{name}"));
        await UntilAsync(
            "the gateway lives", async () => (await _pods.ProbeAsync("plm-gateway", "livenessProbe")).Passes);
        Assert.False((await _pods.ProbeAsync("plm-gateway", "readinessProbe")).Passes);

        var owner = await StartServersAsync();
        foreach (var (name, probe) in Names.SelectMany(
            _ => "startupProbe readinessProbe livenessProbe".Split(' '), (name, probe) => (name, probe)))
        {
            await UntilAsync($"the {probe} of {name} passes", async () =>
            {
                await Task.WhenAll(running.Values.Select(pod => pod.RequireRunningAsync()));
                return (await _pods.ProbeAsync($"plm-{name}", probe)).Passes;
            });
        }

        Assert.Contains("workflow", await _pods.Start("plm-test").FinishAsync());
        using var job = new Foreign(
            null, ["bash", "examples/main-job.sh"],
            environment: new()
            {
                ["PLM_URL"] = $"http://127.0.0.1:{_pods["plm-gateway:8080"]}",
                ["PLM_TOKEN"] = _chart.Secret("plm-secrets")["admin-token"],
            });
        Assert.Equal(
            "1 1 1 1 1 2",
            string.Join(
                ' ', Csv(await job.FinishAsync()).Select(row => row["quantity"]).Where(text => text != "quantity")));
        Assert.True((await _pods.GetAsync("plm-gateway", "http", "/assets/blazor.web.js")).Passes);
        await Assert.ThrowsAsync<PostgresException>(
            () => QueryAsync(_pods.EnvironmentOf("plm-change")["Plm__Database"], "SELECT FROM versioning.masters"));

        // All that was done without the broker, and its events now go out.
        await PrivateRabbit.StartAsync(
            _servers, _chart.EnvironmentOf("plm-rabbitmq")["RABBITMQ_DEFAULT_PASS"], _pods["plm-rabbitmq:5672"]);
        await CheckTelemetryAsync();

        await _pods.Start("plm-maintenance", "dotnet", "/app/plm.dll", "backup", "/tmp/all.plm").FinishAsync();
        string[] writers = ["change", "workflow", "lifecycle"];
        var ends = (await Task.WhenAll(writers.Select(name => running[name].StopAsync()))).ToList();
        await CheckReadsGoOnAsync();
        ends.AddRange(await Task.WhenAll(Names[..4].Select(name => running[name].StopAsync())));
        Assert.All(ends, end => Assert.True(end.ExitCode == 0, end.Log));
        Assert.Contains(
            ends[1].Log.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            line => $"{JsonNode.Parse(line)["@m"]}".StartsWith("Waiting for the database", StringComparison.Ordinal));
        await QueryAsync(owner, "TRUNCATE versioning.masters, access.users CASCADE");
        await _pods.Start("plm-maintenance", "dotnet", "/app/plm.dll", "restore", "/tmp/all.plm").FinishAsync();
        Assert.Equal(
            4L,
            await QueryAsync(
                _pods.EnvironmentOf("plm-versioning")["Plm__Database"], "SELECT count(*) FROM versioning.masters"));
    }

    public async ValueTask DisposeAsync()
    {
        _pods.Dispose();
        await _servers.DisposeAsync();
        _collector.Close();
        _workspace.Dispose();
    }

    private static async Task<object> QueryAsync(string database, string sql)
    {
        await using var source = NpgsqlDataSource.Create($"{database};GSS Encryption Mode=Disable");
        return await source.CreateCommand(sql).ExecuteScalarAsync();
    }

    /// <summary>
    /// Stands in for two of the images. As in PostgreSQL's, the port opens only once the roles have been made.
    /// </summary>
    private async Task<string> StartServersAsync()
    {
        var postgres = _chart.EnvironmentOf("plm-postgresql");
        await using (var first = new Supervisor(_workspace.Folder, _ => { }, default))
        {
            var setup = new NpgsqlConnectionStringBuilder(
                await new PrivatePostgres(first, postgres["POSTGRES_PASSWORD"]).StartAsync());
            await QueryAsync(setup.ConnectionString, $"CREATE DATABASE {postgres["POSTGRES_DB"]}");
            postgres["PGHOST"] = setup.Host;
            postgres["PGPORT"] = $"{setup.Port}";
            postgres["PGPASSWORD"] = setup.Password;
            using var roles = new Foreign(
                null, ["sh", "-c", (string)_chart.OfKind("ConfigMap").Single()["data"]["roles.sh"]],
                environment: postgres);
            await roles.FinishAsync();
        }

        await new PrivatePostgres(_servers, postgres["POSTGRES_PASSWORD"]).StartAsync(_pods["plm-postgresql:5432"]);
        await PrivateRedis.StartAsync(_servers, _chart.EnvironmentOf("plm-redis")["PASSWORD"], _pods["plm-redis:6379"]);
        return _pods.EnvironmentOf("plm-maintenance")["Plm__Database"];
    }

    private async Task CheckReadsGoOnAsync()
    {
        using var plm = new PlmClient(
            new($"http://127.0.0.1:{_pods["plm-gateway:8081"]}"), _chart.Secret("plm-secrets")["admin-token"]);
        var pump = new ObjectRef { Number = "PUMP" };
        var unit = new Configuration
        {
            State = "released",
            Effectivity = new() { Kind = EffectivityKind.Serial, Context = pump, Ranges = "100" },
        };

        Assert.Equal("2", (await plm.ExpandAsync(new() { Top = pump, Configuration = unit }).LastAsync()).Quantity);
        Assert.True((await _pods.ProbeAsync("plm-gateway", "readinessProbe")).Passes);
        await RefusedAsync(ErrorReason.Unavailable, plm.Objects.ReviseAsync(new() { Objects = { pump } }));
        await RefusedAsync(ErrorReason.Unavailable, plm.Tasks.ListWorkItemsAsync(new()));
    }

    private async Task CheckTelemetryAsync()
    {
        var trace = ActivityTraceId.CreateRandom();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new($"http://127.0.0.1:{_pods["plm-gateway:8080"]}/v1/"),
            DefaultRequestHeaders =
            {
                { "traceparent", $"00-{trace}-{ActivitySpanId.CreateRandom()}-01" },
                { "authorization", $"Bearer {_chart.Secret("plm-secrets")["admin-token"]}" },
            },
        };
        (await http.PostAsync("object/revise?objects.number=RING", null)).EnsureSuccessStatusCode();
        await http.PostAsync("task/complete-work-item?id=999", null);
        var id = Encoding.Latin1.GetString(Convert.FromHexString($"{trace}"));
        string[] spans =
        [
            "POST /v1/object/revise", "DecisionService/Authenticate", "publish versioning.revised.part",
            "follow versioning.revised.part",
        ];
        foreach (var span in spans)
        {
            await UntilAsync($"the trace has {span}", () =>
                Task.FromResult(
                    _spans.Any(batch =>
                        batch.Split(id).Skip(1)
                            .Any(rest => rest[..Math.Min(rest.Length, 120)].Contains(span)))));
        }

        var alerted = Regex.Matches(
            await File.ReadAllTextAsync(Path.Combine(Repository, "charts/plm/files/alerts.yaml")),
            @"plm_(?!service)\w+").Select(name => name.Value).ToList();
        await UntilAsync("all that is alerted on is scraped", async () =>
            (await _pods.GetAsync("plm-workflow", "metrics", "/metrics")).Text
                + (await _pods.GetAsync("plm-lifecycle", "metrics", "/metrics")).Text is var text
                && alerted.TrueForAll(name => text.Contains($"\n{name}{{"))
                && Regex.IsMatch(text, @"\nplm_events_unpublished\{.*\} 0"));
        Assert.False((await _pods.GetAsync("plm-gateway", "http", "/metrics")).Passes);
    }

    private async Task CollectAsync()
    {
        while (true)
        {
            var post = await _collector.GetContextAsync();
            _spans.Enqueue(await new StreamReader(post.Request.InputStream, Encoding.Latin1).ReadToEndAsync());

            // The listener drops a connection that idles for 15 s, just when the exporter posts a batch on it, which
            // is then lost.
            post.Response.KeepAlive = false;
            post.Response.Close();
        }
    }
}
