using static Plm.Tests.Effectivity.RangeSteps;

namespace Plm.Tests.Effectivity;

/// <summary>New ranges for a released revision, under a notice.</summary>
public sealed class CorrectionTests
{
    [Fact]
    public async Task A_correction_is_previewed_signed_and_released_with_no_new_revision()
    {
        var scene = await ReleasedForAsync("1-", "50-", "40-");
        await scene.OpenAsync("FIX");

        var shown = await scene.RunAsync("change correct ~FIX ~P --revision C --context ~T --serial 70- --reason Late");

        Assert.Matches(@"correcting +P +C\.1 +released +serial 70- of T; was serial 40- of T", scene.Plain(shown));
        var preview = scene.Plain(await scene.RunAsync("change preview ~FIX"));
        Assert.Contains("In serial 40-49 of T", preview);
        Assert.Contains("In serial 50-69 of T", preview);
        Assert.Equal("A: 1-39; B: none; C: 40-", await scene.RangesAsync());

        await scene.ApproveAsync("FIX");

        Assert.Equal("A: 1-49; B: 50-69; C: 70-", await scene.RangesAsync());
        var corrected = await scene.GetAsync("P");
        Assert.Equal(("C", "released"), (corrected.Revision, corrected.State));
        Assert.Contains("approve", await scene.RunAsync("signatures ~P"));
        Assert.Matches("given-back +admin +Late +FIX", scene.Plain(
            await scene.RunAsync("effectivity history ~P --revision B")));
        Assert.Contains(
            "since corrected to serial 70- of T under FIX", scene.Plain(await scene.RunAsync("change show ~CN2")));
        Assert.DoesNotContain("since corrected", await scene.RunAsync("change show ~FIX"));
    }

    [Fact]
    public async Task A_correction_cannot_undo_another_that_its_author_has_not_seen()
    {
        var scene = await ReleasedForAsync("1-", "100-");
        await CorrectAsync(scene, "FIRST", "B", "120-");
        await CorrectAsync(scene, "SECOND", "B", "110-");
        await scene.RunAsync("change submit ~SECOND --approver admin");
        await scene.ApproveAsync("FIRST");

        await scene.Admin.Tasks.CompleteWorkItemAsync(new() { Object = scene.Ref("SECOND"), Vote = "approve" });

        Assert.Equal("A: 1-119; B: 120-", await scene.RangesAsync());
        Assert.Contains("P B has had its ranges changed", scene.Plain(await scene.RunAsync("change preview ~SECOND")));
        await scene.RunAsync("change correct ~SECOND ~P --revision B --context ~T --serial 110-");
        await scene.ApproveAsync("SECOND");
        Assert.Equal("A: 1-109; B: 110-", await scene.RangesAsync());
    }

    [Fact]
    public async Task The_preview_warns_of_units_that_a_later_revision_keeps()
    {
        var scene = await ReleasedForAsync("1-", "100-");
        await CorrectAsync(scene, "FIX", "A", "1-119");

        Assert.Contains(
            "P A does not get serial 100-119 of T", scene.Plain(await scene.RunAsync("change preview ~FIX")));
    }

    [Fact]
    public async Task Concurrent_drafts_give_back_in_the_order_of_their_release()
    {
        var scene = await ReleasedForAsync("1-");
        await scene.OpenAsync("SLOW");
        await scene.AddAsync("SLOW", "P", scene.Serial("T", "40-"));
        await scene.OpenAsync("QUICK");
        await scene.AddAsync("QUICK", "P", scene.Serial("T", "50-"));
        await scene.ApproveAsync("QUICK");
        await scene.ApproveAsync("SLOW");
        await CorrectAsync(scene, "FIX", "C", "70-");

        await scene.ApproveAsync("FIX");

        Assert.Equal("A B B C", await scene.PicksAsync([49, 50, 69, 70]));
    }

    [Fact]
    public async Task A_canceled_correction_leaves_the_revision_as_it_was()
    {
        var scene = await ReleasedForAsync("1-", "100-");
        await CorrectAsync(scene, "FIX", "B", "120-");
        await scene.RunAsync("change submit ~FIX --approver admin");
        Assert.Equal("B:pending", await scene.IndicatorsAsync("P"));

        await scene.RunAsync("change cancel ~FIX");

        Assert.Equal("A: 1-99; B: 100-", await scene.RangesAsync());
        Assert.Equal("T/A.1 P/B.1", await scene.BomAsync("T"));
        Assert.Equal("", await scene.IndicatorsAsync("P"));
    }

    [Fact]
    public async Task A_correction_can_be_taken_off()
    {
        var scene = await ReleasedForAsync("1-", "100-");
        await CorrectAsync(scene, "FIX", "A", "5-99");

        Assert.DoesNotContain("correcting", await scene.RunAsync("change remove ~FIX ~P"));
        Assert.Contains("it changes nothing", (await scene.TryAsync("change submit ~FIX")).Errors);
    }

    [Fact]
    public async Task Only_a_released_revision_is_corrected_and_only_by_whoever_may_revise_it()
    {
        var scene = await ReleasedForAsync("1-");
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.ReviseAsync("P");
        await scene.RunAsync("change create --number ~FIX --title Fix", engineer.Token);
        await scene.ApplyAsync("""
            domains: [/~kept]
            rules: [{ domain: /~kept, principal: group:engineers, deny: revise }]
            """);
        await scene.AssignAsync("/~kept", "P");

        var draft = await scene.TryAsync("change correct ~FIX ~P --revision B --context ~T --serial 5-");
        var denied = await scene.TryAsync(
            "change correct ~FIX ~P --revision A --context ~T --serial 5-", engineer.Token);

        Assert.Contains("it is not released", draft.Errors);
        Assert.Contains("revise", denied.Errors);
        Assert.DoesNotContain("correcting", await scene.RunAsync("change show ~FIX"));
    }

    [Fact]
    public async Task Adding_a_result_again_with_another_end_item_adds_a_second_range()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T P 1", "U P 1");
        await scene.OpenAsync("CN");
        await scene.RunAsync("change add ~CN ~P --context ~T --serial 100-");

        var shown = await scene.RunAsync("change add ~CN ~P --context ~U --serial 7-");
        await scene.ApproveAsync("CN");

        Assert.Contains("serial 100- of T; serial 7- of U", scene.Plain(shown));
        Assert.Equal("A B", await scene.PicksAsync([99, 100]));
        Assert.Equal(("U/A.1 P/A.1", "U/A.1 P/B.1"), (await scene.BomAsync("U", "6"), await scene.BomAsync("U", "7")));
    }

    private static async Task CorrectAsync(Scene scene, string notice, string revision, string serials)
    {
        await scene.OpenAsync(notice);
        await scene.RunAsync($"change correct ~{notice} ~P --revision {revision} --context ~T --serial {serials}");
    }
}
