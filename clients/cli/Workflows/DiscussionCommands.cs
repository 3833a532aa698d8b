using Plm.Cli.Objects;
using Plm.Workflow.V1;

namespace Plm.Cli.Workflows;

internal static class DiscussionCommands
{
    public static void AddTo(Command root)
    {
        AddComments(Verb.Group(root, "comment", "Discuss a change, a part or a document."));
        var watch = Verb.Group(root, "watch", "Be told of what others do to an object.");
        Verb.Add(watch, "add", "Start watching an object.", verb => SetWatching(verb, watching: true));
        Verb.Add(watch, "remove", "Stop watching an object.", verb => SetWatching(verb, watching: false));
        Verb.Add(watch, "list", "List what you watch.", _ => async run =>
        {
            var all = await Pages.CollectAsync(
                new ListWatchedRequest(), run.Server.Discussions.ListWatchedAsync, page => page.Objects);
            ObjectCommands.List(run, new ListWatchedResponse { Objects = { all } }, all);
        });
    }

    private static void AddComments(Command comment)
    {
        Verb.Add(comment, "add", "Write a comment. Whoever it names, as in @ann, is told.", verb =>
        {
            var reference = verb.Object();
            var text = verb.Argument("TEXT", "What you have to say.");
            return async run =>
            {
                var answer = await run.Server.Discussions.AddCommentAsync(
                    new() { Object = reference(run), Text = run[text] });
                run.Confirm(answer, $"Added comment {answer.Comment.Id}.");
                run.Warn(answer.Unreached.Select(name => $"@{name} was not told: no such user may read this."));
            };
        });
        Verb.Add(comment, "list", "List the comments on an object.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var all = await Pages.CollectAsync(
                    new ListCommentsRequest { Object = reference(run) }, run.Server.Discussions.ListCommentsAsync,
                    page => page.Comments);
                run.Table(new ListCommentsResponse { Comments = { all } }, all, "ID,TIME,BY,REVISION,TEXT", one =>
                [
                    one.Id, one.CreateTime, one.Author, one.Revision,
                    one.RetractedBy.Length > 0 ? $"(retracted by {one.RetractedBy})" : one.Text,
                ]);
            };
        });
        Verb.Add(comment, "retract", "Take a comment back.", verb =>
        {
            var id = verb.Argument("ID", "Its id.");
            return async run =>
                run.Confirm(await run.Server.Discussions.RetractCommentAsync(new() { Id = run.Id(id) }), "Retracted.");
        });
    }

    private static Func<Run, Task> SetWatching(Verb verb, bool watching)
    {
        var reference = verb.Object();
        return async run => run.Confirm(
            await run.Server.Discussions.SetWatchingAsync(new() { Object = reference(run), Watching = watching }),
            watching ? "You are watching it." : "You are not watching it.");
    }
}
