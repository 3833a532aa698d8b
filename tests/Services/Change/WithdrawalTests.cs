namespace Plm.Tests.Change;

/// <summary>The ways out of a review, and who is told of each.</summary>
public sealed class WithdrawalTests
{
    [Fact]
    public async Task A_withdrawn_notice_is_back_in_work_and_its_approvers_are_told()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~ann --approver ~bob");
        await review.VoteAsync("ann", "approve");
        Assert.Contains("set-state", await review.RefusedAsync("bob", "change withdraw ~CN"));

        await review.AsAsync("author", "change withdraw ~CN --comment 'Wrong screw.'");

        Assert.Equal(("open: ", "in-work"), (await review.StandingAsync(), await review.Scene.StatesAsync("A")));
        Assert.Equal(["CN was withdrawn from review by author. Wrong screw."], await review.InboxAsync("ann"));
        Assert.Single(await review.InboxAsync("bob"));
        Assert.Empty(await review.InboxAsync("author"));
        Assert.Contains("not being reviewed", await review.RefusedAsync("author", "change withdraw ~CN"));
    }

    [Fact]
    public async Task Withdrawing_and_changing_the_track_sheds_no_member_of_the_board()
    {
        var review = await ReviewScene.WithNoticeAsync(options: "--track full");
        await review.AsAsync("author", "change submit ~CN --role board=~ann,~bob --approver ~cy");
        await review.AsAsync("author", "task complete --object ~CN");
        await review.VoteAsync("ann", "reject");

        await review.AsAsync("author", "change withdraw ~CN");
        await review.AsAsync("author", "checkout ~CN");
        await review.AsAsync("author", "edit ~CN --set track=fast");
        await review.AsAsync("author", "checkin ~CN");
        await review.AsAsync("author", "change submit ~CN");

        Assert.Equal("under-review: ann bob cy", await review.StandingAsync());
        Assert.Single(await review.InboxAsync("bob"));
    }

    [Fact]
    public async Task A_withdrawn_promotion_request_frees_its_members()
    {
        var review = await ReviewScene.CreateAsync();
        await review.AsAsync("author", "create ~A");
        var request = await review.RequestPromotionAsync("A", "ann");

        await review.AsAsync("author", $"change withdraw {request}");

        Assert.Equal("canceled: ", await review.StandingAsync(request));
        Assert.Equal("in-work", await review.Scene.StatesAsync("A"));
        Assert.Contains("Withdrawn", Assert.Single(await review.InboxAsync("ann")));
    }

    [Fact]
    public async Task The_submitter_is_told_once_of_a_rejection_a_release_and_a_promotion()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("author", "create ~B");

        await review.AsAsync("author", "change submit ~CN --approver ~ann");
        await review.VoteAsync("ann", "reject");
        await review.AsAsync("author", "change submit ~CN --approver ~ann");
        await review.VoteAsync("ann", "approve");
        var request = await review.RequestPromotionAsync("B", "ann");
        await review.VoteAsync("ann", "approve", request);

        Assert.Equal(
            ["CN went back for rework. ann voted reject", "CN is released.", $"{request} was approved."],
            await review.InboxAsync("author"));
    }

    [Fact]
    public async Task Approvers_are_told_of_a_cancellation()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~ann");

        await review.AsAsync("author", "change cancel ~CN --comment 'Not needed.'");

        Assert.Equal(["CN was canceled by author. Not needed."], await review.InboxAsync("ann"));
    }
}
