using Npgsql;
using Plm.Standalone.Local;
using Plm.Standalone.Processes;
using Plm.Standalone.Servers;
using Plm.Versioning.Files;

namespace Plm.Standalone.Backups;

/// <summary>
/// The stores of one installation, reached without its services: those that the settings name, or a data folder's.
/// </summary>
internal sealed class Installation(Supervisor supervisor, PlmOptions options, NpgsqlConnection connection)
    : IAsyncDisposable
{
    /// <summary>Where a running server keeps the settings that it works with.</summary>
    public const string Settings = "run/settings.json";

    public PlmOptions Options { get; } = options;

    public NpgsqlConnection Connection { get; } = connection;

    public Session Session { get; } = new(connection, Call.System(CancellationToken.None), TimeProvider.System);

    public BlobStore Files => field ??= BlobStore.Open(Options.Files);

    public static async Task<Installation> OpenAsync(DataFolder folder, PlmOptions given)
    {
        var supervisor = new Supervisor(folder, _ => { }, CancellationToken.None);
        try
        {
            var options = given.Database.Length > 0 ? given : await ReachOwnDatabaseAsync(supervisor, given);
            var connection = new NpgsqlConnection(
                new NpgsqlConnectionStringBuilder(options.Database)
                {
                    Pooling = false,
                    CommandTimeout = 0,
                    GssEncryptionMode = GssEncryptionMode.Disable,
                }.ConnectionString);
            await connection.OpenAsync();
            return new(supervisor, folder.Complete(options), connection);
        }
        catch
        {
            await supervisor.DisposeAsync();
            throw;
        }
    }

    /// <summary>A service's tables, each after those that it refers to.</summary>
    public async Task<List<string>> TablesAsync(string schema)
    {
        var tables = await Session.QueryAsync(
            $"""
            SELECT relname::text AS name, ARRAY(
              SELECT parent.relname::text FROM pg_constraint JOIN pg_class parent ON parent.oid = confrelid
              WHERE conrelid = t.oid AND confrelid <> t.oid) AS parents
            FROM pg_class t WHERE relnamespace = to_regnamespace({schema}) AND relkind = 'r' AND relname <> 'migrations'
            """,
            row => (row.Text("name"), row.Get<string[]>("parents")));
        var parents = tables.ToDictionary();
        int Depth(string table) => 1 + parents[table].Select(Depth).DefaultIfEmpty().Max();
        return [.. parents.Keys.OrderBy(Depth)];
    }

    public static string CopyOf(string schema, string table)
    {
        using var quoting = new NpgsqlCommandBuilder();
        return $"COPY {quoting.QuoteIdentifier(schema)}.{quoting.QuoteIdentifier(table)}";
    }

    public async ValueTask DisposeAsync()
    {
        await Connection.DisposeAsync();
        await supervisor.DisposeAsync();
    }

    /// <summary>Uses the database of the server that runs in the folder, and starts it if no server does.</summary>
    private static async Task<PlmOptions> ReachOwnDatabaseAsync(Supervisor supervisor, PlmOptions given)
    {
        if (supervisor.Folder.IsInUse)
        {
            return supervisor.Folder.Read<PlmOptions>(Settings)
                ?? throw new StartupException("The server is still starting.");
        }

        supervisor.OnStop(supervisor.Folder.Lock().Dispose);
        return given with
        {
            Database = await new PrivatePostgres(supervisor, supervisor.Folder.EnsureSecrets().PostgresPassword)
                .StartAsync(),
        };
    }
}
