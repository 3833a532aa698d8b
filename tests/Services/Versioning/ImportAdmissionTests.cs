using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class ImportAdmissionTests
{
    [Fact]
    public async Task The_file_of_a_user_who_can_store_nothing_is_not_read()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        var viewer = await scene.UserAsync("viewer", "viewers");
        var engineer = await scene.UserAsync("engineer", "engineers");
        var unreadable = new ImportBomRequest(scene.File("PK\u0003\u0004 and no workbook")) { DryRun = true };

        await RefusedAsync(ErrorReason.NotAuthorized, viewer.Client.Imports.ImportBomAsync(unreadable));
        await RefusedAsync(ErrorReason.InvalidFile, engineer.Client.Imports.ImportBomAsync(unreadable));
    }

    [Fact]
    public async Task A_user_who_may_only_modify_one_assembly_imports_its_lines()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A", "B");
        var editor = await scene.UserAsync("editor", "viewers");
        await scene.RunAsync("entry add ~A --principal user:~editor --permission modify");

        var result = await editor.Client.Imports.ImportBomAsync(scene.File("parent,number,quantity\n~A,~B,1\n"));

        Assert.Equal(1, result.PartsChanged);
    }

    [Fact]
    public async Task Large_calls_share_a_memory_budget_which_small_ones_do_not_need()
    {
        using var workspace = new Workspace();
        var address = await (await Servers.GetAsync(Serving.OneProcess)).CreateDatabaseAsync();
        await using var server = await Server.HostAsync(
            workspace, new() { Database = address, Limits = new() { BulkMegabytes = 6 } });
        var scene = new Scene(server);
        string[] Lines(string top, int count) => [.. Enumerable.Range(0, count).Select(n => $"{top} {top}{n} 1")];

        var tooLarge = await RefusedAsync(ErrorReason.LimitExceeded, scene.ImportAsync(Lines("A", 5000)));
        var tooLong = await RefusedAsync(
            ErrorReason.LimitExceeded, scene.Admin.Objects.SearchObjectsAsync(new() { Text = new('x', 5_000_000) }));
        await using var first = await HeldImport.StartAsync(scene, Lines("B", 1200));
        var busy = await RefusedAsync(ErrorReason.Unavailable, scene.ImportAsync(Lines("C", 1200)));
        await scene.ImportAsync(Lines("Small", 50));
        await first.FinishAsync();

        Assert.All([tooLarge, tooLong, busy], refusal => Assert.Contains("BulkMegabytes", refusal.Status.Detail));
        Assert.Equal(1201, (await scene.ImportAsync(Lines("C", 1200))).PartsCreated);
    }
}
