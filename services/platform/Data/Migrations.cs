using DbUp;
using DbUp.Engine;
using Npgsql;
using Plm.Platform.Telemetry;

namespace Plm.Platform.Data;

/// <summary>Brings a service's schema up to date from its embedded scripts, one replica at a time.</summary>
public static class Migrations
{
    /// <summary>
    /// Ends the name of a script that only adds, so that the release before it can still serve the schema.
    /// </summary>
    private const string Compatible = ".compatible.sql";

    /// <summary>With a list of scripts it runs only those, which is how a backup's schema is made again.</summary>
    public static async Task ApplyAsync(
        ServiceModule module, PlmOptions options, CancellationToken cancellation, ICollection<string>? only = null)
    {
        var connectionString = Database.ConnectionString(options, module.Name, poolSize: 1) + ";Pooling=false";
        await using var holder = new NpgsqlConnection(connectionString);
        await holder.OpenAsync(cancellation);

        // The lock belongs to the connection, so a replica that dies here frees it.
        var session = new Session(holder, Call.System(cancellation), TimeProvider.System);
        await session.ExecuteAsync($"SELECT pg_advisory_lock(hashtextextended({"migrate:" + module.Name}, 0))");

        // A role that is limited to its schema may not even try to create it, as DbUp does when it is given one.
        if (!await session.ScalarAsync<bool>($"SELECT to_regnamespace({module.Name}) IS NOT NULL"))
        {
            await session.ExecuteAsync($"CREATE SCHEMA {Sql.Name(module.Name)}");
        }

        var upgrader = DeployChanges.To.PostgresqlDatabase(connectionString, schema: null)
            .JournalToPostgresqlTable(module.Name, "migrations")
            .WithScriptsEmbeddedInAssembly(
                typeof(Migrations).Assembly, IsWanted, new SqlScriptOptions { RunGroupOrder = 1 })
            .WithScriptsEmbeddedInAssembly(
                module.GetType().Assembly, IsWanted, new SqlScriptOptions { RunGroupOrder = 2 })
            .WithVariablesDisabled()
            .WithTransaction()
            .LogToNowhere()
            .Build();
        var newer = upgrader.GetExecutedButNotDiscoveredScripts()
            .Find(name => !name.EndsWith(Compatible, StringComparison.Ordinal));
        if (newer is not null)
        {
            throw new InvalidOperationException(
                $"The schema {module.Name} has the migration {newer}, which this release cannot serve. Run a later "
                    + "one.");
        }

        if (upgrader.PerformUpgrade() is { Successful: false } result)
        {
            throw new InvalidOperationException($"Could not migrate the schema {module.Name}.", result.Error);
        }

        bool IsWanted(string name) =>
            name.EndsWith(".sql", StringComparison.Ordinal) && (only is null || only.Contains(name));
    }

    public static IEnumerable<string> ScriptsOf(ServiceModule module) =>
        typeof(Migrations).Assembly.GetManifestResourceNames()
            .Concat(module.GetType().Assembly.GetManifestResourceNames());

    /// <summary>Waits for a database that is not there yet. One that refuses the password is not waited for.</summary>
    internal static async Task ApplyWhenReachableAsync(
        ServiceModule module, PlmOptions options, CancellationToken cancellation)
    {
        await using var log = Logs.Create(module.Name, options);
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                await ApplyAsync(module, options, cancellation);
                return;
            }
            catch (Exception failure) when (
                failure is NpgsqlException { IsTransient: true } or System.Net.Sockets.SocketException)
            {
                if (attempt % 30 == 0)
                {
                    log.Warning("Waiting for the database: {Reason:l}", failure.Message);
                }

                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
        }
    }
}
