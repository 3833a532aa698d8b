using Plm.Change.V1;
using Plm.Client;
using Plm.Platform.Events;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Tests.Change;

public sealed class NoticeTests
{
    [Theory, BothWays]
    public async Task A_rejection_sends_the_notice_back_and_earlier_approvals_do_not_count_again(Serving serving)
    {
        var scene = await OpenAsync(serving);
        var (first, second, third) =
            (await scene.UserAsync("first"), await scene.UserAsync("second"), await scene.UserAsync("third"));
        await SubmitAsync(scene, first, second, third);
        await RefusedAsync(
            ErrorReason.Locked, scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.Ref("B") } }));
        await VoteAsync(scene, first.Client, "approve");

        await VoteAsync(scene, second.Client, "reject", "Too many.");

        var notice = await NoticeAsync(scene);
        Assert.Equal(("open", "in-work"), (notice.Object.State, notice.Results[0].Object.State));
        Assert.Equal($"{second.Name} voted reject: Too many.", notice.ReworkReason);
        Assert.Empty((await third.Client.Tasks.ListWorkItemsAsync(new())).WorkItems);
        await scene.EditAsync("B", LineOperation.Set, "C", "4");
        await SubmitAsync(scene, first, second);
        Assert.Equal([first.Name, third.Name], (await VoteAsync(scene, second.Client, "approve")).WaitingFor);
        await VoteAsync(scene, third.Client, "approve");
        await VoteAsync(scene, first.Client, "approve");
        Assert.Equal("A/A.1 B/B.2 C/A.1*4", await scene.BomAsync("A", "100"));
    }

    [Theory, BothWays]
    public async Task Approvers_see_what_they_review_for_only_as_long_as_they_review_it(Serving serving)
    {
        var scene = await OpenAsync(serving);
        var (approver, bystander) =
            (await scene.UserAsync("approver"), await scene.UserAsync("bystander", "engineers"));
        await SubmitAsync(scene, approver);

        Assert.Equal("under-review", (await scene.GetAsync("B", by: approver.Client)).State);
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("A", by: approver.Client));
        await RefusedAsync(ErrorReason.NotFound, VoteAsync(scene, bystander.Client, "approve"));
        await RefusedAsync(ErrorReason.InvalidField, VoteAsync(scene, approver.Client, "maybe"));
        var vote = new CompleteWorkItemRequest { Object = scene.Ref("CN"), Vote = "approve", RequestId = "vote" };
        var answer = await approver.Client.Tasks.CompleteWorkItemAsync(vote);

        Assert.Equal("executed", answer.Process.State);
        Assert.Equal(answer, await approver.Client.Tasks.CompleteWorkItemAsync(vote));
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("B", by: approver.Client));
    }

    [Theory, BothWays]
    public async Task Simultaneous_approvals_release_once_and_no_reader_sees_half(Serving serving)
    {
        var scene = await OpenAsync(serving);
        await AddAsync(scene, "C", "100-");
        var approvers = await Task.WhenAll("abcd".Select(name => scene.UserAsync($"{name}")));
        await SubmitAsync(scene, approvers);
        var seen = new HashSet<string> { await scene.BomAsync("A", "100") };

        var voting = Task.WhenAll(approvers.Select(approver => VoteAsync(scene, approver.Client, "approve")));
        while (!voting.IsCompleted)
        {
            seen.Add(await scene.BomAsync("A", "100"));
        }

        await voting;
        seen.Add(await scene.BomAsync("A", "100"));
        Assert.Equal(["A/A.1 B/A.1 C/A.1*2", "A/A.1 B/B.1 C/B.1*2"], seen.Order());
        Assert.Single(await scene.EventsAsync("versioning"), one => one.Name == "effectivity-changed");
    }

    [Fact]
    public async Task A_preview_shows_the_close_off_that_the_release_then_makes()
    {
        var scene = await OpenAsync(Serving.OneProcess);
        await scene.Admin.Effectivity.SetEffectivityAsync(
            new() { Objects = { scene.Ref("B", "A") }, Effectivity = scene.Serial("A", "1-") });
        await scene.EditAsync("B", LineOperation.Set, "C", "3");

        var preview = scene.Plain(await scene.RunAsync("change preview ~CN"));

        Assert.Matches(@"B +A +serial 1-99 of A", preview);
        Assert.Matches(@"B +B +released +serial 100- of A", preview);
        Assert.Matches(@"quantity +B +C +2 ea +3 ea", preview);
        Assert.Equal("1-", (await scene.GetAsync("B", "A")).Effectivities.Single().Ranges);
        await SubmitAsync(scene, await scene.UserAsync("root", "administrators"));
        await VoteAsync(scene, (await scene.SignInAsync("root")).Client, "approve");
        Assert.Equal("1-99", (await scene.GetAsync("B", "A")).Effectivities.Single().Ranges);
    }

    [Fact]
    public async Task A_release_is_refused_with_all_its_causes_and_the_notice_goes_back()
    {
        var scene = await OpenAsync(Serving.OneProcess);
        var approver = await scene.UserAsync("approver");
        await scene.CreateAsync("Draft");
        await scene.EditAsync("B", LineOperation.Add, "Draft");
        await SubmitAsync(scene, approver);
        await scene.SetStateAsync("B", "in-work");
        await scene.EditAsync("B", LineOperation.Set, "C", "9");
        await scene.OpenAsync("Rival");
        await scene.AddAsync("Rival", "B");
        await scene.RunAsync("checkout ~B --revision B");
        await scene.ApproveAsync("Rival");

        var preview = await scene.Admin.Changes.PreviewReleaseAsync(new() { Change = scene.Ref("CN") });
        var process = await VoteAsync(scene, approver.Client, "approve");

        Assert.Equal(
            [
                "B C is checked out by admin.",
                "B C is not the iteration that was submitted for approval.",
                "B C has been overtaken: an earlier revision has changes that it lacks, so merge that in.",
                "B C uses Draft, which is neither released nor in this notice.",
            ],
            preview.Problems.Select(scene.Plain));
        Assert.Contains("was not released", process.Message);
        Assert.Equal(
            ("open", "in-work"), ((await NoticeAsync(scene)).Object.State, (await scene.GetAsync("B", "C")).State));
    }

    [Theory, BothWays]
    public async Task Of_a_check_out_and_a_submission_only_one_wins(Serving serving)
    {
        var scene = await OpenAsync(serving);
        var approver = await scene.UserAsync("approver");

        var won = await Task.WhenAll(
            SucceedsAsync(SubmitAsync(scene, approver)),
            SucceedsAsync(scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.Ref("B") } }).ResponseAsync));

        Assert.Single(won, true);
        Assert.Equal(won[0] ? "under-review" : "open", (await NoticeAsync(scene)).Object.State);
    }

    [Fact]
    public async Task A_revision_is_under_one_open_notice_and_a_bad_request_revises_nothing()
    {
        var scene = await OpenAsync(Serving.OneProcess);
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.Admin.Changes.CreateChangeAsync(new() { Number = scene["~CN2"], Title = "Rival" });
        var rival = new AddResultsRequest { Change = scene.Ref("CN2"), Objects = { scene.Ref("B", "B") } };

        await RefusedAsync(ErrorReason.InUse, scene.Admin.Changes.AddResultsAsync(rival));
        await RefusedAsync(
            ErrorReason.WrongState, scene.Admin.Changes.SubmitChangeAsync(new() { Change = scene.Ref("CN2") }));
        await RefusedAsync(ErrorReason.NotAuthorized, viewer.Client.Changes.AddResultsAsync(rival));
        await RefusedAsync(ErrorReason.InvalidField, AddAsync(scene, "C", "9-1"));
        await RefusedAsync(ErrorReason.NotFound, SubmitAsync(scene, new Person("nobody-at-all", "", null)));
        await scene.RunAsync("change remove ~CN ~B");

        Assert.Equal("B", (await scene.Admin.Changes.AddResultsAsync(rival)).Change.Results.Single().Object.Revision);
        Assert.Equal("A", (await scene.GetAsync("C")).Revision);
    }

    [Fact]
    public async Task Leaving_the_review_by_hand_ends_its_process_and_frees_its_results()
    {
        var scene = await OpenAsync(Serving.OneProcess);
        var approver = await scene.UserAsync("approver", "viewers");
        await SubmitAsync(scene, approver);

        await scene.SetStateAsync("CN", "canceled");

        Assert.Empty((await approver.Client.Tasks.ListWorkItemsAsync(new())).WorkItems);
        Assert.Contains("is terminated", await scene.RunAsync("process show ~CN"));
        Assert.True(await scene.GetAsync("B", scene["B@~CN"]) is { State: "in-work", SetAside: true });
    }

    private static async Task<Scene> OpenAsync(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.ImportAsync("A B 1", "B C 2");
        await scene.SetStateAsync("A", "released", recursive: true);
        await scene.Admin.Changes.CreateChangeAsync(new() { Number = scene["~CN"], Title = "A change" });
        await AddAsync(scene, "B", "100-");
        return scene;
    }

    private static async Task AddAsync(Scene scene, string number, string ranges) =>
        await scene.Admin.Changes.AddResultsAsync(
        new() { Change = scene.Ref("CN"), Objects = { scene.Ref(number) }, Effectivity = scene.Serial("A", ranges) });

    private static async Task SubmitAsync(Scene scene, params Person[] approvers) =>
        await scene.Admin.Changes.SubmitChangeAsync(
        new() { Change = scene.Ref("CN"), Approvers = { approvers.Select(approver => approver.Name) } });

    private static async Task<Process> VoteAsync(Scene scene, PlmClient voter, string vote, string comment = "") =>
        (await voter.Tasks.CompleteWorkItemAsync(
            new() { Object = scene.Ref("CN"), Vote = vote, Comment = comment })).Process;

    private static async Task<ChangeItem> NoticeAsync(Scene scene) =>
        (await scene.Admin.Changes.GetChangeAsync(new() { Change = scene.Ref("CN") })).Change;
}
