using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Impacts;

/// <summary>All that a change reaches, and the other open changes that it meets there.</summary>
internal sealed class ImpactAnalysis(
    ItemReader items, GovernedLinks governed, VersioningPeer versioning, AccessGate gate, Peers peers)
{
    public async Task<AnalyzeImpactResponse> AnalyzeAsync(Session session, AnalyzeImpactRequest request)
    {
        var call = session.Call;
        var item = request.Change is null ? null : await items.GetAsync(call, request.Change);
        var ownLinks = item is null ? [] : await LinkStore.WithTasksAsync(session, item.Id);
        var trace = await TraceAsync(call, request, ownLinks);
        var relatedIds = item is null ? [] : await RelatedIdsAsync(session, item, ownLinks);
        var levels = trace.Objects.GroupBy(one => one.Object.MasterId)
            .ToDictionary(same => same.Key, same => same.Min(one => one.Level));
        var rivals = (await governed.ToMastersAsync(session, [.. levels.Keys]))
            .FindAll(link => link.IsOpen && !relatedIds.Contains(link.Lead.Id));
        var mentions = await ReadableMentionsAsync(call, rivals);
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
        var request = new GetObjectsRequest { Objects = { reference ?? new() }, LatestReadable = true };
        var version = (await versioning.GetAsync(session.Call, request))[0];
        var uses = await governed.VarianceUsesAsync(session, [version.MasterId]);
        var mayRead = await gate.AllowsAsync(session.Call, Permissions.Read, uses.ConvertAll(use => use.Variance));
        return
        [
            .. await ReadableMentionsAsync(session.Call, await governed.ToMastersAsync(session, [version.MasterId])),
            .. uses.Where((_, index) => mayRead[index])
                .Select(use => new Mention { Change = use.Variance, Role = use.Role, Object = version }),
        ];
    }

    /// <summary>The item, what it answers and what it is answered by. None of these is its rival.</summary>
    private static async Task<HashSet<long>> RelatedIdsAsync(
        Session session, ObjectVersion item, List<ItemLink> ownLinks)
    {
        var above = await LinkStore.ToVersionAsync(session, item.Id);
        HashSet<long> ids = [item.Id, .. ownLinks.Select(link => link.VersionId), .. above.Select(link => link.ItemId)];
        var addressed = await LinkStore.OfItemsAsync(session, [.. ids], ChangeLinkKind.Addresses);
        ids.UnionWith(addressed.Select(link => link.VersionId));
        return ids;
    }

    private async Task<TraceImpactResponse> TraceAsync(Call call, AnalyzeImpactRequest request, List<ItemLink> ownLinks)
    {
        var linkedIds = ownLinks
            .Where(link => link.Kind is not (ChangeLinkKind.Addresses or ChangeLinkKind.Task))
            .Select(link => link.VersionId)
            .Distinct()
            .ToList();
        var readable = await versioning.FindAsync(call, linkedIds);
        List<ObjectRef> starts = [.. readable.Select(one => ObjectRef.ToVersion(one.Id)), .. request.Objects];

        // A change that links nothing reaches nothing. A request that names nothing at all is versioning's to refuse.
        var trace = starts.Count == 0 && request.Change is not null
            ? new()
            : await new ImpactService.ImpactServiceClient(peers.As(call))
                .TraceImpactAsync(new() { Objects = { starts } });
        trace.Incomplete |= readable.Count < linkedIds.Count;
        return trace;
    }

    private async Task<List<Mention>> ReadableMentionsAsync(Call call, List<GovernedLink> links)
    {
        var objects = await versioning.FindAsync(call, links.Select(one => one.Link.VersionId));
        var mayReadLead = await gate.AllowsAsync(call, Permissions.Read, links.ConvertAll(one => one.Lead));
        return
        [
            .. from one in links.Where((_, index) => mayReadLead[index])
               join version in objects on one.Link.VersionId equals version.Id
               select new Mention { Change = one.Lead, Kind = one.Link.Kind, Object = version },
        ];
    }
}
