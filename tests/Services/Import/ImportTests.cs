using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Import;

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

    [Theory, BothWays]
    public async Task Under_a_notice_released_assemblies_are_revised_and_released_with_the_new_parts(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.ImportAsync("A B 1", "B C 2");
        await scene.SetStateAsync("A", "released", recursive: true);
        await scene.Admin.Changes.CreateChangeAsync(new() { Number = scene["~CN"], Title = "More" });
        var next = new ImportBomRequest(scene.File("parent,number,qty\n~A,~B,1\n~B,~C,3\n~B,~New,1\n"))
        {
            Notice = scene.Ref("CN"),
            Effectivity = scene.Serial("A", "100-"),
        };

        var tried = await scene.Admin.Imports.ImportBomAsync(new(next) { DryRun = true });
        Assert.Equal([DifferenceKind.Quantity, DifferenceKind.Added], tried.Differences.Select(one => one.Kind));
        Assert.Empty((await scene.Admin.Changes.GetChangeAsync(new() { Change = next.Notice })).Change.Results);
        var steps = await scene.Admin.Imports.ImportBomWithProgress(new() { Import = next })
            .CollectAsync(s => new[] { s });
        Assert.Equal((0, 100, 1), (steps[0].Percent, steps[^1].Percent, steps[^1].Result.PartsChanged));

        var approver = await scene.UserAsync("approver", "viewers");
        await scene.Admin.Changes.SubmitChangeAsync(new() { Change = next.Notice, Approvers = { approver.Name } });
        await RefusedAsync(ErrorReason.WrongState, scene.Admin.Imports.ImportBomAsync(next));
        await approver.Client.Tasks.CompleteWorkItemAsync(new() { Object = next.Notice, Vote = "approve" });

        Assert.Equal("A/A.1 B/A.1 C/A.1*2", await scene.BomAsync("A", "99"));
        Assert.Equal("A/A.1 B/B.2 C/A.1*3 New/A.1", await scene.BomAsync("A", "100"));
    }

    [Fact]
    public async Task An_assembly_under_another_notice_fails_the_whole_import()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.Admin.Changes.CreateChangeAsync(new() { Number = scene["~One"], Title = "First" });
        await scene.Admin.Changes.CreateChangeAsync(new() { Number = scene["~Two"], Title = "Second" });
        await scene.Admin.Changes.AddResultsAsync(new() { Change = scene.Ref("One"), Objects = { scene.Ref("A") } });

        await RefusedAsync(ErrorReason.InUse, scene.Admin.Imports.ImportBomAsync(
            new(scene.File("parent,number,qty\n~A,~New,1\n")) { Notice = scene.Ref("Two") }));

        Assert.Equal("A/A.1 B/A.1", await scene.BomAsync("A"));
    }

    [Theory, InlineData("DNP"), InlineData("Note")]
    public async Task A_line_is_fitted_again_when_its_mark_goes(string column)
    {
        var scene = await Scene.OnAsync();
        await scene.Admin.Imports.ImportBomAsync(scene.File($"number,qty,{column}\n~A,1,DNP\n"));
        Assert.True((await scene.RowsAsync("top"))[1].NotFitted);

        await scene.Admin.Imports.ImportBomAsync(scene.File($"number,qty,{column}\n~A,1,\n"));

        Assert.False((await scene.RowsAsync("top"))[1].NotFitted);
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

    [Fact]
    public async Task Importing_again_takes_a_unit_that_is_given_and_says_what_stays_not_fitted()
    {
        var scene = await Scene.OnAsync();
        await scene.Admin.Imports.ImportBomAsync(scene.File("PN,Qty\n~Wire,500 mm\n~Tape,1 m\n~R,DNP\n"));

        var again = await scene.Admin.Imports.ImportBomAsync(scene.File("PN,Qty\n~Wire,2 pcs\n~Tape,3\n~R,1\n"));

        Assert.Equal(
            ["2 ea", "3 m", "1 ea"],
            (await scene.RowsAsync("top")).Skip(1).Select(row => $"{row.Quantity} {row.Unit}"));
        Assert.Contains("line 4: R stays not fitted", scene.Plain(Assert.Single(again.Warnings)));
    }
}
