using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class ImportTests
{
    [Fact]
    public async Task The_same_file_again_changes_nothing_and_its_next_revision_only_what_differs()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "B C 2", "A D 1");
        var lineId = (await scene.RowsAsync("B"))[1].LineId;

        var again = await scene.ImportAsync("A D 1", "A B 1", "B C 2.0");
        var next = await scene.ImportAsync("A B 1", "B C 3", "B E 1", "A D 1");

        Assert.Equal((0, 0, 4), (again.PartsCreated, again.PartsChanged, again.PartsUnchanged));
        Assert.Equal((1, 1, 3), (next.PartsCreated, next.PartsChanged, next.PartsUnchanged));
        Assert.Equal("A/A.1 B/A.2 C/A.1*3 E/A.1 D/A.1", await scene.BomAsync("A"));
        Assert.Equal(lineId, (await scene.RowsAsync("B"))[1].LineId);
    }

    [Fact]
    public async Task A_released_assembly_fails_the_whole_import()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.SetStateAsync("A", "released");

        await RefusedAsync(ErrorReason.Frozen, scene.ImportAsync("A B 2", "New Other 1"));

        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("New"));
    }

    [Fact]
    public async Task A_dry_run_and_a_viewer_store_nothing()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        var file = scene.File("number,qty\n~A,1\n");

        var tried = await scene.Admin.Imports.ImportBomAsync(new ImportBomRequest(file) { DryRun = true });
        await RefusedAsync(ErrorReason.NotAuthorized, viewer.Client.Imports.ImportBomAsync(file));

        Assert.Equal(2, tried.PartsCreated);
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("A"));
    }

    [Fact]
    public async Task An_export_imports_as_the_same_structure()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 2", "B C 0.5 m", "A C 1 cm");

        var again = await scene.Admin.Imports.ImportBomAsync(scene.File(await scene.RunAsync("bom ~A --format csv")));

        Assert.Equal((0, 0, 3), (again.PartsCreated, again.PartsChanged, again.PartsUnchanged));
    }

    [Fact]
    public async Task Very_many_faults_still_reach_the_user()
    {
        var scene = await Scene.OnAsync();
        var file = scene.File("number,qty\n" + string.Concat(Enumerable.Range(0, 5000).Select(row => $"~P{row},ä\n")));

        var problems = (await RefusedAsync(ErrorReason.InvalidFile, scene.Admin.Imports.ImportBomAsync(file)))
            .Problems();

        Assert.StartsWith("line 2, column 2 (qty)", problems[0]);
        Assert.Equal($"... and {5000 - problems.Count + 1} more.", problems[^1]);
    }
}
