using Plm.Tests.Branches;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

public sealed class CommentTests
{
    [Fact]
    public async Task A_discussion_spans_the_revisions_in_order_and_outlasts_a_renaming()
    {
        var (review, scene) = await WithPartAsync();
        await scene.CommentAsync(review["ann"].Client, "A", "  Too thin ");
        await scene.ReviseAsync("A");
        await review.AsAsync("bob", "comment add ~A Better");
        await scene.CommentAsync(review["ann"].Client, "A", "Scrap these", revision: "A");
        await scene.RunAsync("rename ~A --number ~Z");

        Assert.Equal(
            ["A ann: Too thin", "B bob: Better", "A ann: Scrap these"],
            await scene.CommentsAsync(review["cy"].Client, "Z"));
        Assert.Contains("Scrap these", await review.AsAsync("cy", "comment list ~Z"));
        var logged = (await scene.EventsAsync("workflow")).FindAll(one => one.Name == "commented");
        Assert.Equal(["ann", "bob", "ann"], logged.Select(one => scene.Plain(one.Actor)));
        Assert.DoesNotContain("Too thin", $"{logged[0]}");
    }

    [Fact]
    public async Task A_comment_tells_the_owner_the_watchers_and_those_named_once_each_and_not_its_author()
    {
        var (review, scene) = await WithPartAsync();
        await review.AsAsync("bob", "watch add ~A");
        await review.AsAsync("cy", "watch add ~A");

        await scene.CommentAsync(review["ann"].Client, "A", "@~bob @~ann Why?");

        Assert.Equal(["ann mentioned you: @bob @ann Why?"], await review.InboxAsync("bob"));
        Assert.Equal(["ann wrote: @bob @ann Why?"], await review.InboxAsync("cy"));
        Assert.Equal(["ann wrote: @bob @ann Why?"], await review.InboxAsync("author"));
        Assert.Empty(await review.InboxAsync("ann"));
        Assert.Empty(await review.InboxAsync("dee"));
        Assert.Equal(["A A"], await scene.WatchedAsync(review["ann"].Client));
    }

    [Fact]
    public async Task A_mention_reaches_only_an_enabled_user_who_may_read_the_version()
    {
        var (review, scene) = await WithPartAsync();
        await scene.HideAsync("A");
        await scene.RunAsync("entry add ~A --principal user:~ann --permission read");
        await scene.RunAsync("entry add ~A --principal user:~cy --permission read");
        await scene.RunAsync("user disable ~cy");

        var answer = await scene.CommentAsync(scene.Admin, "A", "@~ann @~bob @~cy @~nobody");

        await scene.RunAsync("user enable ~cy");
        Assert.Equal(["bob", "cy", "nobody"], answer.Unreached.Select(scene.Plain));
        Assert.Single(await review.InboxAsync("ann"));
        Assert.Empty(await review.InboxAsync("bob"));
        Assert.Empty(await review.InboxAsync("author"));
        Assert.Empty(
            await scene.Server.QueryAsync(scene["SELECT id FROM workflow.notifications WHERE recipient = '~cy'"]));
    }

    [Fact]
    public async Task A_supplier_is_not_told_which_names_are_those_of_users()
    {
        var (review, scene) = await WithPartAsync();
        await scene.ApplyAsync("{ organizations: [~firm], users: [{ name: ~supplier, organization: ~firm }] }");
        await scene.RunAsync("entry add ~A --principal user:~supplier --permission read");

        var answer = await scene.CommentAsync((await scene.SignInAsync("supplier")).Client, "A", "@~ann @~nobody");

        Assert.Empty(answer.Unreached);
        Assert.Equal(["supplier mentioned you: @ann @nobody"], await review.InboxAsync("ann"));
    }

    [Fact]
    public async Task A_comment_is_read_only_by_those_who_may_read_its_revision()
    {
        var (review, scene) = await WithPartAsync();
        var ann = review["ann"].Client;
        await scene.CommentAsync(ann, "A", "Open");
        await scene.SetStateAsync("A", "released");
        await scene.ReviseAsync("A");
        var secret = (await scene.CommentAsync(scene.Admin, "A", "Secret")).Comment;
        await scene.ApplyAsync("""
            domains: [/~lab]
            rules: [{ domain: /~lab, state: in-work, principal: user:~ann, deny: read }]
            """);
        await scene.AssignAsync("/~lab", "A");

        Assert.Equal(["A ann: Open"], await scene.CommentsAsync(ann, "A"));
        Assert.Equal(["A A"], await scene.WatchedAsync(ann));
        await RefusedAsync(ErrorReason.NotFound, scene.CommentAsync(ann, "A", "Hello", revision: "B"));
        await RefusedAsync(ErrorReason.NotFound, ann.Discussions.RetractCommentAsync(new() { Id = secret.Id }));
    }

