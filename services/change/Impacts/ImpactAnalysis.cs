using Plm.Change.Items;
using Plm.Change.Links;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Impacts;

/// <summary>All that a change reaches, and the other open changes that it meets there.</summary>
internal sealed class ImpactAnalysis(
    ItemReader items, Ledger ledger, VersioningPeer versioning, AccessGate gate, Peers peers)
{
    public async Task<AnalyzeImpactResponse> AnalyzeAsync(Session session, AnalyzeImpactRequest request)
    {
        var call = session.Call;
        var item = request.Change is null ? null : await items.GetAsync(call, request.Change);
        var own = item is null ? [] : await LinkStore.WithTasksAsync(session, item.Id);
        var ids = own.Where(
            link => link.Kind is ChangeLinkKind.Affected or ChangeLinkKind.Resulting or ChangeLinkKind.Hanging)
            .Select(link => link.VersionId).Distinct().ToList();
        var linked = await versioning.FindAsync(call, ids);
        List<ObjectRef> starts = [.. linked.Select(one => ObjectRef.ToVersion(one.Id)), .. request.Objects];
        var trace = starts.Count == 0 && item is not null
            ? new()
            : await new ImpactService.ImpactServiceClient(peers.As(call))
                .TraceImpactAsync(new() { Objects = { starts } });
        trace.Incomplete |= linked.Count < ids.Count;

        // What this change itself answers, or is answered by, is no rival.
        var above = item is null ? [] : await LinkStore.FindAsync(session, $"version_id = {item.Id}");
        var kin = own.Select(link => link.VersionId).Concat(above.Select(link => link.ItemId)).Append(item?.Id ?? 0)
            .ToHashSet();
        var addressed = await LinkStore.FindAsync(
            session, $"item_id = ANY({kin.ToArray()}) AND {LinkStore.Is(ChangeLinkKind.Addresses)}");
        kin.UnionWith(addressed.Select(link => link.VersionId));
        var levels = trace.Objects.GroupBy(one => one.Object.MasterId)
            .ToDictionary(same => same.Key, same => same.Min(one => one.Level));
        var rivals = (await ledger.FindAsync(session, $"master_id = ANY({levels.Keys.ToArray()})"))
            .FindAll(entry => entry.IsOpen && !kin.Contains(entry.Lead.Id));
        var mentions = await ShowAsync(call, rivals);
        return new()
        {
            Trace = trace,
            Collisions =
            {
                mentions.Select(one => new Collision { Mention = one, Direct = levels[one.Object.MasterId] == 0 }),
            },
            HiddenCollisions = rivals.Count - mentions.Count,
        };
    }

    /// <summary>The changes that name any revision of an object.</summary>
    public async Task<List<Mention>> MentionsAsync(Session session, ObjectRef? reference)
    {
        var version = (await versioning.GetAsync(
            session.Call, new GetObjectsRequest { Objects = { reference ?? new() }, LatestReadable = true }))[0];
        return await ShowAsync(session.Call, await ledger.FindAsync(session, $"master_id = {version.MasterId}"));
    }

    private async Task<List<Mention>> ShowAsync(Call call, List<Entry> entries)
    {
        var objects = await versioning.FindAsync(call, entries.Select(entry => entry.Link.VersionId));
        var readable = await gate.AllowsAsync(call, Permissions.Read, entries.ConvertAll(entry => entry.Lead));
        return
        [
            .. entries.Where((_, index) => readable[index]).Join(
                objects, entry => entry.Link.VersionId, one => one.Id,
                (entry, one) => new Mention { Change = entry.Lead, Kind = entry.Link.Kind, Object = one }),
        ];
    }
}
