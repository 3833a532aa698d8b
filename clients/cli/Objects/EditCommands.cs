using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class EditCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(root, "edit", "Set attributes on your working copies.", verb =>
        {
            var objects = verb.Objects();
            var attributes = verb.Pairs("--set", "NAME=VALUE, or NAME= to clear it.");
            return run => attributes(run).Count == 0
                ? throw new UsageException("Say what to set, as in --set mass=2kg.")
                : EditAsync(run, objects(run)
                    .Select(copy => new ObjectEdit { Object = copy, Attributes = { attributes(run) } }));
        });
        var link = Verb.Group(root, "link", "Links to documents.");
        Verb.Add(link, "add", "Link your working copy to a document.", verb =>
        {
            var copy = verb.Object();
            var given = Link(verb);
            return run => EditAsync(run, new ObjectEdit { Object = copy(run), AddLinks = { given(run) } });
        });
        Verb.Add(link, "remove", "Take a link off your working copy.", verb =>
        {
            var copy = verb.Object();
            var given = Link(verb);
            return run => EditAsync(run, new ObjectEdit { Object = copy(run), RemoveLinks = { given(run) } });
        });
        Verb.Add(link, "list", "List the links from and to an object.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var all = await Pages.CollectAsync(
                    new ListLinksRequest { Object = reference(run) }, run.Server.Objects.ListLinksAsync,
                    page => page.Links);
                run.Table(new ListLinksResponse { Links = { all } }, all, "OBJECT,LINK,DOCUMENT,NAME", one =>
                    [one.Object.Label, one.Kind == LinkKind.Describes
                        ? "described by"
                        : "references", one.Document.Label, one.Document.Name]);
            };
        });
    }

    public static async Task EditAsync(Run run, params IEnumerable<ObjectEdit> edits)
    {
        var answer = await run.Server.Objects.EditObjectsAsync(new() { Edits = { edits } });
        ObjectCommands.List(run, answer, answer.Objects);
    }

    private static Func<Run, LinkEdit> Link(Verb verb)
    {
        var document = verb.Argument("DOCUMENT", "The document's number.");
        var kind = verb.Text(
            "--kind", "`describes`, the default, keeps to one revision. `references` follows the latest.");
        kind.AcceptOnlyFromAmong("describes", "references");
        var revision = verb.Text("--document-revision", "The revision that describes it. By default the latest.");
        return run => new LinkEdit
        {
            Kind = run[kind] == "references" ? LinkKind.References : LinkKind.Describes,
            Document = new() { Number = run[document], Revision = run[revision] },
        };
    }
}
