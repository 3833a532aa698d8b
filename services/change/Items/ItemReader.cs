using Plm.Change.Impacts;
using Plm.Change.Links;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>Fetches change items, and shows as much of one as the caller may read.</summary>
internal sealed class ItemReader(VersioningPeer versioning, AccessGate gate, Peers peers)
{
    public async Task<ObjectVersion> GetAsync(Call call, ObjectRef? reference, ItemKind? kind = null)
    {
        var item = (await versioning.GetCurrentAsync(call, new() { Objects = { reference ?? new ObjectRef() } }))[0];
        return item.Kind() != ItemKind.Other && (kind ?? item.Kind()) == item.Kind()
            ? item
            : throw Refuse.Invalid(
                $"{item.Number} is a {item.Type}, and not a change "
                    + $"{(kind is null ? "item" : $"{kind}".ToLowerInvariant())}.");
    }

    /// <summary>
    /// Makes this service's writes to an item take turns. A task takes its notice's turn, which is returned with it.
    /// </summary>
    public async Task<(ObjectVersion Item, ObjectVersion Lead)> LockAsync(
        Session session, ObjectRef? reference, ItemKind? kind = null)
    {
        var id = (await GetAsync(session.Call, reference, kind)).Id;
        var leadId = (await LinkStore.FindAsync(session, $"version_id = {id} AND {LinkStore.Is(ChangeLinkKind.Task)}"))
            .FirstOrDefault()?.ItemId
            ?? id;
        await session.LockAsync($"item:{leadId}");
        var item = await GetAsync(session.Call, reference);
        var leads = leadId == id ? [] : await versioning.FindAsync(session.Call.Elevated(), [leadId]);
        return (item, leads.FirstOrDefault() ?? item);
    }

    /// <summary>
    /// The same, for a write that needs the item and its notice to be open, and the caller to have modify.
    /// </summary>
    public async Task<(ObjectVersion Item, ObjectVersion Lead)> LockOpenAsync(
        Session session, ObjectRef? reference, string action, ItemKind? kind = null)
    {
        var (item, lead) = await LockAsync(session, reference, kind);
        if (Array.Find([item, lead], one => one.Lifecycle.Frozen || one.Lifecycle.Locked) is { } shut)
        {
            throw new RefusalException(
                ErrorReason.WrongState,
                $"Cannot {action} {item.Number}: {(shut.Id == item.Id ? "it" : "its notice")} is {shut.State}.")
            {
                Subject = item.Number,
                Expected = "open",
                Found = shut.State,
            };
        }

        await gate.RequireAsync(session.Call, Permissions.Modify, [item]);
        return (item, lead);
    }

    /// <summary>Gives each stamp its context's number if the caller may read it, and otherwise none.</summary>
    public async Task NameContextsAsync(Call call, IReadOnlyCollection<EffectivityStamp> stamps)
    {
        var ids = stamps.Select(stamp => stamp.ContextId).Where(id => id != 0).Distinct().Column(ObjectRef.ToMaster);
        var found = ids.Length > 0
            ? await versioning.GetAsync(
                call, new GetObjectsRequest { Objects = { ids }, AllowMissing = true, LatestReadable = true })
            : [];
        var contexts = found.ToDictionary(version => version.MasterId, version => version.Number);
        foreach (var stamp in stamps)
        {
            stamp.Context = contexts.GetValueOrDefault(stamp.ContextId, "");
        }
    }

    /// <summary>Some baselines, whoever may read them, each with its members among some objects.</summary>
    public async Task<List<BaselineFacts>> BaselinesAsync(Call call, List<string> names, IEnumerable<long> masterIds)
    {
        var request = new GetBaselineFactsRequest { Names = { names }, MasterIds = { masterIds } };
        var stamps = new StampService.StampServiceClient(peers.AsSystem(call));
        return names.Count == 0 ? [] : [.. (await stamps.GetBaselineFactsAsync(request)).Baselines];
    }

    /// <summary>A notice is shown with the links of its tasks.</summary>
    public async Task<ChangeItem> DescribeAsync(Session session, ObjectVersion item)
    {
        var links = await LinkStore.WithTasksAsync(session, item.Id);
        var above = await LinkStore.FindAsync(session, $"version_id = {item.Id}");
        var ids = links.Select(link => link.VersionId).Concat(above.Select(link => link.ItemId)).Distinct().ToList();
        var readable = (await versioning.FindAsync(session.Call, ids)).ToDictionary(version => version.Id);
        await NameContextsAsync(session.Call, [.. links.SelectMany(link => link.Details.Planned)]);
        IEnumerable<ChangeLink> Shown(ChangeLinkKind kind) =>
            links.Where(link => link.Kind == kind && readable.ContainsKey(link.VersionId))
            .Select(
                link => new ChangeLink
                {
                    Id = link.Id,
                    Object = readable[link.VersionId],
                    Details = link.Details,
                    Task = readable.GetValueOrDefault(link.ItemId)?.Number ?? "",
                });

        return new()
        {
            Object = item,
            Affected = { Shown(ChangeLinkKind.Affected) },
            Results = { Shown(ChangeLinkKind.Resulting) },
            Hanging = { Shown(ChangeLinkKind.Hanging) },
            Tasks = { Shown(ChangeLinkKind.Task).Select(link => link.Object) },
            Addresses = { Shown(ChangeLinkKind.Addresses).Select(link => link.Object) },
            Above = { above.Select(link => readable.GetValueOrDefault(link.ItemId)).OfType<ObjectVersion>() },
            BaselineImpacts = { await ReadableImpactsAsync(session, item.Id) },

            // An import that failed at its commit leaves ids that name nothing.
            Incomplete = readable.Count < ids.Count
                && readable.Count < (await versioning.FindAsync(session.Call.Elevated(), ids)).Count,
            ReworkReason = await session.ScalarAsync<string>(
                $"SELECT reason FROM reworks WHERE phase = {item.Lifecycle.Phase}")
                ?? "",
        };
    }

    private async Task<IEnumerable<BaselineImpact>> ReadableImpactsAsync(Session session, long itemId)
    {
        var impacts = await ImpactStore.OfAsync(session, itemId);
        var baselines = await BaselinesAsync(session.Call, impacts.ConvertAll(impact => impact.Baseline), []);
        var readable = await gate.FilterAsync(session.Call, Permissions.Read, baselines.ConvertAll(one => one.Object));
        return impacts.IntersectBy(readable.Select(one => one.Number), impact => impact.Baseline)
            .Select(impact => new BaselineImpact { Baseline = impact.Baseline, Intent = impact.Intent });
    }
}
