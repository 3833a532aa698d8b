using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

public sealed class ReviewIntegrityTests
{
    [Fact]
    public async Task A_notice_releases_all_that_was_submitted_or_nothing()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1", "A C 1");
        await scene.OpenAsync("CN");
        await scene.RunAsync("change create --number ~CT --title Part --task-of ~CN");
        await scene.AddAsync("CN", "B");
        await scene.AddAsync("CT", "C");
        await scene.RunAsync("change submit ~CN --approver admin");

        await RefusedAsync(
            ErrorReason.Locked, scene.Admin.Changes.CancelChangeAsync(new() { Change = scene.Ref("CT") }));
        await scene.SetStateAsync("CT", "canceled");
        var answer = await scene.Admin.Tasks.CompleteWorkItemAsync(
            new() { Object = scene.Ref("CN"), Vote = "approve" });

        Assert.Contains("no longer has all the results", answer.Process.Message);
        Assert.Equal("open in-work released", await scene.StatesAsync("CN", "B", "C"));
        Assert.True(await scene.GetAsync("C", scene["B@~CN"]) is { State: "in-work", SetAside: true });
    }

    [Fact]
    public async Task A_result_is_released_only_through_its_notice()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "B");

        await RefusedAsync(ErrorReason.Vetoed, scene.SetStateAsync("B", "released"));
        await RefusedAsync(
            ErrorReason.Vetoed,
            scene.Admin.Promotions.RequestPromotionAsync(new() { Objects = { scene.Ref("B") }, State = "released" }));
        Assert.Equal("in-work", await scene.StatesAsync("B"));
    }

    [Fact]
    public async Task A_preview_warns_of_the_units_in_which_a_new_line_resolves_to_nothing()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1", "A C 1");
        await scene.CreateAsync("New");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A", scene.Serial("T", "10-"));
        await scene.AddAsync("CN", "New", scene.Serial("T", "50-"));
        await scene.EditAsync("A", LineOperation.Add, "New");

        var preview = await scene.PreviewAsync("CN");

        Assert.Equal(["10-49", "50-"], preview.EndItems.Select(effect => effect.Units.Ranges));
        Assert.Equal(
            "In serial 10-49 of T, no revision of New would be effective.",
            scene.Plain(Assert.Single(preview.Warnings)));
    }

    [Fact]
    public async Task A_preview_says_what_a_withdrawn_part_leaves_behind()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "U V 1");
        await scene.ReviseAsync("V");
        await scene.SetStateAsync("V", "released");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "V", target: "obsolete");

        Assert.Equal(
            [
                "U A is released, and still uses V.",
                "V B stays in its units, but a BOM asked by the state released goes back to V A.",
            ],
            (await scene.PreviewAsync("CN")).Warnings.Select(scene.Plain));
    }

    [Fact]
    public async Task A_misspelt_role_is_refused()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "B");

        Assert.Contains(
            "analyst, approver, board", (await scene.TryAsync("change submit ~CN --role approvers=admin")).Errors);
        Assert.Equal("open", await scene.StatesAsync("CN"));
    }

    [Fact]
    public async Task A_request_is_not_resolved_before_its_own_review_has_accepted_it()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("CR", "change-request", "B");
        await scene.RunAsync("change submit ~CR --approver admin");
        await scene.RunAsync("change create --number ~CN --title Fix --addresses ~CR");
        await scene.AddAsync("CN", "B");

        await scene.ApproveAsync("CN");
        Assert.Equal("resolved under-review", await scene.StatesAsync("CN", "CR"));
        await scene.RunAsync("task complete --object ~CR --vote approve");

        await UntilAsync("the request is resolved", async () => await scene.StatesAsync("CR") == "resolved");
    }

    [Fact]
    public async Task An_excluded_author_cannot_meet_a_criterion_in_a_rejection()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync(
            LifecycleSteps.Gated.Replace("user:~bob", "user:admin")
                .Replace("gate:", "signing: { exclude_authors: true }\n        gate:"));
        await scene.CreateTypedAsync("A", "~thing");
        await scene.SubmitAsync("A");
        var vote = new VoteRequest { Objects = { scene.Ref("A") }, Vote = "reject" };

        await RefusedAsync(
            ErrorReason.NotAuthorized, scene.Admin.Lifecycle.VoteAsync(new(vote) { Met = { "stress" } }));
        Assert.Equal("reject", (await scene.Admin.Lifecycle.VoteAsync(vote)).Signature.Vote);
    }
}
