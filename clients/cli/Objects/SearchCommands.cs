using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class SearchCommands
{
    private const int DefaultLimit = 100;

    public static void AddTo(Command root)
    {
        Verb.Add(root, "search", "Find objects by number, name, attribute, type, state or folder.", Search);
        Verb.Add(root, "types", "List the object types.", _ => async run =>
        {
            var answer = await run.Server.Objects.ListTypesAsync(new());
            run.Table(answer, answer.Types_, "TYPE,NUMBERING,SERIES,ATTRIBUTES", type =>
                [string.Join('/', type.Path), type.Numbering, type.Series, type.Attributes.Select(
                    a => $"{a.Name} ({a.Kind})")]);
        });
        var types = Verb.Group(root, "type", "Object types. `types` lists them, and `apply` defines them.");
        Verb.Add(types, "delete", "Delete a type that nothing uses.", verb =>
        {
            var name = verb.Argument("TYPE", "Its name.");
            return async run =>
                run.Confirm(await run.Server.Objects.DeleteTypeAsync(new() { Type = run[name] }), "Deleted.");
        });
    }

    private static Func<Run, Task> Search(Verb verb)
    {
        var words = verb.Arguments(
            "TEXT", "Parts of the number, the name, an attribute's value or an imported column.", optional: true);
        var type = verb.Text("--type", "The type, subtypes included.");
        var state = verb.Text("--state", "The state.");
        var folder = verb.Text("--folder", "The folder.");
        var shallow = verb.Flag("--shallow", "Leave out the folders below it.");
        var attributes = verb.Pairs("--where", "An attribute's whole value, as NAME=VALUE.");
        var indicator = verb.Text("--indicator", "pending, resulting, hanging or variance.");
        var limit = verb.Count("--limit", $"At most this many. By default {DefaultLimit}.");
        return async run =>
        {
            var request = new SearchObjectsRequest
            {
                Text = string.Join(' ', run[words]),
                InLines = true,
                Type = run[type],
                State = run[state],
                Folder = run[folder],
                Shallow = run[shallow],
                Indicator = run[indicator],
                Attributes = { attributes(run) },
            };
            var answer = new SearchObjectsResponse();
            var most = limit(run) > 0 ? limit(run) : DefaultLimit;
            do
            {
                var page = await run.Server.Objects.SearchObjectsAsync(
                    new(request) { PageSize = most - answer.Objects.Count, PageToken = answer.NextPageToken });
                answer.Objects.Add(page.Objects);
                answer.NextPageToken = page.NextPageToken;
            }
            while (answer.NextPageToken.Length > 0 && answer.Objects.Count < most);
            run.Table(answer, answer.Objects, "NUMBER,VERSION,STATE,TYPE,NAME,INDICATORS", one =>
                [one.Number, one.IterationLabel, one.State, one.Type, one.Name, one.Indicators]);
            run.Out.Flush();
            if (answer.Objects.Count == 0 || answer.NextPageToken.Length > 0)
            {
                run.Tell(
                    answer.Objects.Count == 0 ? "Nothing was found." : "There are more. Raise --limit to see them.");
            }
        };
    }
}
