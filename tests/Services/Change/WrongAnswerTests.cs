using Plm.Platform.Events;

namespace Plm.Tests.Change;

/// <summary>Orders of work after which a preview, a diff or a unit's BOM could mislead.</summary>
public sealed class WrongAnswerTests
{
    [Fact]
    public async Task A_diff_shows_what_a_replacement_took_out_even_with_no_find_number()
    {
        var scene = await OpenAsync();
        await scene.CreateAsync("Z");
        await scene.RunAsync("change replace ~CN ~X ~Z --context ~Top --serial 100-");
        await scene.AddAsync("CN", "Z");
        await scene.ApproveAsync("CN");

        var diff = await scene.RunAsync("diff ~Top --context ~Top --from-serial 99 --to-serial 100");

        Assert.Matches("replaced +P +Z +X +Z", scene.Plain(diff));
    }

    [Fact]
    public async Task Of_two_revisions_in_one_notice_the_later_must_have_the_earliers_changes()
    {
        var scene = await OpenAsync();
        await scene.ReviseAsync("P");
        await scene.ReviseAsync("P");
        await scene.RunAsync("change add ~CN ~P --revision B --context ~Top --serial 100-");
        await scene.RunAsync("change add ~CN ~P --revision C --context ~Top --serial 200-");
        await scene.SetQuantityAsync("P", "B", "X", "7");

        await RefusedAsync(ErrorReason.ReleaseBlocked, scene.ApproveAsync("CN"));
        await scene.RunAsync("merge ~P --revision C --from B");
        await scene.ApproveAsync("CN");

        Assert.Equal("Top/A.1 P/C.2 X/A.1*7", await scene.BomAsync("Top", "200"));
    }

    [Fact]
    public async Task What_an_earlier_revision_rolled_back_is_not_released_with_its_copy()
    {
        var scene = await OpenAsync();
        await scene.ReviseAsync("P");
        await scene.SetQuantityAsync("P", "B", "X", "7");
        await scene.ReviseAsync("P");
        await scene.RunAsync("change add ~CN ~P --revision B --context ~Top --serial 100-");
        await scene.OpenAsync("Later");
        await scene.AddAsync("Later", "P", scene.Serial("Top", "200-"));
        await scene.RunAsync("rollback ~P --revision B");
        await scene.ApproveAsync("CN");

        await scene.ApproveAsync("Later");

        Assert.Equal("Top/A.1 P/C.2 X/A.1*2", await scene.BomAsync("Top", "200"));
    }

    [Fact]
    public async Task A_range_of_an_end_item_that_was_deleted_blocks_the_release()
    {
        var scene = await OpenAsync();
        await scene.CreateAsync("Draft");
        await scene.AddAsync("CN", "P", scene.Serial("Draft", "100-"));

        await scene.DeleteAsync("Draft");

        Assert.Contains("an end item that was deleted", Assert.Single((await scene.PreviewAsync("CN")).Problems));
        await RefusedAsync(ErrorReason.ReleaseBlocked, scene.ApproveAsync("CN"));
    }

    [Fact]
    public async Task A_preview_shows_a_part_that_only_a_downstream_view_uses()
    {
        var scene = await OpenAsync();
        string[] commands =
        [
            "create ~Glue", "state set released ~Glue", "view branch Manufacturing ~Top",
            "checkout ~Top --revision A.A", "line add ~Top ~Glue --revision A.A", "checkin ~Top --revision A.A",
            "state set released ~Top --revision A.A",
        ];
        foreach (var command in commands)
        {
            await scene.RunAsync(command);
        }

        await scene.AddAsync("CN", "Glue", scene.Serial("Top", "100-"));

        var effect = Assert.Single((await scene.PreviewAsync("CN")).EndItems);
        Assert.Equal(
            ("Manufacturing", "100-", scene["~Glue"]),
            (effect.View, effect.Units.Ranges, Assert.Single(effect.Differences).Number));
    }

    [Fact]
    public async Task An_import_names_the_matching_assemblies_that_its_notice_would_not_bring_to_those_units()
    {
        var scene = await OpenAsync();
        async Task<string> ImportAsync(string notice, string serials)
        {
            var request = scene.File("parent,number,quantity\n~Top,~P,1\n~P,~X,7\n~P,~New,1\n~New,~X,1\n");
            (request.Notice, request.Effectivity) = (scene.Ref(notice), scene.Serial("Top", serials));
            return scene.Plain(string.Join('\n', (await scene.Admin.Imports.ImportBomAsync(request)).Warnings));
        }

        Assert.Equal(("", ""), (await ImportAsync("CN", "100-"), await ImportAsync("CN", "100-")));
        Assert.Matches("^P B .* stays planned for other units.*$", await ImportAsync("CN", "120-"));
        await scene.RunAsync("change cancel ~CN --keep");
        await scene.OpenAsync("Next");

        Assert.Matches("(?m)^P B .* neither released nor in Next", await ImportAsync("Next", "100-"));
    }

    [Theory, InlineData("change cancel ~CN --keep"), InlineData("task complete --object ~CN --vote reject")]
    public async Task The_end_of_a_review_frees_a_result_that_someone_else_has_reserved(string command)
    {
        var scene = await OpenAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.AddAsync("CN", "P");
        await scene.RunAsync("reserve ~P --enforced", engineer.Token);
        await scene.RunAsync("change submit ~CN --approver admin", engineer.Token);

        await scene.RunAsync(command);

        await UntilAsync("the result is free", async () => await scene.StatesAsync("P") == "in-work");
        await RefusedAsync(ErrorReason.Reserved, scene.CheckOutAsync("P"));
    }

    [Fact]
    public async Task Taking_one_version_off_a_notice_leaves_the_parts_other_results()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("view branch Manufacturing ~P");
        await scene.RunAsync("change add ~CN ~P --view Manufacturing");
        await scene.AddAsync("CN", "P");
        async Task<IEnumerable<string>> RemoveAsync(ObjectRef version) =>
            (await scene.Admin.Changes.RemoveLinksAsync(new() { Change = scene.Ref("CN"), Objects = { version } }))
                .Change.Results.Select(link => link.Object.Revision);

        Assert.Equal(["B"], await RemoveAsync(ObjectRef.ToVersion((await scene.GetAsync("P", "A.A")).Id)));
        Assert.Empty(await RemoveAsync(scene.Ref("P")));
    }

    private static async Task<Scene> OpenAsync()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top P 1", "P X 2");
        await scene.OpenAsync("CN");
        return scene;
    }
}