    [Fact]
    public async Task Its_author_or_an_administrator_retracts_a_comment_from_the_discussion_and_the_inboxes()
    {
        var (review, scene) = await WithPartAsync();
        var ann = review["ann"].Client;
        var first = (await scene.CommentAsync(ann, "A", "First")).Comment.Id;
        var second = (await scene.CommentAsync(ann, "A", "Second")).Comment.Id;
        await scene.CommentAsync(ann, "A", "Third");

        await RefusedAsync(
            ErrorReason.NotAuthorized, review["author"].Client.Discussions.RetractCommentAsync(new() { Id = first }));
        await review.AsAsync("ann", $"comment retract {first}");
        await scene.RunAsync($"comment retract {first}");
        await scene.RunAsync($"comment retract {second}");

        var listed = (await ann.Discussions.ListCommentsAsync(new() { Object = scene.Ref("A") })).Comments;
        Assert.Equal(["/ann", "/admin", "Third/"], listed.Select(one => scene.Plain($"{one.Text}/{one.RetractedBy}")));
        Assert.Equal(["ann wrote: Third"], await review.InboxAsync("author"));
        Assert.Equal(2, (await scene.EventsAsync("workflow")).Count(one => one.Name == "comment-retracted"));
    }

    [Fact]
    public async Task Retracting_one_of_two_equal_comments_leaves_the_message_of_the_other()
    {
        var (review, scene) = await WithPartAsync();
        var first = (await scene.CommentAsync(scene.Admin, "A", "Look")).Comment.Id;
        await scene.CommentAsync(scene.Admin, "A", "Look");

        await scene.RunAsync($"comment retract {first}");

        Assert.Equal(["admin wrote: Look"], await review.InboxAsync("author"));
    }

    [Fact]
    public async Task A_repeated_request_adds_one_comment()
    {
        var (review, scene) = await WithPartAsync();
        var request = new AddCommentRequest { Object = scene.Ref("A"), Text = "Once", RequestId = scene["~again"] };

        Assert.Equal(
            await scene.Admin.Discussions.AddCommentAsync(request),
            await scene.Admin.Discussions.AddCommentAsync(request));
        Assert.Single(await scene.CommentsAsync(scene.Admin, "A"));
        Assert.Single(await review.InboxAsync("author"));
    }

    [Fact]
    public async Task A_comment_has_some_text_and_at_most_4000_characters_and_is_not_on_a_sandboxs_copy()
    {
        var (_, scene) = await WithPartAsync();
        await BranchSteps.OpenAsync(scene, "box", "A");
        var copy = scene.In("box", "A");
        var discussions = scene.Admin.Discussions;

        await RefusedAsync(ErrorReason.InvalidField, scene.CommentAsync(scene.Admin, "A", " \n"));
        await RefusedAsync(ErrorReason.InvalidField, scene.CommentAsync(scene.Admin, "A", new('x', 4001)));
        await RefusedAsync(
            ErrorReason.WrongState, discussions.AddCommentAsync(new() { Object = copy, Text = "Hello" }));
        await RefusedAsync(ErrorReason.WrongState, discussions.ListCommentsAsync(new() { Object = copy }));
        await RefusedAsync(
            ErrorReason.WrongState, discussions.SetWatchingAsync(new() { Object = copy, Watching = true }));
        await scene.CommentAsync(scene.Admin, "A", new('x', 4000));
        Assert.Single(await scene.CommentsAsync(scene.Admin, "A"));
    }

    [Fact]
    public async Task A_notice_under_review_and_its_draft_can_be_discussed()
    {
        var (review, scene) = await WithPartAsync();
        await scene.SetStateAsync("A", "released");
        await review.OpenNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~ann");

        await review.AsAsync("ann", "comment add ~CN Why?");
        await review.AsAsync("ann", "comment add ~A Thicker --change ~CN");
        await review.VoteAsync("ann", "approve");

        Assert.Equal(["A ann: Why?"], await scene.CommentsAsync(scene.Admin, "CN"));
        Assert.Equal(["B ann: Thicker"], await scene.CommentsAsync(scene.Admin, "A"));
    }

    [Fact]
    public async Task A_new_object_with_the_number_of_a_deleted_one_has_neither_its_comments_nor_its_watchers()
    {
        var (review, scene) = await WithPartAsync();
        await scene.CreateAsync("Last");
        await scene.CommentAsync(review["ann"].Client, "A", "Old");
        await review.AsAsync("ann", "watch add ~Last");

        await scene.DeleteAsync("A");
        await scene.CreateAsync("A");
        await scene.ReviseAsync("A");
        await scene.ReviseAsync("Last");

        Assert.Empty(await scene.CommentsAsync(scene.Admin, "A"));
        Assert.Equal(["Last B"], await scene.WatchedAsync(review["ann"].Client));
        Assert.Single(await review.InboxWithAsync("ann", "admin started Last B."));
    }

    private static async Task<(ReviewScene Review, Scene Scene)> WithPartAsync()
    {
        var review = await ReviewScene.CreateAsync();
        await review.AsAsync("author", "create ~A");
        return (review, review.Scene);
    }
}
