using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>A reviewer sees all that a release changes, and it changes nothing else.</summary>
public sealed class RedlineTests
{
    [Fact]
    public async Task A_preview_shows_a_replaced_file()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync("change add ~CN ~Dwg", "checkout ~Dwg");
        await scene.PutFileAsync("Dwg", "the second issue");
        await scene.RunAsync("checkin ~Dwg");

        Assert.Matches("file +Dwg +sheet.pdf +11 bytes .* 16 bytes", await scene.PreviewTextAsync());
    }

    [Fact]
    public async Task A_preview_shows_a_mass_and_a_new_drawing_in_the_units_that_get_them()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync(
            "change add ~CN ~X --context ~T --serial 100-", "checkout ~X", "edit ~X --set mass=3",
            "link add ~X ~Dwg --kind describes", "checkin ~X");

        var parts = (await scene.PreviewTextAsync()).Split("In serial 100- of T:");

        Assert.Equal(2, parts.Length);
        Assert.All(parts, part => Assert.Matches("attribute +X +mass +2 kg +3 kg", part));
        Assert.All(parts, part => Assert.Matches("link +X +Dwg +described by A", part));
    }

    [Fact]
    public async Task A_reviewer_who_may_not_read_what_changes_is_told_that_something_does()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        var reviewer = await scene.UserAsync("reviewer", "engineers");
        await scene.AddAsync("CN", "A", scene.Serial("T", "100-"));
        await scene.EditAsync("A", LineOperation.Set, "Y", "5");
        await scene.HideAsync("Y");

        var preview = await scene.PreviewAsync("CN", reviewer.Client);

        Assert.Contains(preview.Differences, one => one.Kind == DifferenceKind.Restricted);
        Assert.Contains(preview.EndItems.Single().Differences, one => one.Kind == DifferenceKind.Restricted);
        Assert.True(preview.Incomplete);
        Assert.DoesNotContain(scene["~Y"], $"{preview}");
        Assert.DoesNotContain("5 ea", $"{preview}");
    }

    [Fact]
    public async Task A_preview_names_each_draft_by_the_label_that_it_will_get()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.OpenAsync("Second");
        await scene.RunAllAsync("change add ~CN ~A ~Dwg", "change add ~Second ~A ~Dwg");

        var preview = await scene.PreviewAsync("Second");

        Assert.Equal(["B.1", "B.1", "described by B"], preview.Differences.Select(one => one.After).Order());
        Assert.Equal(["B.1", "described by B"], preview.EndItems.Single().Differences.Select(one => one.After));
    }

    [Fact]
    public async Task A_review_that_leads_to_an_unreleased_state_has_a_redline()
    {
        var scene = await LifecycleSteps.GatedAsync();
        await scene.CreateAsync("Pin");
        await scene.EditAsync("A", LineOperation.Add, "Pin", "7");

        var dryRun = await scene.RunAsync("state submit ~A --dry-run");
        await scene.SubmitAsync("A");

        Assert.All(
            [dryRun, await scene.RunAsync("promotion preview ~A")],
            preview => Assert.Matches("added +A +Pin +7 ea", scene.Plain(preview)));
    }

    [Theory, InlineData(false, "the serial of A"), InlineData(true, "the units of another end item")]
    public async Task An_effect_that_rests_on_another_end_items_serial_says_so(bool hide, string unsaid)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1", "A X 1");
        var reviewer = await scene.UserAsync("reviewer", "engineers");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "X", scene.Serial("A", "100-"));
        await (hide ? scene.HideAsync("A") : Task.CompletedTask);

        var preview = await scene.PreviewAsync("CN", reviewer.Client);

        var inT = preview.EndItems.Single(effect => effect.EndItem == scene["~T"]);
        Assert.Equal([unsaid], inT.Differences.Single().DependsOn.Select(scene.Plain));
    }

    [Fact]
    public async Task The_redline_stays_with_the_notice_whatever_is_released_later()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        var reader = await scene.UserAsync("reader", "engineers");
        await scene.AddAsync("CN", "A", scene.Serial("T", "100-"));
        await scene.EditAsync("A", LineOperation.Set, "Y", "5");
        await scene.RunAsync("change submit ~CN --approver admin");
        var signed = await scene.PreviewAsync("CN");
        await scene.RunAsync("task complete --object ~CN --vote approve");
        await scene.OpenAsync("Later");
        await scene.AddAsync("Later", "A", scene.Serial("T", "50-"));
        await scene.ApproveAsync("Later");

        var kept = await scene.PreviewAsync("CN");
        await scene.HideAsync("Y");

        Assert.Empty(kept.Problems);
        Assert.Equal(new(signed) { Released = true }, kept);
        Assert.DoesNotContain(scene["~Y"], $"{await scene.PreviewAsync("CN", reader.Client)}");
    }

    [Fact]
    public async Task A_product_is_previewed_though_an_unreleased_assembly_uses_it()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.CreateAsync("Study");
        await scene.EditAsync("Study", LineOperation.Add, "T");
        await scene.AddAsync("CN", "Y");

        Assert.Contains("In every unit of T:", await scene.PreviewTextAsync());
    }

    [Fact]
    public async Task A_hole_deep_in_an_added_assembly_is_shown_for_just_its_units()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.ImportAsync("Kit Bag 1", "Bag Pin 1");
        await scene.RunAllAsync(
            "effectivity set ~Pin --context ~T --serial 150-", "state set released ~Kit --recursive",
            "change add ~CN ~A --context ~T --serial 100-");
        await scene.EditAsync("A", LineOperation.Add, "Kit");

        Assert.Contains("In serial 100-149 of T, no revision of Pin would be", await scene.PreviewTextAsync());
    }

    [Fact]
    public async Task A_notice_is_not_released_when_it_would_now_change_what_a_signer_did_not_see()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        var (first, second) = (await scene.UserAsync("first"), await scene.UserAsync("second"));
        await scene.RunAllAsync("change add ~CN ~Y", "change submit ~CN --approver ~first --approver ~second");
        await scene.AnswerAsync(first, "CN", "approve");
        await scene.CreateAsync("Other");
        await scene.EditAsync("Other", LineOperation.Add, "Y");
        await scene.SetStateAsync("Other", "released");

        await scene.AnswerAsync(second, "CN", "approve");

        Assert.Equal("Other/A.2 Y/A.1", await scene.BomAsync("Other", "1"));
    }

    [Fact]
    public async Task A_vote_for_a_preview_that_has_changed_since_it_was_read_is_refused()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync("change add ~CN ~Y", "change submit ~CN --approver admin", "create ~Other");
        var read = (await scene.PreviewAsync("CN")).Digest;
        await scene.EditAsync("Other", LineOperation.Add, "Y");
        await scene.SetStateAsync("Other", "released");

        var stale = await scene.TryAsync($"task complete --object ~CN --vote approve --preview {read}");
        var fresh = (await scene.PreviewAsync("CN")).Digest;

        Assert.Contains("would no longer do what you have read", stale.Errors);
        await scene.RunAsync($"task complete --object ~CN --vote approve --preview {fresh}");
        Assert.Equal("Other/A.2 Y/B.1", await scene.BomAsync("Other", "1"));
    }

    [Theory, InlineData("change add ~CN ~X --target obsolete"), InlineData("change add ~CN ~Y --finished scrap")]
    public async Task A_vote_for_what_a_notice_did_before_it_was_withdrawn_is_refused(string edit)
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync("change add ~CN ~Y", "change submit ~CN --approver admin");
        var read = (await scene.PreviewAsync("CN")).Digest;
        await scene.RunAllAsync("change withdraw ~CN", edit, "change submit ~CN");

        var stale = await scene.TryAsync($"task complete --object ~CN --vote approve --preview {read}");

        Assert.Contains("would no longer do what you have read", stale.Errors);
    }

    [Fact]
    public async Task A_parts_first_version_in_a_view_is_compared_with_its_upstream()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync(
            "view branch Manufacturing ~A", "line set ~A ~X --quantity 4 --view Manufacturing --change ~CN");

        var preview = await scene.PreviewAsync("CN");

        Assert.Equal([DifferenceKind.Revised, DifferenceKind.Quantity], preview.Differences.Select(one => one.Kind));
    }

    [Fact]
    public async Task The_author_and_the_reviewer_are_warned_without_asking()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        var reviewer = await scene.UserAsync("reviewer", "viewers");
        await scene.RunAllAsync("effectivity set ~Y --context ~T --serial 1-", "change add ~CN ~Y");

        var submitted = await scene.TryAsync("change submit ~CN --approver ~reviewer");
        var listed = await scene.TryAsync("task list", reviewer.Token);

        Assert.All([submitted, listed], told => Assert.Contains("B would reach no unit", told.Errors));
    }

    [Fact]
    public async Task A_release_elsewhere_that_leaves_the_preview_as_it_was_costs_no_signature()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        var (first, second) = (await scene.UserAsync("first"), await scene.UserAsync("second"));
        await scene.RunAllAsync("change add ~CN ~Y", "change submit ~CN --approver ~first --approver ~second");
        await scene.AnswerAsync(first, "CN", "approve");
        await scene.OpenAsync("Other");
        await scene.AddAsync("Other", "A", scene.Serial("T", "7-"));
        await scene.ApproveAsync("Other");

        Assert.Equal("released", (await scene.AnswerAsync(second, "CN", "approve")).Result);
    }

    [Theory, InlineData(false, "uses New, which"), InlineData(true, "uses a part, which")]
    public async Task The_refusal_after_a_vote_names_the_part_unless_the_voter_may_not_read_it(bool hide, string text)
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        var approver = await scene.UserAsync("approver", "engineers");
        await scene.CreateAsync("New");
        await scene.AddAsync("CN", "A");
        await scene.EditAsync("A", LineOperation.Add, "New");
        await scene.HideAsync(hide ? "New" : "Y");
        await scene.RunAsync("change submit ~CN --approver ~approver");

        Assert.Contains(text, scene.Plain((await scene.AnswerAsync(approver, "CN", "approve")).Message));
    }
}
