using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using Plm.Client;
using Plm.Platform.Settings;
using Plm.Standalone;
using Plm.Standalone.Local;

namespace Plm.Tests.Harness;

/// <summary>A running <c>plm serve</c>.</summary>
public sealed class Server(Workspace workspace, Process process) : IAsyncDisposable
{
    private readonly ConcurrentDictionary<(string, string), PlmClient> _clients = new();
    private readonly ConcurrentDictionary<string, ImmutableList<Event>> _events = new();

    public Workspace Workspace { get; } = workspace;

    public Process Process { get; } = process;

    public ServerAddresses Addresses { get; } = workspace.Folder.Addresses;

    /// <summary>What it has written to standard error so far.</summary>
    public ConcurrentQueue<string> Log { get; private init; } = [];

    public string AdminToken { get; } = workspace.Folder.AdminToken;

    public PlmClient Admin => Client(AdminToken);

    public int Port => new Uri(Addresses.Url).Port;

    private StandaloneServer Hosted { get; init; }

    public static async Task<Server> StartAsync(Workspace workspace, params string[] options)
    {
        var process = workspace.Start(
            ["serve", .. options, .. options.Contains("--port") ? [] : new[] { "--port", $"{Ports.Pick()}" }]);
        var log = new ConcurrentQueue<string>();
        var errors = EchoAsync(process.StandardError, log);
        var line = await process.StandardOutput.ReadLineAsync().WaitAsync(Patience);
        return line?.StartsWith("ready ", StringComparison.Ordinal) == true
            ? new Server(workspace, process) { Log = log }
            : throw new InvalidOperationException($"The server did not start: {line}\n{await errors}");
    }

    /// <summary>
    /// Serves from the tests' own process, which has compiled the code already. For a test that needs a system to
    /// itself, and is not about starting and stopping.
    /// </summary>
    public static async Task<Server> HostAsync(
        Workspace workspace, PlmOptions options = null, TimeProvider clock = null, int? port = null)
    {
        var settings = new ServeSettings(workspace.Folder, IPAddress.Loopback, port ?? Ports.Pick())
        {
            Options = options ?? new(),
            Compose = services => services.AddSingleton(clock ?? TimeProvider.System),
        };
        var hosted = await StandaloneServer.StartAsync(settings, Console.Error.WriteLine, CancellationToken.None);
        return new(workspace, process: null) { Hosted = hosted };
    }

    /// <summary>Hosts an empty system, in a new database of the shared server's PostgreSQL.</summary>
    public static async Task<Server> HostEmptyAsync(Workspace workspace, TimeProvider clock = null)
    {
        var shared = await Servers.GetAsync(Serving.OneProcess);
        return await HostAsync(workspace, new() { Database = await shared.CreateDatabaseAsync() }, clock);
    }

    public static async Task SignalAsync(int processId, string signal)
    {
        using var kill = Process.Start("sh", ["-c", "kill -s \"$0\" \"$1\"", signal, $"{processId}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>A client for the gateway, or for one replica of a service.</summary>
    public PlmClient Client(string token, string replica = null) => _clients.GetOrAdd(
        (token, replica),
        _ => new PlmClient(new Uri(replica is null ? Addresses.GrpcUrl : $"http://{replica}"), token));

    public HttpClient Http(string token) => new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = new(Addresses.Url),
        DefaultRequestHeaders = { Authorization = token.Length > 0 ? new("Bearer", token) : null },
    };

    public string[] Replicas(string service) => Addresses.Services[service].Split(',');

    /// <summary>
    /// Waits until each replica of a service that was killed answers again, and the gateway reaches it.
    /// </summary>
    public async Task AwaitServiceAsync(string service)
    {
        foreach (var replica in Replicas(service).Append(null))
        {
            await UntilAsync($"{service} is back", async () =>
                await Record.ExceptionAsync(() =>
                    Client(AdminToken, replica).Guards.ListGuardsAsync(new() { Service = service })
                        .ResponseAsync) is null);
        }
    }

    /// <summary>A service's whole log. Only what is new since the last call is fetched.</summary>
    public async Task<ImmutableList<Event>> EventsAsync(string service)
    {
        var events = _events.GetValueOrDefault(service, []);
        var request = new ListEventsRequest { Service = service, PageSize = 1000, AfterPosition = events.Count };
        while ((await Admin.Events.ListEventsAsync(request)).Events is [.., var last] page)
        {
            events = events.AddRange(page);
            request.AfterPosition = last.Position;
        }

        return _events[service] = events;
    }

    public int ProcessIdOf(string child) =>
        int.Parse(File.ReadAllText(Workspace.Folder[$"run/{child}.pid"]), CultureInfo.InvariantCulture);

    public async Task<List<object>> QueryAsync(string sql)
    {
        await using var source = NpgsqlDataSource.Create(Addresses.Database);
        await using var reader = await source.CreateCommand(sql).ExecuteReaderAsync();
        var values = new List<object>();
        while (await reader.ReadAsync())
        {
            values.Add(reader[0]);
        }

        return values;
    }

    /// <summary>Returns the connection string.</summary>
    public async Task<string> CreateDatabaseAsync()
    {
        var name = $"test_{Guid.NewGuid():N}";
        await QueryAsync($"CREATE DATABASE {name}");
        return new NpgsqlConnectionStringBuilder(Addresses.Database) { Database = name }.ConnectionString;
    }

    /// <summary>Versioning caches a part only once every transaction older than its last write has ended.</summary>
    public async Task AwaitEarlierTransactionsAsync()
    {
        var next = (await QueryAsync("SELECT pg_snapshot_xmax(pg_current_snapshot())::text"))[0];
        await UntilAsync("the earlier transactions have ended", async () =>
            await QueryAsync($"SELECT pg_snapshot_xmin(pg_current_snapshot()) >= '{next}'") is [true]);
    }

    public async ValueTask DisposeAsync()
    {
        _clients.Values.ToList().ForEach(client => client.Dispose());
        if (Hosted is not null)
        {
            await Hosted.DisposeAsync();
        }
        else if (!Process.HasExited)
        {
            await SignalAsync(Process.Id, "TERM");
            await Process.WaitForExitAsync().WaitAsync(Patience);
        }
    }

    /// <summary>A server logs only what is wrong, and that often explains a failure.</summary>
    private static async Task<string> EchoAsync(StreamReader errors, ConcurrentQueue<string> log)
    {
        while (await errors.ReadLineAsync() is { } line)
        {
            log.Enqueue(line);
            await Console.Error.WriteLineAsync($"server: {line}");
        }

        return string.Join('\n', log);
    }
}
