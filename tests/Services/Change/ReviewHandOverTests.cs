using Grpc.Core;
using Plm.Access.V1;
using static Plm.Tests.Access.HandOverTests;

namespace Plm.Tests.Change;

/// <summary>Handing on a part in a review, which must bind as it did before.</summary>
public sealed class ReviewHandOverTests
{
    [Fact]
    public async Task A_review_goes_on_with_the_successor_and_the_votes_so_far_stand()
    {
        var review = await SubmittedAsync("--approver ~ann --approver ~bob");
        await review.VoteAsync("bob", "approve");
        await review.Scene.RunAsync("user disable ~ann");
        Assert.Equal(["role CN", "task CN"], await HoldingsAsync(review.Scene, "ann"));
        await review.Scene.RunAsync("user hand-over ~ann --to ~cy --dry-run");
        Assert.Equal("under-review: ann", await review.StandingAsync());

        await review.Scene.RunAsync("user hand-over ~ann --to ~cy");

        Assert.Equal("under-review: cy", await review.StandingAsync());
        Assert.Empty(await HoldingsAsync(review.Scene, "ann"));
        await review.VoteAsync("cy", "approve");
        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Theory]
    [InlineData("--approver ~ann", "author", "submitted this", "ann")]
    [InlineData("--approver ~ann --approver ~bob", "bob", "two votes", "ann bob")]
    [InlineData("--track full --role analyst=~cy --role board=~cy --approver ~ann", "author", "submitted this", "cy")]
    [InlineData(
        "--track full --role analyst=~cy --role board=~cy --approver ~ann --approver ~bob", "bob", "two votes", "cy")]
    public async Task No_hand_over_sheds_an_approver_or_leaves_the_submitter_alone(
        string options, string successor, string reason, string awaited)
    {
        var review = await SubmittedAsync(options);
        await review.Scene.RunAsync("user disable ~ann");

        var outcome = await review.Scene.TryAsync($"user hand-over ~ann --to ~{successor}");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(reason, outcome.Output);
        Assert.Equal($"under-review: {awaited}", await review.StandingAsync());
        Assert.Equal(["role CN", "task CN"], await HoldingsAsync(review.Scene, "ann"));
        await review.Scene.RunAsync("user hand-over ~ann --to ~dee");
        Assert.Empty(await HoldingsAsync(review.Scene, "ann"));
    }

    [Theory, InlineData("author"), InlineData("cy")]
    public async Task A_role_in_a_running_review_is_not_handed_on_without_its_task(string successor)
    {
        var review = await SubmittedAsync("--approver ~ann");
        var before = (await review.Scene.GetAsync("CN")).Lifecycle;

        var outcome = await review.Scene.TryAsync($"user hand-over ~ann --to ~{successor} --kind role");

        Assert.Equal(before, (await review.Scene.GetAsync("CN")).Lifecycle);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("It stays with their task.", outcome.Output);
        await review.Scene.RunAsync("user hand-over ~ann --to ~cy --kind task");
        await review.Scene.RunAsync("user hand-over ~ann --to ~cy --kind role");
        Assert.Empty(await HoldingsAsync(review.Scene, "ann"));
    }

    [Fact]
    public async Task An_approval_that_is_still_to_come_goes_to_the_successor()
    {
        var review = await SubmittedAsync("--track full --role analyst=~bob --role board=~bob --approver ~ann");
        await review.Scene.RunAsync("user disable ~ann");

        await review.Scene.RunAsync("user hand-over ~ann --to ~cy");
        await review.AsAsync("bob", "task complete --object ~CN");
        await review.VoteAsync("bob", "approve");

        Assert.Equal("under-review: cy", await review.StandingAsync());
    }

