using Plm.Client;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

internal static class DiscussionSteps
{
    public static async Task<AddCommentResponse> CommentAsync(
        this Scene scene, PlmClient by, string number, string text, string revision = "") =>
        await by.Discussions.AddCommentAsync(new() { Object = scene.Ref(number, revision), Text = scene[text] });

    /// <summary>Each as in "A ann: Too thin", with its revision first.</summary>
    public static async Task<string[]> CommentsAsync(this Scene scene, PlmClient by, string number)
    {
        var request = new ListCommentsRequest { Object = scene.Ref(number), PageSize = 2 };
        var all = await Pages.CollectAsync(request, by.Discussions.ListCommentsAsync, page => page.Comments);
        return [.. all.Select(one => scene.Plain($"{one.Revision} {one.Author}: {one.Text}"))];
    }

    public static async Task<string[]> WatchedAsync(this Scene scene, PlmClient by)
    {
        var request = new ListWatchedRequest { PageSize = 1 };
        var all = await Pages.CollectAsync(request, by.Discussions.ListWatchedAsync, page => page.Objects);
        return [.. all.Select(one => scene.Plain($"{one.Number} {one.Revision}"))];
    }

    /// <summary>The whole inbox, once it has a message.</summary>
    public static async Task<string[]> InboxWithAsync(this ReviewScene review, string name, string message)
    {
        string[] inbox = [];
        await UntilAsync(
            $"{name} is told: {message}", async () => (inbox = await review.InboxAsync(name)).Contains(message));
        return inbox;
    }
}
