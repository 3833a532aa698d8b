using Plm.Platform.Text;
using Plm.Versioning.Folders;
using Plm.Versioning.Objects;
using Plm.Versioning.Stamps;
using Plm.Versioning.Types;
using Plm.Versioning.V1;

namespace Plm.Versioning.Search;

/// <summary>Finds objects in one query, which already leaves out what the caller may not read.</summary>
internal sealed class ObjectSearch(AccessGate gate, Finder finder, Database database, KnownStates states)
{
    private const int MostWords = 20;

    public async Task<SearchObjectsResponse> SearchAsync(Call call, SearchObjectsRequest request)
    {
        var state = await states.ParseAsync(call, request.State);
        return await database.ReadAsync(call, session => SearchAsync(session, request, state));
    }

    private async Task<SearchObjectsResponse> SearchAsync(Session session, SearchObjectsRequest request, string state)
    {
        var page = new Page(request.PageSize, request.PageToken);
        var catalog = await TypeCatalog.LoadAsync(session);
        List<Sql> conditions =
        [
            await ReadableFilter.BuildAsync(session, gate, catalog),
            .. Words(request.Text),
            .. Facts(request, catalog, state),
            .. await PlaceAsync(session, request),
        ];
        var (key, order) = request.NewestFirst
            ? (Sql.Of($"m.id"), Sql.Of($"DESC"))
            : (Sql.Of($"m.number_key"), Sql.Of($"ASC"));
        conditions.Add(
            request.NewestFirst
                ? Sql.Of($"m.id < {(page.AfterId > 0 ? page.AfterId : long.MaxValue)}")
                : Sql.Of($"m.number_key > {page.After}"));
        var hits = await session.QueryAsync(
            $"""
            SELECT DISTINCT ON ({key}) {key}::text AS key, v.iteration_id
            FROM masters m JOIN versions v ON v.master_id = m.id
            WHERE v.delete_time IS NULL AND m.sandbox = ''
              AND {conditions.Aggregate((all, next) => $"{all} AND {next}")}
            ORDER BY {key} {order}, v.upstream_id <> 0, v.revision_order DESC LIMIT {page.Size + 1}
            """,
            row => (Key: row.Text("key"), IterationId: row.Id("iteration_id")));
        var shown = hits.Take(page.Size).ToList();
        var versions = await VersionStore.IterationsAsync(
            session, $"i.id = ANY({shown.Column(hit => hit.IterationId)})");
        var ordered = shown.Join(
            versions, hit => hit.IterationId, version => version.IterationId, (_, version) => version);
        return new()
        {
            Objects = { await finder.PresentAsync(session, [.. ordered]) },
            NextPageToken = hits.Count > page.Size ? Page.TokenAfter(shown[^1].Key) : "",
        };
    }

    private static IEnumerable<Sql> Words(string text)
    {
        var words = Names.Prose("the text", text).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words.Length > MostWords
            ? throw Refuse.Invalid($"Search for at most {MostWords} words.")
            : words.Select(word =>
        {
            // Other punctuation is a character to look for, and not a way of writing a number.
            var typed = SearchKeys.Containing(word);
            var bare = word.All(c => char.IsLetterOrDigit(c) || c is '-' or '_' or '/')
                && SearchKeys.Bare(word).Length > 2
                ? SearchKeys.Containing(SearchKeys.Bare(word))
                : typed;
            return Sql.Of($"""
                v.id IN (
                  SELECT versions.id FROM masters JOIN versions ON master_id = masters.id
                  WHERE search_key LIKE {typed} OR search_key LIKE {bare}
                  UNION SELECT versions.id FROM iterations
                  JOIN versions ON versions.id = version_id AND iteration_id = iterations.id
                  WHERE search_key LIKE {typed})
                """);
        });
    }

    private static IEnumerable<Sql> Facts(SearchObjectsRequest request, TypeCatalog catalog, string state)
    {
        var types = catalog.All.Where(
            type => request.Type.Length == 0 || type.Path.Contains(catalog[request.Type].Name)).ToList();
        yield return $"m.type = ANY({types.Column(type => type.Name)})";
        if (state.Length > 0)
        {
            yield return $"v.state = {state}";
        }

        if (request.CheckedOutBy.Length > 0)
        {
            yield return $"v.checked_out_by = {request.CheckedOutBy.Trim().ToLowerInvariant()}";
        }

        if (request.Indicator.Length > 0)
        {
            var known = ObjectVersion.IndicatorNames;
            yield return known.Contains(request.Indicator)
                ? Sql.Of($"v.indicators <> ARRAY[]::text[] AND {request.Indicator} = ANY(v.indicators)")
                : throw Refuse.Field("the indicator", $"one of {string.Join(", ", known)}", request.Indicator);
        }

        foreach (var (name, value) in request.Attributes)
        {
            var keys = Spellings(types, name.Trim().ToLowerInvariant(), value)
                .Column(one => SearchKeys.OfAttribute(name.Trim(), one));
            yield return $"v.iteration_id IN (SELECT id FROM iterations WHERE attribute_keys && {keys})";
        }
    }

    /// <summary>The value as each type that has the attribute would store it.</summary>
    private static List<string> Spellings(List<KnownType> types, string name, string value)
    {
        var definitions = types.SelectMany(type => type.Attributes).Where(attribute => attribute.Name == name).ToList();
        var spellings = definitions.Select(definition => definition.TryParse(value)).OfType<string>().ToList();
        return definitions.Count == 0 ? throw Refuse.NotFound("attribute", name)
            : spellings.Count > 0 ? spellings
            : [definitions[0].Parse(value)];
    }

    private static async Task<List<Sql>> PlaceAsync(Session session, SearchObjectsRequest request)
    {
        if (request.Folder.Length == 0)
        {
            return [];
        }

        var tree = await FolderStore.ReadTreeAsync(session);
        var folder = tree[request.Folder];
        var ids = request.Shallow ? [folder.Id] : tree.Within(folder).Column(one => one.Id);
        return [$"m.folder_id = ANY({ids})"];
    }
}
