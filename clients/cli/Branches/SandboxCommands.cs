using Plm.Cli.Objects;
using Plm.Versioning.V1;

namespace Plm.Cli.Branches;

/// <summary>Sandboxes themselves, and what they share.</summary>
internal static class SandboxCommands
{
    public static void AddTo(Command root)
    {
        var sandbox = Verb.Group(root, "sandbox", "Private work that is merged in later. Edit it with --sandbox.");
        Verb.Add(sandbox, "create", "Open a sandbox.", verb =>
        {
            var name = Name(verb);
            var members = verb.Texts("--member", "Another user who sees the work.");
            return async run => run.Confirm(
                await run.Server.Sandboxes.CreateSandboxAsync(new() { Name = run[name], Members = { run[members] } }),
                "Created.");
        });
        Verb.Add(sandbox, "members", "Change who sees the work.", verb =>
        {
            var name = Name(verb);
            var add = verb.Texts("--add", "A user.");
            var remove = verb.Texts("--remove", "A user.");
            return async run =>
            {
                var answer = await run.Server.Sandboxes.ChangeSandboxMembersAsync(
                    new() { Sandbox = run[name], Add = { run[add] }, Remove = { run[remove] } });
                run.Table(answer, answer.Sandbox.Members, "MEMBER", member => [member]);
            };
        });
        Verb.Add(sandbox, "delete", "Delete a sandbox that has no work in it.", verb =>
        {
            var name = Name(verb);
            return async run =>
                run.Confirm(await run.Server.Sandboxes.DeleteSandboxAsync(new() { Sandbox = run[name] }), "Deleted.");
        });
        Verb.Add(sandbox, "list", "List your sandboxes.", _ => async run =>
        {
            var all = await Pages.CollectAsync(
                new ListSandboxesRequest(), run.Server.Sandboxes.ListSandboxesAsync, page => page.Sandboxes);
            run.Table(new ListSandboxesResponse { Sandboxes = { all } }, all, "NAME,OWNER,MEMBERS", one =>
                [one.Name, one.Owner, one.Members]);
        });
        Verb.Add(sandbox, "show", "List what a sandbox holds.", Show);
        Verb.Add(sandbox, "share", "Hold iterations as they are, for reading.", Share);
        Verb.Add(sandbox, "refresh", "Move what is shared on to newer iterations.", Refresh);
        SandboxWorkCommands.AddTo(sandbox);
    }

    public static Argument<string> Name(Verb verb) => verb.Argument("SANDBOX", "The sandbox's name.");

    private static Func<Run, Task> Show(Verb verb)
    {
        var name = Name(verb);
        var objects = verb.Objects(optional: true);
        return async run =>
        {
            var answer = await run.Server.Sandboxes.GetSandboxBaselinesAsync(
                new() { Sandboxes = { run[name] }, Objects = { objects(run) } });
            run.Table(answer.Baselines[0], answer.Baselines[0].Objects, "NUMBER,VERSION,HELD AS,NAME", one =>
                [one.Number, one.IterationLabel, HeldAs(one), one.Name]);
        };
    }

    private static string HeldAs(ObjectVersion version) => version switch
    {
        { Sandbox: "" } => "shared",
        { OriginalId: 0 } => "new",
        _ => "checked out",
    };

    private static Func<Run, Task> Share(Verb verb)
    {
        var name = Name(verb);
        var objects = verb.Objects();
        var iteration = verb.Count("--iteration", "An earlier iteration.");
        var keep = verb.Flag("--keep", "Leave objects that are shared already as they are.");
        return async run =>
        {
            var answer = await run.Server.Sandboxes.ShareAsync(new()
            {
                Sandbox = run[name],
                Iterations =
                    { objects(run).Select(one => new IterationChoice { Object = one, Iteration = iteration(run) }) },
                KeepExisting = run[keep],
            });
            ObjectCommands.List(run, answer, answer.Objects);
        };
    }

    private static Func<Run, Task> Refresh(Verb verb)
    {
        var name = Name(verb);
        var objects = verb.Objects(optional: true);
        var parts = verb.Text("--part-state", "Only parts in this state.");
        var documents = verb.Text("--document-state", "Only documents in this state.");
        var byDocuments = verb.Flag("--document-centric", "Let parts follow their documents, and not the reverse.");
        var dryRun = verb.Flag("--dry-run", "Only list the candidates.");
        return async run =>
        {
            var query = new RefreshQuery
            {
                Sandbox = run[name],
                Parts = new() { State = run[parts] },
                Documents = new() { State = run[documents] },
                DocumentCentric = run[byDocuments],
            };
            var found = run[dryRun]
                ? (
                    await run.Server.Sandboxes.ListRefreshCandidatesAsync(
                        new() { Query = query, Objects = { objects(run) } })).Candidates
                : (await run.Server.Sandboxes.RefreshSandboxAsync(
                    new() { Query = query, Objects = { objects(run) } })).Refreshed;
            run.Table(new ListRefreshCandidatesResponse { Candidates = { found } }, found, "NUMBER,SHARED,NEWER", one =>
            [
                one.Shared.Number,
                one.Shared.IterationLabel,
                one.Newer.IterationLabel,
            ]);
        };
    }
}
