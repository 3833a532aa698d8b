using Plm.Change.Items;
using Plm.Change.Releases;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Links;

/// <summary>Adds and removes the links of an open item.</summary>
internal sealed class LinkEditor(
    VersioningPeer versioning, AccessGate gate, ItemReader items, Ledger ledger, ReleasePlanner planner, Peers peers)
{
    public async Task<List<ObjectVersion>> TargetsAsync(
        Call call, ObjectVersion item, ChangeLinkKind kind, IList<ObjectRef> references)
    {
        var named = references.Count > 0
            ? await versioning.GetCurrentAsync(call, new() { Objects = { references } })
            : [];
        named.ForEach(target => item.RequireMayLink(kind, target));
        return named;
    }

    public async Task<ObjectVersion> AddAsync(Session session, AddLinksRequest request)
    {
        var (item, _) = await items.LockOpenAsync(session, request.Change, "add to");
        if (request.Kind is not (ChangeLinkKind.Affected or ChangeLinkKind.Hanging or ChangeLinkKind.Addresses)
            || request.Objects.Count == 0)
        {
            throw Refuse.Invalid("Name one or more objects, and the kind affected, hanging or addresses.");
        }

        var targets = await TargetsAsync(session.Call, item, request.Kind, request.Objects);
        await LinkStore.PutAsync(
            session, item, request.Kind, targets, DetailsOf(request.Description, request.Dispositions));
        if (request.Kind == ChangeLinkKind.Addresses)
        {
            await TakeOverAffectedAsync(session, item, targets);
        }

        return item;
    }

    /// <summary>Makes an item affect what the items that it addresses do, as far as the caller may read.</summary>
    public async Task TakeOverAffectedAsync(Session session, ObjectVersion item, List<ObjectVersion> addressed)
    {
        var links = await LinkStore.FindAsync(
            session, $"item_id = ANY({addressed.Column(one => one.Id)}) AND {LinkStore.Is(ChangeLinkKind.Affected)}");
        var affected = await versioning.FindAsync(session.Call, links.Select(link => link.VersionId));
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, affected, new());
    }

    /// <summary>Safe to repeat after a crash: a revision that was made is then simply taken as it is.</summary>
    public async Task<(ObjectVersion Item, List<ObjectVersion> Results)> AddResultsAsync(
        Session session, AddResultsRequest request)
    {
        var (call, (item, lead)) = (session.Call, await items.LockOpenAsync(session, request.Change, "add to"));
        var (details, stock) = (await PlanOfAsync(session, request), DetailsOf("", request.Dispositions));

        // Two notices must not both find an object free.
        await session.LockAsync("results");
        var named = request.Objects.Count > 0
            ? await TargetsAsync(call, item, ChangeLinkKind.Resulting, request.Objects)
            : throw Refuse.Invalid("Name at least one object.");
        var asTheyAre = await ReachTargetAsync(call, named, details.TargetState);
        var revising = named.FindAll(version => version.Lifecycle.NeedsRevising() && !asTheyAre.Contains(version.Id));
        var kept = named.Except(revising).ToList();
        await RequireFreeAsync(session, item, lead, named);
        await gate.RequireAsync(call, Permissions.Modify, kept.FindAll(version => !version.Lifecycle.NeedsRevising()));
        await gate.RequireAsync(call, Permissions.Revise, kept.FindAll(version => version.Lifecycle.NeedsRevising()));
        List<ObjectVersion> results = [.. kept, .. await ReviseAsync(call, revising)];
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Resulting, results, details);
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, await AffectedByAsync(call, results), stock);
        return (item, results);
    }

    /// <summary>It takes none of this service's locks, whose holders may be waiting for the import's.</summary>
    public async Task<AttachResultsResponse> AttachAsync(Session session, AttachResultsRequest request)
    {
        await RequireFreeAsync(session, request.Notice, request.Notice, [.. request.Changed]);
        await LinkStore.PutAsync(
            session, request.Notice, ChangeLinkKind.Resulting, [.. request.Changed],
            request.Planned is null ? new() : new() { Planned = { request.Planned } });
        await LinkStore.PutAsync(session, request.Notice, ChangeLinkKind.Resulting, [.. request.Created], new());
        var affected = await AffectedByAsync(session.Call, [.. request.Changed]);
        await LinkStore.PutAsync(session, request.Notice, ChangeLinkKind.Affected, affected, new());

        var results = (await LinkStore.WithTasksAsync(session, request.Notice.Id))
            .Where(link => link.Kind == ChangeLinkKind.Resulting).ToLookup(link => link.VersionId);

        // A first revision needs no range: it is used wherever its parent is.
        bool IsOtherwise(ObjectVersion one) => request.Planned is { } asked
            && ItemLink.Preferred(results[one.Id]).Details.Planned.FirstOrDefault(asked.SharesScopeWith) is var own
            && (own is null ? one.RevisionOrder > 1 : !own.Keys.Equals(asked.Keys));

        var isResult = request.Unchanged.ToLookup(one => results.Contains(one.Id));
        return new()
        {
            OutsideIds = { isResult[false].Select(one => one.Id) },
            OtherwisePlannedIds = { isResult[true].Where(IsOtherwise).Select(one => one.Id) },
        };
    }

    public async Task<ObjectVersion> RemoveAsync(Session session, RemoveLinksRequest request)
    {
        var (item, _) = await items.LockOpenAsync(session, request.Change, "take anything off");
        var named = await versioning.GetAsync(session.Call, request.Objects);
        var links = await LinkStore.FindAsync(
            session, $"item_id = {item.Id} AND master_id = ANY({named.Column(one => one.MasterId)})");
        links = links.FindAll(link => link.Kind != ChangeLinkKind.Task
            && (request.Kind == ChangeLinkKind.Unspecified || link.Kind == request.Kind));
        var readable = (await versioning.FindAsync(session.Call, links.Select(link => link.VersionId)))
            .ToDictionary(version => version.Id);
        var meant = request.Objects.SelectMany(new VersionLookup(readable.Values).Fitting).Select(one => one.Id)
            .ToHashSet();
        links.RemoveAll(link => !meant.Contains(link.VersionId));
        if (named.ExceptBy(links.Select(link => link.MasterId), one => one.MasterId).FirstOrDefault() is { } stranger)
        {
            throw new RefusalException(
                ErrorReason.NotFound, $"{item.Number} has no such link of its own to {stranger.Number}.");
        }

        await LinkStore.DeleteAsync(session, links);
        foreach (var alike in links.GroupBy(link => link.Kind, link => readable[link.VersionId]))
        {
            await LinkStore.LogAsync(session, "unlinked", item, alike.Key, alike);
        }

        return item;
    }

    private static LinkDetails DetailsOf(string description, Dispositions? given) =>
        given is null || Array.TrueForAll([given.OnOrder, given.InProcess, given.Finished], Enum.IsDefined)
        ? new()
        {
            Description = Names.Prose("the description", description),
            Dispositions = given?.CalculateSize() > 0 ? given : null,
        }
        : throw Refuse.Field("a disposition", "one that exists", $"{given}");

    private async Task<LinkDetails> PlanOfAsync(Session session, AddResultsRequest request)
    {
        var details = new LinkDetails(DetailsOf(request.Description, null))
        {
            TargetState = request.TargetState.Trim().ToLowerInvariant(),
            Intent = Enum.IsDefined(request.Intent)
                ? request.Intent
                : throw Refuse.Field("the intent", "one that exists", $"{request.Intent}"),
        };
        if (request.Effectivity is not null)
        {
            var normalized = await new EffectivityService.EffectivityServiceClient(peers.As(session.Call))
                .NormalizeAsync(new() { Effectivities = { request.Effectivity } });
            details.Planned.Add(normalized.Stamps);
        }

        if (request.Incorporates is not null)
        {
            var earlier = await items.GetAsync(session.Call, request.Incorporates, ItemKind.Notice);
            var hanging = (await LinkStore.WithTasksAsync(session, earlier.Id))
                .Where(link => link.Kind == ChangeLinkKind.Hanging).Select(link => link.MasterId);
            var stranger = (await versioning.GetAsync(session.Call, request.Objects))
                .ExceptBy(hanging, one => one.MasterId).FirstOrDefault();
            details.IncorporatesId = stranger is null
                ? earlier.Id
                : throw Refuse.Invalid($"{earlier.Number} leaves no change hanging on {stranger.Number}.");
        }

        return details;
    }

    /// <summary>
    /// The versions that can go to the target as they are, as a released one can to obsolete. The rest must be revised.
    /// </summary>
    private async Task<HashSet<long>> ReachTargetAsync(Call call, List<ObjectVersion> named, string target)
    {
        if (target.Length == 0)
        {
            return [];
        }

        var tried = await planner.TransitionAsync(
            call,
            new()
            {
                Objects = { named },
                Transition = "change",
                Targets = { named.ToDictionary(one => one.Id, _ => target) },
                DryRun = true,
                AllowRefused = true,
            });
        return named.Find(one => tried.Refused.ContainsKey(one.Id) && one.State != target) is { } stuck
            ? throw Refuse.Cannot(
                ErrorReason.WrongState, $"plan the state {target} for", stuck, tried.Refused[stuck.Id])
            : [.. tried.Changes.Select(change => change.VersionId)];
    }

    /// <summary>
    /// What is in use now: the released revision that each result follows, or the result itself if it is released.
    /// </summary>
    private async Task<List<ObjectVersion>> AffectedByAsync(Call call, List<ObjectVersion> results)
    {
        var revisions = (await versioning.RevisionsAsync(call, results.Select(result => result.MasterId)))
            .ToLookup(version => version.MasterId);
        return
        [
            .. results.Select(
                result =>
                    result.Lifecycle.Effective
                        ? result
                        : ReleasePlan.PredecessorOf(result, revisions)).OfType<ObjectVersion>()
                            .DistinctBy(one => one.Id),
        ];
    }

    private async Task<IEnumerable<ObjectVersion>> ReviseAsync(Call call, List<ObjectVersion> frozen) =>
        frozen.Count == 0
            ? []
            : (
                await new ObjectService.ObjectServiceClient(peers.As(call))
                    .ReviseAsync(new() { Objects = { frozen.Select(version => ObjectRef.ToVersion(version.Id)) } }))
                    .Objects;

    private async Task RequireFreeAsync(
        Session session, ObjectVersion item, ObjectVersion lead, List<ObjectVersion> versions)
    {
        var holds = await ledger.FindAsync(
            session,
            $"""
            version_id = ANY({versions.Column(one => one.Id)}) AND {LinkStore.Is(ChangeLinkKind.Resulting)}
              AND item_id <> {item.Id}
            """);
        if (holds.Find(hold => hold.IsOpen) is { } other)
        {
            var name = (await gate.AllowsUserAsync(session.Call, Permissions.Read, [other.Item]))[0]
                ? other.Item.Number
                : "another notice";
            throw Refuse.Cannot(
                ErrorReason.InUse, "add", versions.Find(one => one.Id == other.Link.VersionId)!, $"it is under {name}",
                other.Lead.Id == lead.Id ? "" : "Release that first, or take it off.");
        }

        if (versions.Find(version => version.Lifecycle.Locked) is { } locked)
        {
            throw Refuse.Cannot(ErrorReason.Locked, "add", locked, $"it is {locked.Lifecycle.Standing()}");
        }
    }
}
