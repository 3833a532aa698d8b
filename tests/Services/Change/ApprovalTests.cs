namespace Plm.Tests.Change;

/// <summary>Who is asked, and that the submitter is never the only one.</summary>
public sealed class ApprovalTests
{
    private const string BoardTeam = """
        types: [{ name: ~eco, parent: change-notice }, { name: ~ecr, parent: change-request }]
        teams: [{ name: ~ccb, roles: { board: [user:~ann], analyst: [user:~bob] } }]
        lifecycle_rules:
          - { type: ~eco, lifecycle: change, team: ~ccb }
          - { type: ~ecr, lifecycle: change-proposal, team: ~ccb }
        """;

    [Fact]
    public async Task A_teams_board_is_asked_on_the_fast_track_whoever_the_submitter_names()
    {
        var review = await ReviewScene.WithNoticeAsync(BoardTeam, "--type ~eco");

        var submitted = await review.AsAsync("author", "change submit ~CN --role board=~cy --approver ~cy");
        await review.VoteAsync("cy", "approve");

        Assert.Equal("under-review: ann", await review.StandingAsync());
        Assert.Contains("the team ccb", submitted);
        await review.VoteAsync("ann", "approve");
        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task Those_whom_the_submitter_adds_neither_stand_in_for_a_team_nor_outvote_it()
    {
        var review = await ReviewScene.WithNoticeAsync(BoardTeam, "--type ~eco --track full");
        await review.AsAsync("author", "change submit ~CN --role analyst=~author --role board=~cy,~dee --approver ~cy");

        await review.AsAsync("author", "task complete --object ~CN");
        Assert.Equal("under-review: bob", await review.StandingAsync());
        await review.AsAsync("bob", "task complete --object ~CN");
        await review.VoteAsync("cy", "approve");
        await review.VoteAsync("dee", "approve");
        await review.VoteAsync("ann", "reject");

        Assert.Equal("open: ", await review.StandingAsync());
    }

    [Fact]
    public async Task The_submitter_does_not_answer_for_a_whole_team_beside_someone_of_their_choice()
    {
        var review = await ReviewScene.WithNoticeAsync(BoardTeam, "--type ~eco");
        await review.AsAsync("author", "change submit ~CN --approver ~cy");

        Assert.Contains("submitted this", await review.RefusedAsync("ann", "task reassign --object ~CN --to ~author"));
        await review.Scene.RunAsync("user disable ~ann");
        var items = (await review.Scene.ProcessesAsync("CN"))[0].WorkItems;
        var id = items.First(one => one.Assignee == review["ann"].Name).Id;
        var byAdministrator = await review.Scene.TryAsync($"task reassign --id {id} --to ~author");
        Assert.Contains("submitted this", byAdministrator.Errors);
    }

    [Fact]
    public async Task A_withdrawal_does_not_let_those_whom_the_submitter_added_outvote_the_board()
    {
        var review = await ReviewScene.WithNoticeAsync(options: "--track full");
        await review.AsAsync("author", "change submit ~CN --role board=~ann --approver ~dee");
        await review.AsAsync("author", "task complete --object ~CN");
        await review.VoteAsync("ann", "reject");
        await review.AsAsync("author", "change submit ~CN --role board=~bob,~cy");
        await review.AsAsync("author", "change withdraw ~CN");

        await review.AsAsync("author", "change submit ~CN");
        await review.AsAsync("author", "task complete --object ~CN");
        await review.VoteAsync("bob", "approve");
        await review.VoteAsync("cy", "approve");
        await review.VoteAsync("ann", "reject");

        Assert.Equal("open: ", await review.StandingAsync());
    }

    [Fact]
    public async Task An_approver_who_is_disabled_before_their_stage_does_not_drop_out_in_silence()
    {
        var review = await ReviewScene.WithNoticeAsync(options: "--track full");
        await review.AsAsync("author", "change submit ~CN --role board=~ann --approver ~bob --approver ~cy");
        await review.Scene.RunAsync("user disable ~bob");
        await review.AsAsync("author", "task complete --object ~CN");
        await review.VoteAsync("ann", "approve");

        await review.VoteAsync("cy", "approve");

        Assert.Equal("under-review: bob", await review.StandingAsync());
        Assert.Contains("bob can no longer sign in", string.Concat(await review.InboxAsync("author")));
    }

    [Fact]
    public async Task A_containers_team_is_asked_wherever_the_item_is_filed()
    {
        var review = await ReviewScene.CreateAsync();
        await review.Scene.RunAsync("folder create /~pump --kind product");
        await review.Scene.ApplyAsync("container_teams: [{ container: ~pump, roles: { approver: [user:~ann] } }]");
        await review.Scene.RunAsync("create ~A --folder /~pump");
        await review.Scene.RunAsync("create ~B --folder /~pump");
        await review.OpenNoticeAsync();
        await review.AsAsync("author", "change create --number ~DV --title Odd --type deviation --affects ~B");

        await review.AsAsync("author", "change submit ~CN --approver ~cy");
        await review.AsAsync("author", "change submit ~DV --approver ~cy");
        var promotion = await review.RequestPromotionAsync("B", "cy");

        Assert.Equal("under-review: ann cy", await review.StandingAsync());
        Assert.Equal("under-review: ann cy", await review.StandingAsync("~DV"));
        Assert.Equal("under-review: ann cy", await review.StandingAsync(promotion));
    }

    [Fact]
    public async Task A_resubmission_goes_to_the_same_people_and_to_whoever_rejected_it()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~ann --approver ~bob");
        await review.AsAsync("bob", "task reassign --object ~CN --to ~cy");
        await review.VoteAsync("cy", "reject");

        await review.AsAsync("author", "change submit ~CN --approver ~dee");

        Assert.Equal("under-review: ann bob cy dee", await review.StandingAsync());
    }

