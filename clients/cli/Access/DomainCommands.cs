using Google.Protobuf;
using Plm.Access.V1;
using Plm.Versioning.V1;

namespace Plm.Cli.Access;

internal static class DomainCommands
{
    private const string Holders = "A number, folder:PATH or domain:PATH.";

    public static void AddTo(Command root)
    {
        var domain = Verb.Group(root, "domain", "The tree of domains, which carry the policy.");
        Verb.Add(domain, "create", "Create a domain and any missing ancestors.", verb =>
        {
            var path = verb.Argument("PATH", "Such as /products/pumps.");
            return async run =>
                run.Confirm(await run.Server.Domains.CreateDomainAsync(new() { Path = run[path] }), "Created.");
        });
        Verb.Add(domain, "list", "List a domain and its descendants.", verb =>
        {
            var path = verb.Argument("PATH", "By default /.", optional: true);
            return async run =>
            {
                var domains = await ListAsync(run, run[path]);
                run.Show(new ListDomainsResponse { Domains = { domains } }, () =>
                    domains.ForEach(one => run.Out.Line(one.Path)));
            };
        });
        Verb.Add(domain, "move", "Give a domain another parent.", verb =>
        {
            var path = verb.Argument("PATH", "The domain.");
            var parent = verb.Argument("PARENT", "Its new parent.");
            var dryRun = DryRun(verb);
            return async run =>
            {
                var answer = await run.Server.Domains.MoveDomainAsync(
                    new() { Path = run[path], Parent = run[parent], DryRun = run[dryRun] });
                run.Confirm(answer, $"It {(run[dryRun] ? "would be" : "is now")} {answer.Domain.Path}.");
            };
        });
        Verb.Add(domain, "rename", "Give a domain another name. Its rules and objects stay with it.", verb =>
        {
            var path = verb.Argument("PATH", "The domain.");
            var name = verb.Argument("NAME", "The last part of its new path.");
            return async run =>
            {
                var answer = await run.Server.Domains.RenameDomainAsync(new() { Path = run[path], Name = run[name] });
                run.Confirm(answer, $"It is now {answer.Domain.Path}.");
            };
        });
        Verb.Add(domain, "assign", "Give objects or folders a domain of their own.", verb =>
            Assign(verb, verb.Argument("PATH", "The domain.")));
        Verb.Add(domain, "inherit", "Let objects or folders follow their folder's domain again.", verb =>
            Assign(verb, null));
        Verb.Add(
            domain, "replace", "Copy the domain of one source to all targets, or of each source to its target.", verb =>
        {
            var sources = verb.Texts("--from", Holders);
            var targets = verb.Texts("--to", Holders);
            var dryRun = DryRun(verb);
            return async run =>
            {
                var answer = await run.Server.Folders.ReplaceDomainsAsync(new()
                {
                    Sources = { run[sources].Select(HolderOf) },
                    Targets = { run[targets].Select(HolderOf) },
                    DryRun = run[dryRun],
                });
                Report(run, answer, answer.Changes, run[dryRun]);
            };
        });
    }

    public static Task<List<Domain>> ListAsync(Run run, string path) =>
        Pages.CollectAsync(
            new ListDomainsRequest { Path = path }, run.Server.Domains.ListDomainsAsync, page => page.Domains);

    public static void Report(Run run, IMessage answer, IReadOnlyCollection<DomainChange> changes, bool dryRun)
    {
        run.Table(answer, changes, "NAME,TYPE,FROM,TO,INHERITED", one =>
            [one.Name, one.Type, one.PreviousDomain, one.Domain, one.InheritsDomain]);
        if (dryRun || changes.Count == 0)
        {
            run.Out.Flush();
            run.Tell(dryRun ? "This was a dry run." : "No domain changed.");
        }
    }

    private static Func<Run, Task> Assign(Verb verb, Argument<string>? path)
    {
        var targets = verb.Arguments("NUMBER", "A number, or folder:PATH.");
        var dryRun = DryRun(verb);
        return async run =>
        {
            if (path is not null && run[path].Length == 0)
            {
                throw new UsageException("PATH is empty.");
            }

            var domain = path is null ? "" : run[path];
            var answer = await run.Server.Folders.AssignDomainAsync(
                new() { Domain = domain, Targets = { run[targets].Select(HolderOf) }, DryRun = run[dryRun] });
            Report(run, answer, answer.Changes, run[dryRun]);
        };
    }

    private static Option<bool> DryRun(Verb verb) => verb.Flag("--dry-run", "Check everything, and change nothing.");

    public static DomainHolder HolderOf(string text) => text.Split(':', 2) switch
    {
        ["folder", ['/', ..] path] => new() { Folder = path },
        ["domain", ['/', ..] path] => new() { Domain = path },
        _ => new() { Object = new ObjectRef { Number = text } },
    };
}
