namespace Plm.Tests.Change;

/// <summary>A gate holds on every route past it.</summary>
public sealed class GateRouteTests
{
    private const string Reviewed = """
        types: [{ name: ~thing, parent: part }]
        teams: [{ name: ~t, roles: { reviewer: [user:~ann] } }]
        lifecycle_rules: [{ type: ~thing, lifecycle: reviewed, team: ~t }]
        """;

    private const string WithCriteria = """
        types: [{ name: ~thing, parent: part }]
        lifecycles:
          - name: ~gated
            kind: advanced
            roles: { reviewer: [user:~ann, user:~bob] }
            states:
              - key: in-work
                transitions: { promote: released, lock: under-review, change: released, set-state: released }
                gate: { criteria: { stress: The stress is within limits, cost: It has a price } }
                signing: { exclude_authors: true }
              - { key: under-review, locked: true }
              - { key: released, frozen: true, released: true }
        lifecycle_rules: [{ type: ~thing, lifecycle: ~gated }]
        """;

    [Theory, InlineData("fast"), InlineData("full")]
    public async Task A_notice_asks_the_reviewer_who_rejected_its_part_at_the_gate(string track)
    {
        var review = await WithPartAsync(Reviewed);
        await review.AsAsync("author", "state submit ~A");
        await review.VoteAsync("ann", "reject", "~A");
        await review.OpenNoticeAsync($"--track {track}");

        await review.AsAsync("author", "change submit ~CN --approver ~cy --role board=~cy");
        if (track == "full")
        {
            await review.AsAsync("author", "task complete --object ~CN");
            await review.VoteAsync("cy", "approve");
        }

        await review.VoteAsync("cy", "approve");

        Assert.Equal("under-review: ann", await review.StandingAsync());
        await review.VoteAsync("ann", "approve");
        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task A_gate_asks_again_whoever_took_the_task_over_and_rejected()
    {
        var review = await WithPartAsync(Reviewed);
        await review.AsAsync("author", "state submit ~A");
        await review.AsAsync("ann", "task reassign --object ~A --to ~bob");
        await review.VoteAsync("bob", "reject", "~A");

        await review.AsAsync("author", "state submit ~A");

        Assert.Equal("in-work: ann bob", await review.StandingAsync("~A"));
    }

    [Fact]
    public async Task Nobody_submits_to_a_gate_whose_only_reviewer_they_are()
    {
        var review = await WithPartAsync(Reviewed.Replace("user:~ann", "user:~author"));

        Assert.Contains("only approver", await review.RefusedAsync("author", "state submit ~A"));
        await review.OpenNoticeAsync();
        Assert.Contains("only approver", await review.RefusedAsync("author", "change submit ~CN --approver ~cy"));
    }

    [Fact]
    public async Task A_gates_reviewers_judge_its_criteria_in_the_notices_review()
    {
        var review = await WithPartAsync(WithCriteria);
        await review.OpenNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~cy");
        Assert.Equal("under-review: ann bob cy", await review.StandingAsync());
        Assert.Contains("The stress is within limits", await review.AsAsync("ann", "change show ~CN"));
        const string Approve = "task complete --object ~CN --vote approve";

        Assert.Contains("reviewer", await review.RefusedAsync("cy", $"{Approve} --met stress"));
        await review.AsAsync("cy", Approve);
        await review.AsAsync("ann", $"{Approve} --met stress");
        Assert.Contains("cost: It has a price", await review.RefusedAsync("bob", Approve));
        await review.AsAsync("bob", "state vote ~A --vote approve --met cost");
        await review.AsAsync("bob", Approve);

        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task A_notice_is_not_released_while_a_criterion_is_not_met()
    {
        var review = await WithPartAsync(WithCriteria);
        await review.OpenNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~cy");
        var id = (await review.Scene.ProcessesAsync("CN"))[0].Id;
        await review.Scene.RunAsync($"process set {id} --role approver=~cy");

        var answer = await review.VoteAsync("cy", "approve");

        Assert.Equal("open in-work", await review.Scene.StatesAsync("CN", "A"));
        Assert.Contains("stress", answer + string.Concat(await review.InboxAsync("author")));
    }

    [Fact]
    public async Task A_gates_signing_rules_hold_in_the_notices_review()
    {
        var review = await WithPartAsync(WithCriteria);
        await review.OpenNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~cy --approver ~author");

        Assert.Contains("authors", await review.RefusedAsync("author", "task complete --object ~CN --vote approve"));
    }

    [Fact]
    public async Task A_notice_does_not_wait_for_an_author_whom_the_gate_would_not_let_approve()
    {
        var review = await WithPartAsync(
            "groups: [{ name: ~peers, members: [user:~author, user:~ann] }]\n"
            + Reviewed.Replace("user:~ann", "group:~peers"));
        await review.OpenNoticeAsync();

        await review.AsAsync("author", "change submit ~CN --approver ~cy");

        Assert.Equal("under-review: ann cy", await review.StandingAsync());
    }

    [Fact]
    public async Task Only_an_administrator_sets_a_state_past_a_gate()
    {
        var review = await WithPartAsync(WithCriteria);
        await review.Scene.ApplyAsync("rules: [{ domain: /, principal: user:~cy, grant: set-state }]");

        Assert.Contains("has a gate", await review.RefusedAsync("cy", "state set released ~A"));
        await review.AsAsync("author", "state submit ~A");
        Assert.Contains("stress", await review.RefusedAsync("cy", "state set released ~A"));
        await review.AsAsync("ann", "state vote ~A --vote approve --met stress --met cost");
        await review.AsAsync("cy", "state set released ~A");

        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    private static async Task<ReviewScene> WithPartAsync(string configuration)
    {
        var review = await ReviewScene.CreateAsync(configuration);
        await review.AsAsync("author", "create ~A --type ~thing");
        return review;
    }
}