    [Fact]
    public async Task A_resubmission_names_who_has_been_disabled_and_goes_on_without_them()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~ann --approver ~bob");
        await review.VoteAsync("bob", "reject");
        await review.Scene.RunAsync("user disable ~bob");

        var submitted = await review.AsAsync("author", "change submit ~CN");

        Assert.Equal("under-review: ann", await review.StandingAsync());
        Assert.Matches("bob.*is disabled", submitted);
    }

    [Fact]
    public async Task A_rejected_promotion_is_requested_again_from_the_same_people()
    {
        var review = await ReviewScene.CreateAsync();
        await review.AsAsync("author", "create ~A");
        await review.VoteAsync("bob", "reject", await review.RequestPromotionAsync("A", "ann", "bob"));

        var again = await review.RequestPromotionAsync("A", "cy");

        Assert.Equal("under-review: ann bob cy", await review.StandingAsync(again));
    }

    [Fact]
    public async Task The_only_approver_cannot_hand_the_task_to_the_submitter()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~ann");

        var refusal = await review.RefusedAsync("ann", "task reassign --object ~CN --to ~author");

        Assert.Contains("only approver", refusal);
        Assert.Equal("under-review: ann", await review.StandingAsync());
    }

    [Fact]
    public async Task The_submitter_is_not_left_alone_by_a_team_a_group_or_an_edit_of_the_process()
    {
        var review = await ReviewScene.WithNoticeAsync(
            """
            groups: [{ name: ~board, members: [user:~author] }]
            types: [{ name: ~eco, parent: change-notice }]
            teams: [{ name: ~t, roles: { approver: [group:~board] } }]
            lifecycle_rules: [{ type: ~eco, lifecycle: change, team: ~t }]
            """,
            "--type ~eco");

        Assert.Contains("only approver", await review.RefusedAsync("author", "change submit ~CN"));
        await review.AsAsync("author", "change submit ~CN --approver ~ann");
        await review.VoteAsync("author", "approve");
        var id = (await review.Scene.ProcessesAsync("CN"))[0].Id;

        var edit = await review.Scene.TryAsync($"process set {id} --role approver=~author");

        Assert.Contains("only approver", edit.Errors);

        // The second pair of eyes is not left to the choice of a team's only member.
        Assert.Matches("^under-review: .*admin", await review.StandingAsync());
        await review.VoteAsync("ann", "approve");
        Assert.Equal("under-review", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task A_group_that_shrinks_to_the_submitter_is_found_out_at_the_vote()
    {
        var review = await ReviewScene.WithNoticeAsync(
            "groups: [{ name: ~leads, members: [user:~author, user:~ann] }]", "--track full");
        await review.AsAsync("author", "change submit ~CN --role approver=group:~leads --role board=~bob");
        await review.AsAsync("author", "task complete --object ~CN");
        await review.Scene.RunAsync("user disable ~ann");
        await review.VoteAsync("bob", "approve");

        var refusal = await review.RefusedAsync("author", "task complete --object ~CN --vote approve");

        Assert.Contains("only approver", refusal);
        await review.AsAsync("author", "task reassign --object ~CN --to ~cy");
        await review.VoteAsync("cy", "approve");
        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task Nobody_approves_their_own_promotion_or_request_alone()
    {
        var review = await ReviewScene.CreateAsync();
        await review.AsAsync("author", "create ~A");
        await review.AsAsync("author", "change create --number ~CR --title Idea --type change-request --affects ~A");
        await review.AsAsync("author", "change submit ~CR --approver ~ann");
        var promotion = await review.RequestPromotionAsync("A", "ann");

        foreach (var number in (string[])["~CR", promotion])
        {
            var refusal = await review.RefusedAsync("ann", $"task reassign --object {number} --to ~author");
            Assert.Contains("only approver", refusal);
        }
    }

    [Fact]
    public async Task A_submitter_with_set_state_may_approve_alone()
    {
        var review = await ReviewScene.WithNoticeAsync(
            "rules: [{ domain: /, principal: user:~author, grant: set-state }]");
        await review.AsAsync("author", "change submit ~CN --approver ~ann");

        await review.AsAsync("ann", "task reassign --object ~CN --to ~author");
        await review.VoteAsync("author", "approve");

        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task A_vote_with_a_stale_etag_is_refused()
    {
        var review = await ReviewScene.WithNoticeAsync();
        var seen = new ObjectRef(review.Scene.Ref("CN")) { Etag = (await review.Scene.GetAsync("CN")).Etag };
        await review.AsAsync("author", "change submit ~CN --approver ~ann");

        await RefusedAsync(
            ErrorReason.Stale,
            review["ann"].Client.Tasks.CompleteWorkItemAsync(new() { Object = seen, Vote = "approve" }));

        Assert.Equal("under-review: ann", await review.StandingAsync());
    }
}
