using Plm.Workflow.V1;

namespace Plm.Cli.Workflows;

internal static class InboxCommands
{
    public static void AddTo(Command root)
    {
        var inbox = Verb.Group(root, "inbox", "Your notifications.");
        Verb.Add(inbox, "list", "List them.", _ => async run =>
        {
            var all = await Pages.CollectAsync(
                new ListNotificationsRequest(), run.Server.Tasks.ListNotificationsAsync, page => page.Notifications);
            run.Table(
                new ListNotificationsResponse { Notifications = { all } }, all, "ID,TIME,OBJECT,TEXT",
                one => [one.Id, one.CreateTime, one.ObjectNumber, one.Text]);
        });
        Verb.Add(inbox, "dismiss", "Remove one, or all.", verb =>
        {
            var id = verb.Number("--id", "Only this one.");
            return async run =>
            {
                var answer = await run.Server.Tasks.DismissNotificationsAsync(
                    new() { Ids = { run[id] ?? 0 }, All = !run.Has(id) });
                run.Confirm(answer, $"Dismissed {Terminal.Count(answer.Count, "notification")}.");
            };
        });
        AddDeputies(Verb.Group(root, "deputy", "Who gets your new tasks while you are away."));
    }

    private static void AddDeputies(Command deputy)
    {
        Verb.Add(deputy, "add", "Name a deputy for some days.", verb =>
        {
            var name = verb.Argument("USER", "The deputy.");
            var user = verb.Text("--user", "Who is away, for an administrator.");
            var first = verb.Text("--from", "The first day, as 2027-01-31.", required: true);
            var last = verb.Text("--to", "The last day.", required: true);
            return async run =>
                run.Confirm(
                    await run.Server.Tasks.CreateDelegationAsync(new()
                    {
                        Delegation = new()
                        {
                            User = run[user],
                            Deputy = run[name],
                            FirstDay = run[first],
                            LastDay = run[last],
                        },
                    }),
                    "Added.");
        });
        Verb.Add(deputy, "list", "List the present and future delegations.", _ => async run =>
        {
            var answer = await run.Server.Tasks.ListDelegationsAsync(new());
            run.Table(
                answer, answer.Delegations, "ID,USER,DEPUTY,FROM,TO",
                one => [one.Id, one.User, one.Deputy, one.FirstDay, one.LastDay]);
        });
        Verb.Add(deputy, "remove", "End a delegation.", verb =>
        {
            var id = verb.Argument("ID", "Its id.");
            return async run =>
                run.Confirm(await run.Server.Tasks.DeleteDelegationAsync(new() { Id = run.Id(id) }), "Removed.");
        });
    }
}
