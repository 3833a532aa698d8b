namespace Plm.Tests.Change;

/// <summary>What someone has rejected or approved does not change hands behind their back.</summary>
public sealed class EarlierVoteTests
{
    [Fact]
    public async Task Whoever_rejected_a_canceled_draft_is_asked_about_its_copy_until_that_is_released()
    {
        var review = await WithDraftAsync("~N1");
        await review.AsAsync("author", "change submit ~N1 --approver ~cy");
        await review.VoteAsync("cy", "reject", "~N1");
        await review.AsAsync("author", "change cancel ~N1");
        await review.AsAsync("author", "change create --number ~CN --title Again");
        await review.AsAsync("author", "change add ~CN ~A --revision B@~N1 --context ~T --serial 100-");

        var submitted = await review.AsAsync("author", "change submit ~CN --approver ~bob");

        Assert.Equal("under-review: bob cy", await review.StandingAsync());
        Assert.Matches("user:cy +rejected a version that it was made from", submitted);
        await review.VoteAsync("bob", "approve");
        await review.VoteAsync("cy", "approve");
        await review.AsAsync("author", "change create --number ~N3 --title Next");
        await review.AsAsync("author", "line set ~A ~X --quantity 3 --change ~N3");
        await review.AsAsync("author", "change submit ~N3 --approver ~bob");
        Assert.Equal("under-review: bob", await review.StandingAsync("~N3"));
    }

    [Fact]
    public async Task Whoever_rejected_a_canceled_draft_is_not_asked_about_a_fresh_one()
    {
        var review = await WithDraftAsync("~N1");
        await review.AsAsync("author", "change submit ~N1 --approver ~cy");
        await review.VoteAsync("cy", "reject", "~N1");
        await review.AsAsync("author", "change cancel ~N1");
        await review.OpenNoticeAsync();

        await review.AsAsync("author", "change submit ~CN --approver ~bob");

        Assert.Equal("under-review: bob", await review.StandingAsync());
    }

    [Fact]
    public async Task Whoever_rejected_a_promotion_is_asked_about_the_next_revision()
    {
        var review = await ReviewScene.CreateAsync();
        await review.AsAsync("author", "create ~A");
        await review.VoteAsync("cy", "reject", await review.RequestPromotionAsync("A", "cy"));
        await review.AsAsync("author", "revise ~A");

        var again = await review.RequestPromotionAsync("A", "bob");

        Assert.Equal("under-review: bob cy", await review.StandingAsync(again));
    }

    [Fact]
    public async Task A_gate_asks_whoever_rejected_the_revision_before()
    {
        var review = await ReviewScene.CreateAsync("""
            types: [{ name: ~thing, parent: part }]
            teams: [{ name: ~t, roles: { reviewer: [user:~ann] } }]
            lifecycle_rules: [{ type: ~thing, lifecycle: reviewed, team: ~t }]
            """);
        await review.AsAsync("author", "create ~A --type ~thing");
        await review.AsAsync("author", "state submit ~A");
        await review.AsAsync("ann", "task reassign --object ~A --to ~cy");
        await review.VoteAsync("cy", "reject", "~A");
        await review.AsAsync("author", "revise ~A");

        await review.AsAsync("author", "state submit ~A");

        Assert.Equal("in-work: ann cy", await review.StandingAsync("~A"));
    }

    [Theory]
    [InlineData("change show ~N1", "bob")]
    [InlineData("rollback ~A --to 1", "bob cy")]
    [InlineData("line set ~A ~X --quantity 9 --change ~N1", "bob cy")]
    [InlineData("effectivity set ~A --date 2099-01-01..", "bob cy")]
    public async Task The_approver_of_a_task_joins_the_notice_if_its_results_have_changed(string command, string asked)
    {
        var review = await WithDraftAsync("~CT");
        await review.AsAsync("author", "change submit ~CT --approver ~cy");
        await review.AsAsync("author", "task complete --object ~CT");
        await review.VoteAsync("cy", "approve", "~CT");
        await review.AsAsync("author", command);

        var submitted = await review.AsAsync("author", "change submit ~N1 --approver ~bob");

        Assert.Equal($"under-review: {asked}", await review.StandingAsync("~N1"));
        Assert.Equal(asked != "bob", submitted.Contains("results have changed since", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_notice_shows_who_has_voted_how_and_who_has_a_task_now()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~ann --approver ~bob");
        await review.AsAsync("ann", "task complete --object ~CN --vote approve --comment Fine");
        await review.AsAsync("bob", "task reassign --object ~CN --to ~cy");

        var shown = await review.AsAsync("author", "change show ~CN");
        await review.VoteAsync("cy", "reject");

        Assert.Matches("ann +approve +Fine", shown);
        Assert.Matches("cy, for bob +awaited", shown);
        Assert.Matches("user:bob .*handed to cy", shown);
        Assert.Matches("cy, for bob +reject", await review.AsAsync("author", "change show ~CN"));
    }

    [Fact]
    public async Task A_process_that_is_started_by_hand_is_not_taken_for_the_review()
    {
        var review = await WithDraftAsync("~N1");
        await review.AsAsync("author", "change submit ~N1 --approver ~ann");
        await review.Scene.ChainAsync("w", "roles: { doer: user:~bob }", "kind: task, role: doer");

        await review.Scene.RunAsync("process start ~w ~N1");

        var shown = await review.AsAsync("author", "change show ~N1");
        Assert.Matches("ann +awaited", shown);
        Assert.DoesNotContain("bob", shown);
    }

    /// <summary>T uses A, and A uses X. The notice N1, or its task CT, has a draft of A.</summary>
    private static async Task<ReviewScene> WithDraftAsync(string holder)
    {
        var review = await ReviewScene.CreateAsync();
        await review.Scene.ImportAsync("T A 1", "A X 1");
        await review.Scene.SetStateAsync("T", "released", recursive: true);
        await review.AsAsync("author", "change create --number ~N1 --title More");
        await review.AsAsync("author", "change create --number ~CT --title Work --task-of ~N1");
        await review.AsAsync("author", $"line set ~A ~X --quantity 2 --change {holder} --context ~T --serial 100-");
        return review;
    }
}
