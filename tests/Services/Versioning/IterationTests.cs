using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class IterationTests
{
    [Fact]
    public async Task The_commands_roll_back_supersede_and_roll_up_without_erasing_anything()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.ImportAsync("A B 2");
        await scene.ImportAsync("A B 3");

        await scene.RunAsync("rollback ~A");
        Assert.Equal("A/A.2 B/A.1*2", await scene.BomAsync("A"));
        await scene.RunAsync("supersede ~A --from 1 --note Again");
        await scene.RunAsync("rollup ~A --to 2");

        Assert.Equal(
            ("(A.1) A.2 (A.3) A.4", "A/A.4 B/A.1"), (await scene.HistoryAsync("A"), await scene.BomAsync("A")));
        Assert.Matches("A.3 .* rolled-back", await scene.RunAsync("history ~A"));
    }

    [Fact]
    public async Task Going_back_cannot_close_a_cycle_or_bring_back_a_deleted_child()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "C D 1");
        await scene.EditAsync("A", LineOperation.Remove, "B");
        await scene.EditAsync("B", LineOperation.Add, "A");
        await scene.EditAsync("C", LineOperation.Remove, "D");
        await scene.DeleteAsync("D");

        await RefusedAsync(ErrorReason.Cycle, scene.RollBackAsync("A"));
        await RefusedAsync(ErrorReason.WrongState, scene.RollBackAsync("C"));
    }

    [Fact]
    public async Task A_merge_combines_edits_of_different_things_and_asks_about_the_rest()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "A C 1", "A D 1");
        await scene.ReviseAsync("A", oneOff: true);
        await scene.ImportAsync("A B 2", "A C 5", "A D 1", "A Both 1", "A Ours 1");
        await scene.RunAsync("checkout ~A --revision A-1");
        await scene.Admin.Structures.EditLinesAsync(new()
        {
            Parent = scene.Ref("A", "A-1"),
            Edits =
            {
                new LineEdit { Operation = LineOperation.Remove, Child = scene.Ref("C") },
                new LineEdit { Operation = LineOperation.Set, Child = scene.Ref("D"), Quantity = "4" },
                new LineEdit { Operation = LineOperation.Add, Child = scene.Ref("Both") },
            },
        });
        await scene.RunAsync("checkin ~A --revision A-1");

        var conflict = Assert.Single(
            (await RefusedAsync(ErrorReason.Conflict, scene.MergeAsync("A", "A-1"))).Problems());
        await scene.RunAsync($"merge ~A --from A-1 --choose {conflict.Split(": ")[0]}=theirs");

        Assert.EndsWith("was 1 ea of C; ours is 5 ea of C; theirs is nothing.", scene.Plain(conflict));
        Assert.Equal("A/A.3 B/A.1*2 D/A.1*4 Both/A.1 Ours/A.1", await scene.BomAsync("A"));
        await scene.EditAsync("A", LineOperation.Set, "D", "9");
        await scene.MergeAsync("A", "A-1");
        Assert.Equal("A/A.5 B/A.1*2 D/A.1*9 Both/A.1 Ours/A.1", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task A_line_that_both_sides_added_stays_one_line_in_later_merges()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A", "B");
        await scene.ReviseAsync("A", oneOff: true);
        async Task MergeEditAsync(LineOperation operation, string quantity)
        {
            var side = scene.Ref("A", "A-1");
            await scene.Admin.Objects.CheckOutAsync(new() { Objects = { side } });
            await scene.Admin.Structures.EditLinesAsync(
                new(scene.Edit("A", operation, "B", quantity)) { Parent = side });
            await scene.Admin.Objects.CheckInAsync(new() { Objects = { side } });
            await scene.MergeAsync("A", "A-1");
        }

        await scene.EditAsync("A", LineOperation.Add, "B", "2");
        await MergeEditAsync(LineOperation.Add, "2");

        await MergeEditAsync(LineOperation.Set, "5");
        Assert.Equal("A/A.4 B/A.1*5", await scene.BomAsync("A"));
        await MergeEditAsync(LineOperation.Remove, "5");
        Assert.Equal("A/A.5", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task A_merge_does_not_bring_back_what_was_rolled_back()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.ImportAsync("A B 999");
        await scene.ReviseAsync("A", oneOff: true);
        await scene.RollBackAsync("A");

        await scene.MergeAsync("A", "A-1");

        Assert.Equal("A/A.3 B/A.1", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task A_one_off_is_picked_only_for_the_units_that_it_names()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.SetStateAsync("A", "released", recursive: true);
        await scene.RunAsync("effectivity set ~B --context ~A --serial 1-");
        await scene.RunAsync("revise ~B --one-off");
        await scene.RunAsync("state set released ~B --revision A-1");
        await scene.RunAsync("effectivity set ~B --revision A-1 --context ~A --serial 7");

        Assert.Equal(
            ("A/A.1 B/A.1", "A/A.1 B/A-1.1", "A/A.1 B/A.1"),
            (await scene.BomAsync("A"), await scene.BomAsync("A", "7"), await scene.BomAsync("A", "8")));
        Assert.Equal("1-6, 8-", (await scene.GetAsync("B")).Effectivities.Single().Ranges);
    }

    [Fact]
    public async Task What_is_used_cannot_be_deleted_alone_and_a_deleted_number_is_free()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.CreateAsync("Result");
        await scene.RunAsync("change create --number ~CN --title New");
        await scene.RunAsync("change add ~CN ~Result");

        Assert.Contains(scene["~A A uses it"], (await RefusedAsync(ErrorReason.InUse, scene.DeleteAsync("B"))).Message);
        await RefusedAsync(ErrorReason.Vetoed, scene.DeleteAsync("Result"));
        await scene.RunAsync("delete ~A ~B ~Result ~CN --all");

        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("A"));
        await scene.CreateAsync("A");
        Assert.Equal("A/A.1", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task Renumbering_keeps_lines_can_swap_two_numbers_and_needs_the_right_on_every_revision()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.ImportAsync("A B 2", "A C 3");
        Rename To(string from, string to) => new() { Object = scene.Ref(from), Number = scene.Prefix + to };

        await RefusedAsync(
            ErrorReason.AlreadyExists, scene.Admin.Objects.RenameObjectsAsync(new() { Renames = { To("B", "c") } }));
        await engineer.Client.Objects.RenameObjectsAsync(new() { Renames = { To("B", "C"), To("C", "B") } });
        await scene.SetStateAsync("B", "released");
        await scene.ReviseAsync("B");

        await RefusedAsync(ErrorReason.NotAuthorized, engineer.Client.Objects.RenameObjectsAsync(
            new() { Renames = { To("B", "X") } }));
        await scene.RunAsync("rename ~B --number ~X --name Washer");
        Assert.Equal("A/A.1 C/A.1*2 X/B.1*3", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task Links_carry_forward_and_only_a_reference_follows_the_documents_revisions()
    {
        var scene = await Scene.OnAsync();
        var reader = await scene.UserAsync("reader", "viewers");
        await scene.CreateAsync("A");
        await scene.RunAsync("create ~Drawing ~Standard --type document");
        await scene.CheckOutAsync("A");
        await scene.RunAsync("link add ~A ~Drawing");
        await scene.RunAsync("link add ~A ~Standard --kind references");
        await scene.CheckInAsync("A");

        await scene.RunAsync("revise ~A ~Drawing ~Standard");

        Assert.Matches(@"A B +described by +Drawing A.*\nA B +references +Standard B", scene.Plain(
            await scene.RunAsync("link list ~A")));
        Assert.Equal(
            2, (await scene.Admin.Objects.ListLinksAsync(new() { Object = scene.Ref("Drawing", "A") })).Links.Count);
        await RefusedAsync(ErrorReason.InUse, scene.Admin.Objects.DeleteObjectsAsync(
            new() { Objects = { scene.Ref("Drawing", "A") } }));
        await scene.HideAsync("Drawing");
        Assert.Single((await reader.Client.Objects.ListLinksAsync(new() { Object = scene.Ref("A") })).Links);
    }

    [Fact]
    public async Task A_refresh_says_what_is_current_stale_or_deleted()
    {
        var scene = await Scene.OnAsync();
        var reader = await scene.UserAsync("reader", "viewers");
        await scene.CreateAsync("Same", "Moved", "Gone", "Hidden");
        var held = await Task.WhenAll("Same Moved Gone Hidden".Split(' ').Select(number => scene.GetAsync(number)));
        await scene.SupersedeAsync(scene.Ref("Moved"));
        await scene.DeleteAsync("Gone");
        await scene.HideAsync("Hidden");
        await scene.CheckOutAsync("Moved");
        var draft = new Key { IterationId = (await scene.GetAsync("Moved")).IterationId };

        var byVersion = await reader.Client.Iterations.RefreshAsync(
            new() { Keys = { held.Select(v => new Key { VersionId = v.Id, Etag = v.Etag }) } });
        var byIteration = await reader.Client.Iterations.RefreshAsync(
            new() { Keys = { held.Select(v => new Key { IterationId = v.IterationId }), draft } });

        Assert.Equal("Current Stale Deleted Deleted", string.Join(' ', byVersion.Results.Select(one => one.Freshness)));
        Assert.Equal("Current Stale Deleted Deleted Deleted", string.Join(
            ' ', byIteration.Results.Select(one => one.Freshness)));
        Assert.Equal((1, 2), (byIteration.Results[1].Object.Iteration, byIteration.Results[1].Current.Iteration));
        Assert.Contains("stale", await scene.RunAsync($"refresh iteration:{held[1].IterationId}"));
    }
}
