using DbUp;
using DbUp.Engine;
using Npgsql;

namespace Plm.Platform.Data;

/// <summary>Brings a service's schema up to date from its embedded scripts, one replica at a time.</summary>
internal static class Migrations
{
    public static async Task ApplyAsync(ServiceModule module, PlmOptions options, CancellationToken cancellation)
    {
        var connectionString = Database.ConnectionString(options, module.Name, poolSize: 1) + ";Pooling=false";
        await using var holder = new NpgsqlConnection(connectionString);
        await holder.OpenAsync(cancellation);

        // The lock belongs to the connection, so a replica that dies here frees it.
        var session = new Session(holder, Call.System(cancellation), TimeProvider.System);
        await session.ExecuteAsync($"SELECT pg_advisory_lock(hashtextextended({"migrate:" + module.Name}, 0))");
        using var schemaQuoting = new NpgsqlCommandBuilder();
        await using (var create = holder.CreateCommand())
        {
            create.CommandText = $"CREATE SCHEMA IF NOT EXISTS {schemaQuoting.QuoteIdentifier(module.Name)}";
            await create.ExecuteNonQueryAsync(cancellation);
        }

        var result = DeployChanges.To.PostgresqlDatabase(connectionString)
            .JournalToPostgresqlTable(module.Name, "migrations")
            .WithScriptsEmbeddedInAssembly(typeof(Migrations).Assembly, new SqlScriptOptions { RunGroupOrder = 1 })
            .WithScriptsEmbeddedInAssembly(module.GetType().Assembly, new SqlScriptOptions { RunGroupOrder = 2 })
            .WithVariablesDisabled()
            .WithTransaction()
            .LogToNowhere()
            .Build()
            .PerformUpgrade();
        if (!result.Successful)
        {
            throw new InvalidOperationException($"Could not migrate the schema {module.Name}.", result.Error);
        }
    }
}