    [Fact]
    public async Task The_successor_of_a_gates_reviewer_judges_its_criteria_in_a_notice()
    {
        var review = await ReviewScene.CreateAsync("""
            types: [{ name: ~thing, parent: part }]
            lifecycles:
              - name: ~gated
                kind: advanced
                roles: { reviewer: [user:~ann] }
                states:
                  - key: in-work
                    transitions: { promote: released, lock: under-review, change: released }
                    gate: { criteria: { stress: The stress is within limits } }
                  - { key: under-review, locked: true }
                  - { key: released, frozen: true, released: true }
            lifecycle_rules: [{ type: ~thing, lifecycle: ~gated }]
            """);
        await review.AsAsync("author", "create ~A --type ~thing");
        await review.OpenNoticeAsync("--track full");
        await review.AsAsync("author", "change submit ~CN --role analyst=~bob --role board=~bob --approver ~bob");

        await review.Scene.RunAsync("user hand-over ~ann --to ~cy --kind task --kind role");
        await review.AsAsync("bob", "task complete --object ~CN");
        await review.VoteAsync("bob", "approve");
        await review.VoteAsync("bob", "approve");
        await review.AsAsync("cy", "task complete --object ~CN --vote approve --met stress");

        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task A_hand_over_that_was_cut_short_is_finished_by_repeating_it()
    {
        var review = await SubmittedAsync("--approver ~author --approver ~ann");
        var scene = review.Scene;
        var eve = await scene.UserAsync("eve", "engineers");
        await review.AsAsync("author", "create ~B");
        await review.AsAsync("author", "checkout ~B");
        var request = new HandOverRequest { User = review["author"].Name, Successor = eve.Name, RequestId = eve.Name };
        using var hangUp = new CancellationTokenSource();
        await using (var held = await HeldLock.OnAsync(scene, "B"))
        {
            var first = scene.Admin.HandOvers.HandOverAsync(request, cancellationToken: hangUp.Token);
            await held.UntilAwaitedAsync(scene.Server);
            await hangUp.CancelAsync();
            await Assert.ThrowsAnyAsync<RpcException>(() => first.ResponseAsync);
            Assert.Equal(["change CN", "check-out B", "revision /"], await HoldingsAsync(scene, "author"));
        }

        var answer = await scene.Admin.HandOvers.HandOverAsync(request);

        Assert.Equal(
            [HoldingKind.Task, HoldingKind.Role, HoldingKind.CheckOut, HoldingKind.Change, HoldingKind.Revision],
            answer.Holdings.Select(one => one.Kind));
        Assert.Equal(answer, await scene.Admin.HandOvers.HandOverAsync(request));
        Assert.Empty(await HoldingsAsync(scene, "author"));
        Assert.Equal("under-review: ann eve", await review.StandingAsync());
    }

    [Fact]
    public async Task A_resubmission_asks_the_successor_of_whoever_rejected_it()
    {
        var review = await SubmittedAsync("--approver ~ann");
        await review.VoteAsync("ann", "reject");
        await review.Scene.RunAsync("user disable ~ann");

        Assert.Equal(1, (await review.Scene.TryAsync("user hand-over ~ann --to ~author")).ExitCode);
        await review.Scene.RunAsync("user hand-over ~ann --to ~cy");
        await review.AsAsync("author", "change submit ~CN --approver ~dee");

        Assert.Equal("under-review: cy dee", await review.StandingAsync());
    }

    [Fact]
    public async Task The_submitters_successor_is_told_of_the_outcome_and_can_submit_again()
    {
        var review = await SubmittedAsync("--approver ~ann");
        var eve = await review.Scene.UserAsync("eve", "engineers");
        await review.Scene.RunAsync("user disable ~author");

        await review.Scene.RunAsync("user hand-over ~author --to ~eve");
        await review.VoteAsync("ann", "reject");

        Assert.Contains("voted reject", await review.Scene.RunAsync("inbox list", eve.Token));
        await review.Scene.RunAsync("change submit ~CN", eve.Token);
        Assert.Equal("under-review: ann", await review.StandingAsync());
    }

    [Fact]
    public async Task Both_who_held_a_check_out_count_as_its_authors()
    {
        var review = await ReviewScene.CreateAsync();
        var scene = review.Scene;
        var eve = await scene.UserAsync("eve", "engineers");
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            teams: [{ name: ~t, roles: { reviewer: [user:~author, user:~eve, user:~ann] } }]
            lifecycle_rules: [{ type: ~thing, lifecycle: reviewed, team: ~t }]
            """);
        await scene.RunAsync("create ~A --type ~thing");
        await review.AsAsync("author", "checkout ~A");

        await scene.RunAsync("user hand-over ~author --to ~eve --kind check-out");
        await scene.RunAsync("checkin ~A", eve.Token);
        await scene.SubmitAsync("A", scene.Admin);

        await RefusedAsync(ErrorReason.NotAuthorized, scene.AnswerAsync(eve, "A", "approve"));
        await RefusedAsync(ErrorReason.NotAuthorized, scene.AnswerAsync(review["author"], "A", "approve"));
        await review.VoteAsync("ann", "approve", "~A");
    }

    [Fact]
    public async Task An_administrator_reassigns_a_task_by_its_object()
    {
        var review = await SubmittedAsync("--approver ~ann");

        Assert.Contains("no open task", await review.RefusedAsync("bob", "task reassign --object ~CN --to ~bob"));
        await review.Scene.RunAsync("task reassign --object ~CN --to ~bob");

        Assert.Equal("under-review: bob", await review.StandingAsync());
    }

    [Fact]
    public async Task Among_several_tasks_an_administrator_says_whose_is_reassigned()
    {
        var review = await SubmittedAsync("--approver ~ann --approver ~bob");

        var unclear = await review.Scene.TryAsync("task reassign --object ~CN --to ~cy");
        await review.RefusedAsync("ann", "task reassign --object ~CN --from ~bob --to ~cy");
        await review.Scene.RunAsync("task reassign --object ~CN --from ~bob --to ~cy");

        Assert.Contains(review["ann"].Name, unclear.Errors);
        Assert.Equal("under-review: ann cy", await review.StandingAsync());
    }

    private static async Task<ReviewScene> SubmittedAsync(string options)
    {
        const string FullTrack = "--track full";
        var isFull = options.StartsWith(FullTrack, StringComparison.Ordinal);
        var review = await ReviewScene.WithNoticeAsync(options: isFull ? FullTrack : "");
        await review.AsAsync("author", $"change submit ~CN {(isFull ? options[FullTrack.Length..] : options)}");
        return review;
    }
}
