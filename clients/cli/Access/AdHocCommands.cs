using Plm.Access.V1;

namespace Plm.Cli.Access;

internal static class AdHocCommands
{
    public static void AddTo(Command root)
    {
        var entry = Verb.Group(root, "entry", "Ad hoc entries: grants on single versions.");
        Verb.Add(entry, "add", "Grant permissions.", verb =>
        {
            var objects = verb.Objects();
            var entries = Entries(verb, required: true);
            var owner = Owner(verb);
            return async run => run.Confirm(
                await run.Server.AdHoc.AddEntriesAsync(
                    new() { Objects = { objects(run) }, Entries = { entries(run) }, Owner = owner(run) }),
                "Granted.");
        });
        Verb.Add(entry, "set", "Grant permissions in place of those granted before.", verb =>
        {
            var objects = verb.Objects();
            var entries = Entries(verb, required: true);
            var owner = Owner(verb);
            return async run => run.Confirm(
                await run.Server.AdHoc.SetEntriesAsync(
                    new() { Objects = { objects(run) }, Entries = { entries(run) }, Owner = owner(run) }),
                "Granted.");
        });
        Verb.Add(
            entry, "remove", "Take back some permissions, all of a principal's, or all that users granted.", verb =>
        {
            var objects = verb.Objects();
            var entries = Entries(verb, required: false);
            var owner = Owner(verb);
            return async run => run.Confirm(
                await run.Server.AdHoc.RemoveEntriesAsync(
                    new() { Objects = { objects(run) }, Entries = { entries(run) }, Owner = owner(run) }),
                "Removed.");
        });
        Verb.Add(entry, "copy", "Replace objects' entries with those of another.", verb =>
        {
            var source = verb.Text("--from", "The number to copy from.", required: true);
            var targets = verb.Objects();
            var owner = Owner(verb);
            var revision = verb.Text("--from-revision", "Its revision. By default the latest.");
            var view = verb.View("from-");
            return async run => run.Confirm(
                await run.Server.AdHoc.CopyEntriesAsync(new()
                {
                    Source = new() { Number = run[source], Revision = run[revision], View = run[view] },
                    Targets = { targets(run) },
                    Owner = owner(run),
                }),
                "Copied.");
        });
        Verb.Add(entry, "list", "Show the entries that count now.", verb =>
        {
            var reference = verb.Object();
            var principal = verb.Text("--principal", "Only this principal's.");
            return async run =>
            {
                var answer = await run.Server.AdHoc.ListEntriesAsync(
                    new() { Object = reference(run), Principal = run[principal] });
                run.Table(answer, answer.Entries, "PRINCIPAL,PERMISSIONS,OWNER KEY,OWNER ID", one =>
                    [one.Principal, one.Permissions, one.Owner.Key, one.Owner.Id]);
            };
        });
    }

    private static Func<Run, AdHocEntry[]> Entries(Verb verb, bool required)
    {
        var principal = verb.Text("--principal", "user:NAME, group:NAME, org:NAME or everyone.", required);
        var permissions = verb.Texts("--permission", "Permissions.");
        permissions.Required = required;
        return run => run.Has(principal) || run.Has(permissions)
            ? [new AdHocEntry { Principal = run[principal], Permissions = { run[permissions] } }]
            : [];
    }

    private static Func<Run, EntryOwner> Owner(Verb verb)
    {
        var id = verb.Text("--owner-id", "A tag by which these entries are managed together.");
        return run => new EntryOwner { Id = run[id] };
    }
}
