using Npgsql;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class StructureQueueTests
{
    [Fact]
    public async Task Writes_that_wait_behind_an_import_hold_up_neither_other_writes_nor_a_dry_run()
    {
        using var workspace = new Workspace();
        var address = await (await Servers.GetAsync(Serving.OneProcess)).CreateDatabaseAsync();
        await using var server = await Server.HostAsync(workspace, new() { Database = address });
        var scene = new Scene(server);
        string[] assemblies = [.. Enumerable.Range(0, 25).Select(index => $"A{index}")];
        await scene.CreateAsync([.. assemblies, "Child", "Other"]);
        foreach (var assembly in assemblies)
        {
            await scene.CheckOutAsync(assembly);
        }

        // This lock is what an import holds while it looks for cycles.
        await using var database = NpgsqlDataSource.Create(address);
        await using var import = await database.OpenConnectionAsync();
        await using var importing = await import.BeginTransactionAsync();
        await using var locking = new NpgsqlCommand(
            "SELECT pg_advisory_xact_lock(hashtextextended('versioning:structure', 0))", import);
        await locking.ExecuteNonQueryAsync();
        var adds = assemblies.Select(assembly => scene.RunAsync($"line add ~{assembly} ~Child")).ToList();
        await using var waiting = database.CreateCommand(
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'");
        await UntilAsync("a line's edit waits", async () => await waiting.ExecuteScalarAsync() is > 0L);

        await scene.RunAsync("checkout ~Other");
        await scene.RunAsync("checkin ~Other");
        var tried = await scene.Admin.Imports.ImportBomAsync(
            new ImportBomRequest(scene.File("parent,number,quantity\n~Other,~Part,1\n")) { DryRun = true });

        Assert.Equal((1, 1), (tried.PartsCreated, tried.PartsChanged));
        Assert.DoesNotContain(adds, add => add.IsCompleted);
        await importing.CommitAsync();
        await Task.WhenAll(adds);
        foreach (var assembly in assemblies)
        {
            await scene.CheckInAsync(assembly);
            Assert.Equal(2, (await scene.RowsAsync(assembly)).Count);
        }
    }
}
