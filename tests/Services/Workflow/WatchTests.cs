namespace Plm.Tests.Workflow;

/// <summary>
/// A log is followed in order, so a message about the part Last shows that all before it has been told.
/// </summary>
public sealed class WatchTests
{
    [Theory]
    [InlineData("checkout ~A; checkin ~A", "admin checked in A A.")]
    [InlineData("supersede ~A", "admin checked in A A.")]
    [InlineData("supersede ~A; rollback ~A", "admin rolled A A back.")]
    [InlineData("revise ~A", "admin started A B.")]
    [InlineData("state set released ~A", "admin moved A A to released.")]
    [InlineData("effectivity set ~A --context ~Last --serial 1-", "admin changed the ranges of A A.")]
    [InlineData("rename ~A --number ~Z", "admin renamed A.")]
    [InlineData("change create --type problem-report --title Hot --affects ~A", "admin named A A in a change.")]
    [InlineData(
        "sandbox create ~s; sandbox checkout ~s ~A; line add ~A ~Last --sandbox ~s; sandbox checkin ~s",
        "admin checked in A A from a sandbox.")]
    public async Task A_watcher_is_told_what_another_user_does(string commands, string message)
    {
        var review = await WatchingAsync();

        foreach (var command in commands.Split("; "))
        {
            await review.Scene.RunAsync(command);
        }

        Assert.Single(await review.InboxWithAsync("ann", message), message);
        Assert.Empty(await review.InboxAsync("bob"));
    }

    [Fact]
    public async Task A_run_of_check_ins_gives_one_message_and_none_to_whoever_made_them()
    {
        var review = await WatchingAsync();
        await review.AsAsync("author", "watch add ~A");

        await review.AsAsync("author", "supersede ~A");
        await review.AsAsync("author", "supersede ~A");

        Assert.Equal(["author checked in A A."], await ToldSoFarAsync(review));
        Assert.Empty(await review.InboxAsync("author"));
    }

    [Fact]
    public async Task A_watch_follows_its_object_through_renamings_and_not_its_old_number()
    {
        var review = await WatchingAsync();
        var scene = review.Scene;

        await scene.RunAsync("rename ~A --number ~Y");
        await scene.RunAsync("rename ~Y --number ~Z");
        await scene.CreateAsync("A");
        await scene.ReviseAsync("A");
        await scene.ReviseAsync("Z");

        Assert.Equal(["admin renamed A.", "admin renamed Y.", "admin started Z B."], await ToldSoFarAsync(review));
        Assert.Equal(["Last B", "Z B"], (await scene.WatchedAsync(review["ann"].Client)).Order());
    }

    [Fact]
    public async Task A_watch_follows_a_renaming_although_the_revision_that_was_named_is_deleted_at_once()
    {
        var review = await WatchingAsync();
        var scene = review.Scene;
        await scene.ReviseAsync("A");
        await review.InboxWithAsync("ann", "admin started A B.");

        await using (await HeldLock.OnFollowerAsync(scene.Server, "workflow", "versioning"))
        {
            await scene.RunAsync("rename ~A --number ~Z");
            await scene.RunAsync("delete ~Z --revision B");
        }

        await scene.RunAsync("supersede ~Z");

        Assert.Contains("admin checked in Z A.", await ToldSoFarAsync(review));
    }

    [Fact]
    public async Task Nothing_is_told_of_what_happened_before_a_watch_began_or_after_it_ended()
    {
        var review = await WatchingAsync();
        await review.AsAsync("ann", "watch remove ~A");
        await review.Scene.CreateAsync("B");

        await review.Scene.ReviseAsync("A");
        await review.Scene.ReviseAsync("B");
        await review.AsAsync("ann", "watch add ~B");

        Assert.Empty(await ToldSoFarAsync(review));
        var watched = review["ann"].Client.Discussions;
        Assert.Empty((await watched.ListWatchedAsync(new() { Object = review.Scene.Ref("A") })).Objects);
        Assert.Single((await watched.ListWatchedAsync(new() { Object = review.Scene.Ref("B") })).Objects);
    }

    [Fact]
    public async Task A_watcher_who_may_no_longer_read_the_object_learns_nothing_more_of_it()
    {
        var review = await WatchingAsync();
        await review.Scene.HideAsync("A");

        await review.Scene.RunAsync("comment add ~A Secret");
        await review.Scene.ReviseAsync("A");

        Assert.Empty(await ToldSoFarAsync(review));
        Assert.Equal(["Last B"], await review.Scene.WatchedAsync(review["ann"].Client));
        Assert.StartsWith("A does not exist", await review.RefusedAsync("bob", "watch add ~A"));
    }

    [Fact]
    public async Task The_watcher_of_a_notice_is_told_of_its_review_and_its_end()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("bob", "watch add ~CN");

        await review.AsAsync("author", "change submit ~CN --approver ~ann");
        await review.VoteAsync("ann", "approve");

        await UntilAsync("the end is told", async () => (await review.InboxAsync("bob")).Length == 2);
        var inbox = await review.InboxAsync("bob");
        Assert.Equal("author moved CN to under-review.", inbox[0]);
        Assert.EndsWith(" moved CN to resolved.", inbox[1]);
    }

    private static async Task<ReviewScene> WatchingAsync()
    {
        var review = await ReviewScene.CreateAsync();
        await review.Scene.CreateAsync("A", "Last");
        await review.AsAsync("ann", "watch add ~A");
        await review.AsAsync("ann", "watch add ~Last");
        return review;
    }

    private static async Task<string[]> ToldSoFarAsync(ReviewScene review)
    {
        await review.Scene.ReviseAsync("Last");
        return (await review.InboxWithAsync("ann", "admin started Last B."))[..^1];
    }
}
