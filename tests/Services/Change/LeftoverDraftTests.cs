namespace Plm.Tests.Change;

/// <summary>Drafts that have left their notices, in the scenes of <see cref="DraftSteps"/>.</summary>
public sealed class LeftoverDraftTests
{
    private const string Adopted = "A B was in work, so its earlier edits are released with CN2.";

    [Fact]
    public async Task Revising_work_that_a_release_has_passed_does_not_spare_it_the_merge()
    {
        var scene = await DraftSteps.OpenAsync(
            "line set ~A ~X --quantity 9 --change ~CN1", "line set ~A ~Y --quantity 4 --change ~CN2",
            "change cancel ~CN1 --keep");
        await scene.ApproveAsync("CN2");

        await scene.RunAsync("revise ~A");

        Assert.Contains("lacks the changes", await scene.RefusalOfAsync("state set released ~A"));
        var tried = await scene.TryAsync("state set released ~A --dry-run");
        Assert.Contains("so merge that in", tried.Output + tried.Errors);
        await scene.RunAllAsync("merge ~A --from B", "state set released ~A");
        Assert.Equal("X*9 Y*4", await scene.LeavesAsync("1"));
    }

    [Theory, InlineData("line set ~A ~Y --quantity 4 --change ~CN2"), InlineData("change add ~CN2 ~A")]
    public async Task A_notice_that_takes_edited_work_warns_once(string command)
    {
        var scene = await DraftSteps.OpenAsync("line set ~A ~X --quantity 9 --change ~CN1", "change remove ~CN1 ~A");

        Assert.Contains(Adopted, await scene.RemarksAsync(command));
        Assert.DoesNotContain(Adopted, await scene.RemarksAsync(command));
    }

    [Fact]
    public async Task An_import_that_takes_edited_work_warns()
    {
        var scene = await DraftSteps.OpenAsync("line set ~A ~X --quantity 9 --change ~CN1", "change remove ~CN1 ~A");
        var file = scene.File("parent,number,quantity\n~A,~X,1\n~A,~Y,4\n");
        file.Notice = scene.Ref("CN2");

        var imported = await scene.Admin.Imports.ImportBomAsync(file);

        Assert.Contains(Adopted, imported.Warnings.Select(scene.Plain));
    }

    [Fact]
    public async Task A_notice_takes_unedited_work_in_silence()
    {
        var scene = await DraftSteps.OpenAsync("revise ~A");

        Assert.DoesNotContain("Warning", await scene.RemarksAsync("change add ~CN2 ~A"));
    }

    [Fact]
    public async Task A_draft_whose_link_was_never_committed_stops_the_submission_until_it_is_added_again()
    {
        var scene = await DraftSteps.OpenAsync("line set ~A ~X --quantity 9 --change ~CN1", "change add ~CN1 ~Y");
        await scene.Server.QueryAsync($"DELETE FROM change.links WHERE version_id = {(await scene.GetAsync("A")).Id}");

        Assert.Contains("A B is a draft of the notice and not", await scene.RefusalOfAsync("change submit ~CN1"));
        await scene.RunAsync("change add ~CN1 ~A");
        await scene.ApproveAsync("CN1");
        Assert.Equal("X*9 Y", await scene.LeavesAsync("1"));
    }

    [Fact]
    public async Task A_loop_through_a_draft_that_is_set_aside_names_the_draft_and_the_way_out()
    {
        var scene = await DraftSteps.OpenAsync("line add ~X ~Y --change ~CN1", "change cancel ~CN1");

        var refusal = await scene.RefusalOfAsync("line add ~Y ~X --change ~CN2");

        Assert.Contains("Delete X B@CN1", refusal);
        await scene.RunAllAsync("delete ~X --revision B@~CN1", "line add ~Y ~X --change ~CN2");
    }

    [Theory]
    [InlineData("line add ~A ~Z --change ~CN1"), InlineData("line set ~A ~X --substitute ~Z --change ~CN1")]
    [InlineData("line add ~New ~Z")]
    public async Task A_line_that_takes_an_obsolete_part_warns_at_once(string command)
    {
        var scene = await DraftSteps.OpenAsync("state set obsolete ~Z", "create ~New", "checkout ~New");

        Assert.Contains("Warning: Z is obsolete.", await scene.RemarksAsync(command));
        Assert.DoesNotContain("Warning", await scene.RemarksAsync(command.Replace("~Z", "~W")));
    }
}
