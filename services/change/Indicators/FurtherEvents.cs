using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Platform.Events;

namespace Plm.Change.Indicators;

/// <summary>
/// Refreshes indicators on the further events that their rules name. It reads the logs apart from the followers, so no
/// write waits for it, and a log that no rule names is not read at all.
/// </summary>
internal sealed class FurtherEvents(
    Database database, IndicatorKeeper indicators, VersioningPeer versioning, Peers peers)
{
    private const int VersionsAtOnce = 5000;

    /// <summary>Starts on each newly named log at its end, and drops those that are no longer named.</summary>
    public async Task AdoptAsync(Session session, Settings settings)
    {
        var sources = settings.FurtherEvents.Select(pattern => pattern.Split('.')[0]).Distinct().ToArray();
        await IndicatorCursorStore.KeepOnlyAsync(session, sources);
        foreach (var source in sources.Except(await IndicatorCursorStore.SourcesAsync(session)))
        {
            var newest = await ListAsync(session.Call, new() { Service = source, Backwards = true, PageSize = 1 });
            await IndicatorCursorStore.MoveAsync(session, source, newest.Events.FirstOrDefault()?.Position ?? 0);
        }
    }

    public Task<List<string>> SourcesAsync(Call call) => database.PeekAsync(call, IndicatorCursorStore.SourcesAsync);

    /// <summary>After a failure, the next call starts at the same event.</summary>
    public async Task CatchUpAsync(Call call, string source)
    {
        var hasMore = true;
        while (hasMore)
        {
            hasMore = await database.CoordinateAsync(call, session => FollowPageAsync(session, source));
        }
    }

    /// <summary>An event of workflow is about a process, which names its object.</summary>
    private static IEnumerable<long> VersionsIn(Event logged)
    {
        foreach (var subject in logged.Subjects)
        {
            if (long.TryParse(subject.Details.GetValueOrDefault("version_id"), null, out var id) && id > 0)
            {
                yield return id;
            }
            else if (subject.Revision.Length > 0)
            {
                yield return subject.Id;
            }
        }
    }

    private async Task<bool> FollowPageAsync(Session session, string source)
    {
        if (await IndicatorCursorStore.TakeAsync(session, source) is not { } position)
        {
            return false;
        }

        var page = await ListAsync(
            session.Call, new() { Service = source, AfterPosition = position, PageSize = Pages.Largest });
        if (page.Events is not [.., var last])
        {
            return false;
        }

        var patterns = (await SettingsStore.LoadAsync(session)).FurtherEvents.ConvertAll(text => new KeyPattern(text));
        var named = page.Events.Where(logged => patterns.Exists(pattern => pattern.Matches(logged.Key)));
        foreach (var versionIds in named.SelectMany(VersionsIn).Distinct().Chunk(VersionsAtOnce))
        {
            // An event about a change item counts for all that the item links.
            var links = await LinkStore.WithTasksAsync(session, versionIds);
            var versions = await versioning.FindAsync(session.Call, versionIds);
            await indicators.RefreshAsync(
                session, versions.Select(version => version.MasterId).Concat(links.Select(link => link.MasterId)));
        }

        await IndicatorCursorStore.MoveAsync(session, source, last.Position);
        return !page.LastPage;
    }

    private async Task<ListEventsResponse> ListAsync(Call call, ListEventsRequest request) =>
        await new EventService.EventServiceClient(peers.AsSystem(call, request.Service)).ListEventsAsync(request);
}
