using Npgsql;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

/// <summary>What other users can do while an import runs.</summary>
public sealed class ImportNeighbourTests
{
    [Fact]
    public async Task Only_the_parts_of_the_file_wait_for_an_import_however_many_calls_want_them()
    {
        using var workspace = new Workspace();
        var address = await (await Servers.GetAsync(Serving.OneProcess)).CreateDatabaseAsync();
        await using var server = await Server.HostAsync(workspace, new() { Database = address });
        var scene = new Scene(server);
        string[] named = [.. Enumerable.Range(0, 25).Select(index => $"P{index}")];
        await scene.CreateAsync([.. named, "Top", "Other", "Child"]);
        await using var import = await HeldImport.StartAsync(
            scene, [.. named.Append("New").Select(part => $"Top {part} 1")]);
        var checkOuts = named.Select(part => scene.RunAsync($"checkout ~{part}")).ToList();
        await AwaitLockWaitAsync(address);

        await scene.RunAsync("checkout ~Other");
        await scene.RunAsync("line add ~Other ~Child");
        await scene.RunAsync("checkin ~Other");
        await scene.ImportAsync("Small Child 1");

        Assert.DoesNotContain(checkOuts, checkOut => checkOut.IsCompleted);
        Assert.Equal(1, (await import.FinishAsync()).PartsChanged);
        await Task.WhenAll(checkOuts);
    }

    [Fact]
    public async Task Only_a_write_to_its_own_folder_waits_for_an_import()
    {
        using var workspace = new Workspace();
        var address = await (await Servers.GetAsync(Serving.OneProcess)).CreateDatabaseAsync();
        await using var server = await Server.HostAsync(workspace, new() { Database = address });
        var scene = new Scene(server);
        await scene.CreateAsync("Other");
        await scene.ApplyAsync("domains: [/~closed]");
        await using var import = await HeldImport.StartAsync(scene, "A B 1");
        var ofItsFolder = scene.Admin.Folders.AssignDomainAsync(
            new() { Targets = { new DomainHolder { Folder = "/" } }, Domain = scene["/~closed"] }).ResponseAsync;
        await AwaitLockWaitAsync(address);

        string[] commands =
        [
            "folder create /~old", "folder move /~old /~new", "folder put /~new ~Other", "folder create /~spare",
            "folder delete /~spare",
        ];
        foreach (var command in commands)
        {
            await scene.RunAsync(command);
        }

        Assert.False(ofItsFolder.IsCompleted);
        await import.FinishAsync();
        Assert.Contains(scene["~B"], (await ofItsFolder).Changes.Select(change => change.Name));
    }

    [Fact]
    public async Task A_baseline_that_waits_for_one_part_of_an_import_does_not_hold_its_other_parts()
    {
        using var workspace = new Workspace();
        var address = await (await Servers.GetAsync(Serving.OneProcess)).CreateDatabaseAsync();
        await using var server = await Server.HostAsync(workspace, new() { Database = address });
        var scene = new Scene(server);
        await scene.CreateAsync("Top");
        await scene.ImportAsync("Top Screw 1");
        await using var import = await HeldImport.StartAsync(scene, "New Screw 1");
        var baseline = scene.RunAsync("baseline create ~first ~Top");
        await AwaitLockWaitAsync(address);

        await scene.RunAsync("checkout ~Top");

        Assert.False(baseline.IsCompleted);
        await import.FinishAsync();
        await baseline;
    }

    [Fact]
    public async Task Large_imports_that_wait_for_another_leave_the_pool_free_and_do_not_keep_starting_again()
    {
        using var workspace = new Workspace();
        var address = await (await Servers.GetAsync(Serving.OneProcess)).CreateDatabaseAsync();
        await using var server = await Server.HostAsync(workspace, new() { Database = address });
        var scene = new Scene(server);
        await scene.CreateAsync("Other");
        await using var first = await HeldImport.StartAsync(scene, "A Shared 1");
        var others = Enumerable.Range(0, 11)
            .Select(index => scene.ImportAsync([.. Enumerable.Repeat($"B{index} Shared 1", 1000)]))
            .ToList();
        await AwaitLockWaitAsync(address, seconds: 1);

        await scene.RunAsync("checkout ~Other");

        await first.FinishAsync();
        Assert.All(await Task.WhenAll(others), answer => Assert.Equal(1, answer.PartsCreated));
    }

    [Fact]
    public async Task An_import_that_a_line_added_meanwhile_turns_into_a_cycle_is_refused()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await scene.ImportAsync("B C 1");
        await using var import = await HeldImport.StartAsync(scene, "A New 1", "New B 1");

        await scene.RunAsync("checkout ~C");
        await scene.RunAsync("line add ~C ~A");

        await RefusedAsync(ErrorReason.Cycle, import.FinishAsync());
    }

    [Fact]
    public async Task Two_imports_at_once_share_a_part_that_is_new_to_both()
    {
        using var workspace = new Workspace();
        var address = await (await Servers.GetAsync(Serving.OneProcess)).CreateDatabaseAsync();
        await using var server = await Server.HostAsync(workspace, new() { Database = address });
        var scene = new Scene(server);
        await using var first = await HeldImport.StartAsync(scene, "A Shared 1");
        var second = scene.ImportAsync("B Shared 1");
        await AwaitLockWaitAsync(address);

        Assert.Equal((2, 1), ((await first.FinishAsync()).PartsCreated, (await second).PartsCreated));
    }

    private static async Task AwaitLockWaitAsync(string address, int seconds = 0)
    {
        await using var database = NpgsqlDataSource.Create(address);
        await using var waiting = database.CreateCommand($"""
            SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'
              AND now() - query_start >= interval '{seconds} seconds'
            """);
        await UntilAsync("a write waits for a lock", async () => await waiting.ExecuteScalarAsync() is > 0L);
    }
}
