using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Search;

/// <summary>Finds objects by words, type, state, attributes and folder, among those that the caller may read.</summary>
internal sealed class ObjectSearch(AccessGate gate, Presenter presenter, Database database, KnownStates states)
{
    private const int MostWords = 20;

    public async Task<SearchObjectsResponse> SearchAsync(Call call, SearchObjectsRequest request)
    {
        var state = await states.ParseAsync(call, request.State);
        return await database.ReadAsync(call, async session =>
        {
            var page = new Page(request.PageSize, request.PageToken);
            var criteria = await CriteriaAsync(session, request, state);
            var hits = request.NewestFirst
                ? await SearchStore.NewestFirstAsync(session, criteria, page)
                : await SearchStore.ByNumberAsync(session, criteria, page);

            var shown = hits.Take(page.Size).ToList();
            var versions = await VersionStore.AtIterationsAsync(session, shown.Select(hit => hit.IterationId));
            var ordered = shown.Join(versions, hit => hit.IterationId, one => one.IterationId, (_, one) => one);
            return new SearchObjectsResponse
            {
                Objects = { await presenter.ShowAsync(session, [.. ordered]) },
                NextPageToken = hits.Count > page.Size ? Page.TokenAfter(shown[^1].Key) : "",
            };
        });
    }

    private static string[] WordsOf(string text)
    {
        var words = Names.Prose("the text", text).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words.Length <= MostWords ? words : throw Refuse.Invalid($"Search for at most {MostWords} words.");
    }

    private static string? IndicatorOf(string given)
    {
        if (given.Length == 0)
        {
            return null;
        }

        var known = VersionRules.IndicatorNames;
        return known.Contains(given)
            ? given
            : throw Refuse.Field("the indicator", $"one of {string.Join(", ", known)}", given);
    }

    /// <summary>The value as each type that has the attribute would store it.</summary>
    private static List<string> Spellings(List<KnownType> types, string attribute, string value)
    {
        var name = attribute.Trim().ToLowerInvariant();
        var definitions = types.SelectMany(type => type.Attributes).Where(one => one.Name == name).ToList();
        if (definitions.Count == 0)
        {
            throw Refuse.NotFound("attribute", name);
        }

        // With no spelling, parsing refuses and says what was expected.
        var spellings = definitions.Select(definition => definition.TryParse(value)).OfType<string>().ToList();
        return spellings.Count > 0 ? spellings : [definitions[0].Parse(value)];
    }

    private async Task<long[]?> FolderIdsAsync(Session session, SearchObjectsRequest request)
    {
        if (request.Folder.Length == 0)
        {
            return null;
        }

        var tree = await FolderStore.ReadTreeAsync(session);
        var folder = await KnownFolders.GetAsync(session, gate, tree, request.Folder);
        return request.Shallow ? [folder.Id] : tree.Within(folder).Column(one => one.Id);
    }

    private async Task<SearchCriteria> CriteriaAsync(Session session, SearchObjectsRequest request, StateName? state)
    {
        var catalog = await TypeStore.LoadAsync(session);
        var readability = await ReadableClasses.OfAsync(session, gate, catalog);
        var words = WordsOf(request.Text);
        var wanted = request.Type.Length > 0 ? catalog[request.Type].Name : null;
        var types = catalog.All.Where(type => wanted is null || type.Path.Is(wanted)).ToList();
        return new()
        {
            Readability = readability,
            Words = words,
            LooksInLines = request.InLines,
            Types = types.Column(type => type.Name),
            State = state,
            CheckedOutBy = request.CheckedOutBy.Length > 0 ? request.CheckedOutBy.Trim().ToLowerInvariant() : null,
            Indicator = IndicatorOf(request.Indicator),
            Attributes = [.. request.Attributes.Select(one => (one.Key.Trim(), Spellings(types, one.Key, one.Value)))],
            FolderIds = await FolderIdsAsync(session, request),
        };
    }
}
