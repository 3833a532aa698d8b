using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Effectivity.V1;

namespace Plm.Change.Editing;

/// <summary>Takes versions under a notice or a task as its results, revising those that need it.</summary>
internal sealed class ResultEditor(
    VersioningPeer versioning,
    LifecyclePeer lifecycle,
    AccessGate gate,
    ItemReader items,
    LinkEditor links,
    GovernedLinks governed,
    DraftPeer drafts,
    Peers peers)
{
    /// <summary>Safe to repeat after a crash: a revision that was made is then simply taken as it is.</summary>
    public async Task<(ObjectVersion Item, List<ObjectVersion> Results)> AddAsync(
        Session session, AddResultsRequest request, List<string> warnings)
    {
        var call = session.Call;
        var (item, lead) = await items.LockOpenAsync(session, request.Change, "add to");
        var plan = await PlanOfAsync(session, request);
        var stockDispositions = LinkEditor.DetailsOf(description: "", request.Dispositions);

        // Two notices must not both find an object free.
        await session.LockAsync("results");
        if (request.Objects.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        var named = await links.TargetsAsync(call, item, ChangeLinkKind.Resulting, AsSeenBy(item, request.Objects));
        var movableIds = plan.TargetState.Length > 0 ? await MovableAsTheyAreAsync(call, named, plan.TargetState) : [];
        var withdrawn = named.Find(version => version.Lifecycle.Frozen && movableIds.Contains(version.Id));
        if (withdrawn is not null && plan.Planned.Count > 0)
        {
            throw Refuse.Cannot(
                ErrorReason.InvalidField, "plan units for", withdrawn, $"it becomes {plan.TargetState} in every unit",
                "To take it out of some units, change the assemblies that use it.");
        }

        var moving = named.FindAll(version => version.Lifecycle.NeedsRevising() && movableIds.Contains(version.Id));
        await RequireFreeAsync(session, item, lead, named);
        await gate.RequireAsync(call, Permissions.Modify, named.FindAll(version => !NeedsNewDraft(version)));
        await gate.RequireAsync(call, Permissions.Revise, named.FindAll(NeedsNewDraft));

        var opened = await drafts.OpenAsync(call, lead.Id, [.. named.Except(moving)]);
        warnings.AddRange(opened.Warnings);
        List<ObjectVersion> results = [.. moving, .. opened.Drafts];
        await RequireFreeAsync(session, item, lead, [.. results.ExceptBy(named.Select(one => one.Id), one => one.Id)]);
        if (request.Replan)
        {
            var known = await LinkStore.OfItemsAsync(session, [item.Id], ChangeLinkKind.Resulting);
            var resultIds = results.Select(result => result.Id).ToHashSet();
            var replanned = known.Where(link => resultIds.Contains(link.VersionId));
            await LinkStore.UpdateAsync(
                session, [.. replanned.Select(link => link with { Details = link.DetailsWithoutRanges() })]);
        }

        await LinkStore.PutAsync(session, item, ChangeLinkKind.Resulting, results, plan);
        var affected = await AffectedByAsync(call, results);
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, affected, stockDispositions);
        return (item, results);
    }

    /// <summary>
    /// For an import or a line's edit under a notice. It takes none of this service's locks, whose holders may be
    /// waiting for versioning's.
    /// </summary>
    public async Task<AttachResultsResponse> AttachAsync(Session session, AttachResultsRequest request)
    {
        var notice = request.Notice;
        List<ObjectVersion> changed = [.. request.Changed];
        var plan = request.Planned is null ? new() : new LinkDetails { Planned = { request.Planned } };
        var leadId = await LinkStore.NoticeOfAsync(session, notice.Id) ?? notice.Id;
        if (request is { KeepPlans: true, Planned: { } units })
        {
            await RequireSamePlanAsync(session, leadId, request, units);
        }

        var holds = await governed.ToResultsOfOthersAsync(session, notice.Id, changed.Column(one => one.Id));
        var ownHolds = holds.FindAll(hold => hold.Lead.Id == leadId);

        // A draft that another item of the same notice has stays with that.
        foreach (var held in ownHolds.GroupBy(hold => hold.Item, hold => hold.Link.VersionId))
        {
            var versions = changed.FindAll(version => held.Contains(version.Id));
            await LinkStore.PutAsync(session, held.Key, ChangeLinkKind.Resulting, versions, plan);
        }

        changed = [.. changed.ExceptBy(ownHolds.Select(hold => hold.Link.VersionId), version => version.Id)];
        await RequireFreeAsync(session, notice, notice, changed);
        await LinkStore.PutAsync(session, notice, ChangeLinkKind.Resulting, changed, plan);
        await LinkStore.PutAsync(session, notice, ChangeLinkKind.Resulting, [.. request.Created], new());
        var affected = await AffectedByAsync(session.Call, changed);
        await LinkStore.PutAsync(session, notice, ChangeLinkKind.Affected, affected, new());

        var resulting = (await LinkStore.WithTasksAsync(session, notice.Id))
            .Where(link => link.Kind == ChangeLinkKind.Resulting)
            .ToLookup(link => link.VersionId);
        var answer = new AttachResultsResponse();
        foreach (var version in request.Unchanged)
        {
            if (!resulting.Contains(version.Id))
            {
                answer.OutsideIds.Add(version.Id);
            }
            else if (request.Planned is { } asked && IsPlannedOtherwise(version, resulting[version.Id], asked))
            {
                answer.OtherwisePlannedIds.Add(version.Id);
            }
        }

        return answer;
    }

    public static async Task<ListPlannedRangesResponse> ListPlansAsync(
        Session session, ListPlannedRangesRequest request)
    {
        var askedIds = request.VersionIds.ToHashSet();
        var plans =
            from link in await LinkStore.WithTasksAsync(session, request.NoticeId)
            where link.Kind == ChangeLinkKind.Resulting && askedIds.Contains(link.VersionId)
            group link by link.VersionId into alike
            let planned = ItemLink.Preferred(alike).Details.Planned
            select new StampChange { VersionId = alike.Key, Effectivities = { planned } };
        return new() { Plans = { plans } };
    }

    /// <summary>A draft has one plan, so new ranges would also move the edits that it has already.</summary>
    private static async Task RequireSamePlanAsync(
        Session session, long noticeId, AttachResultsRequest request, EffectivityStamp units)
    {
        var plans = await ListPlansAsync(
            session, new() { NoticeId = noticeId, VersionIds = { request.Changed.Select(one => one.Id) } });
        var other = plans.Plans.FirstOrDefault(plan => plan.Effectivities.Count > 0
            && !plan.Effectivities.Any(stamp => stamp.SharesScopeWith(units) && stamp.Keys.Equals(units.Keys)));
        if (other is not null)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "edit", request.Changed.First(one => one.Id == other.VersionId),
                $"{request.Notice.Number} plans it for other units, and all its edits go to the same units",
                "Leave the range out, add the object again to change its plan, or use another notice.");
        }
    }

    /// <summary>A number alone means the item's own draft, and never another notice's.</summary>
    private static ObjectRef[] AsSeenBy(ObjectVersion item, IEnumerable<ObjectRef> references) =>
        item.Kind() is ItemKind.Notice or ItemKind.Task
            ? references.Column(one => new ObjectRef(one) { Change = Optional.Text(one.Change) ?? item.Number })
            : [.. references];

    private static bool NeedsNewDraft(ObjectVersion version) => version.Lifecycle.NeedsRevising() || version.SetAside;

    private static bool IsPlannedOtherwise(ObjectVersion result, IEnumerable<ItemLink> links, EffectivityStamp asked)
    {
        var planned = ItemLink.Preferred(links).Details.Planned.FirstOrDefault(asked.SharesScopeWith);

        // A first revision needs no range: it is used wherever its parent is.
        var isRevised = result.RevisionOrder > 1 || result.IsBesideSeries();
        return planned is null ? isRevised : !planned.Keys.Equals(asked.Keys);
    }

    private async Task<LinkDetails> PlanOfAsync(Session session, AddResultsRequest request)
    {
        var plan = LinkEditor.DetailsOf(request.Description, dispositions: null);
        plan.TargetState = request.TargetState.Trim().ToLowerInvariant();
        plan.Intent = Intents.Require(request.Intent);
        if (request.Effectivity is not null)
        {
            var normalized = await new EffectivityService.EffectivityServiceClient(peers.As(session.Call))
                .NormalizeAsync(new() { Effectivities = { request.Effectivity } });
            plan.Planned.Add(normalized.Stamps);
        }

        if (request.Incorporates is not null)
        {
            plan.IncorporatesId = (await RequireHangingAsync(session, request.Incorporates, request.Objects)).Id;
        }

        return plan;
    }

    /// <summary>The earlier notice, which must have left a change hanging on each of the objects.</summary>
    private async Task<ObjectVersion> RequireHangingAsync(Session session, ObjectRef notice, IList<ObjectRef> objects)
    {
        var earlier = await items.GetAsync(session.Call, notice, ItemKind.Notice);
        var hangingMasters = (await LinkStore.WithTasksAsync(session, earlier.Id))
            .Where(link => link.Kind == ChangeLinkKind.Hanging)
            .Select(link => link.MasterId);
        var named = await versioning.GetAsync(session.Call, objects);
        if (named.ExceptBy(hangingMasters, one => one.MasterId).FirstOrDefault() is { } other)
        {
            throw Refuse.Invalid($"{earlier.Number} leaves no change hanging on {other.Number}.");
        }

        return earlier;
    }

    /// <summary>
    /// The versions that can go to the target as they are, as a released one can to obsolete. The rest must be revised.
    /// </summary>
    private async Task<HashSet<long>> MovableAsTheyAreAsync(Call call, List<ObjectVersion> named, string target)
    {
        var tried = await lifecycle.PrepareAsync(call, new()
        {
            Objects = { named },
            Transition = LifecyclePeer.Change,
            Targets = { named.ToDictionary(one => one.Id, _ => target) },
            DryRun = true,
            AllowRefused = true,
        });
        if (named.Find(one => tried.Refused.ContainsKey(one.Id) && one.State != target) is { } stuck)
        {
            throw Refuse.Cannot(ErrorReason.WrongState, $"plan the state {target} for", stuck, tried.Refused[stuck.Id]);
        }

        return [.. tried.Changes.Select(change => change.VersionId)];
    }

    /// <summary>
    /// What is in use now: the released revision that each result follows, or the result itself if it is released.
    /// </summary>
    private async Task<List<ObjectVersion>> AffectedByAsync(Call call, List<ObjectVersion> results)
    {
        var revisions = (await versioning.RevisionsAsync(call, results.Select(result => result.MasterId)))
            .ToLookup(version => version.MasterId);
        return results
            .Select(result => result.Lifecycle.Effective ? result : Predecessors.Of(result, revisions[result.MasterId]))
            .OfType<ObjectVersion>()
            .DistinctBy(version => version.Id)
            .ToList();
    }

    private async Task RequireFreeAsync(
        Session session, ObjectVersion item, ObjectVersion lead, List<ObjectVersion> versions)
    {
        var holds = await governed.ToResultsOfOthersAsync(session, item.Id, versions.Column(one => one.Id));
        if (holds.Find(hold => hold.IsOpen) is { } other)
        {
            var mayName = (await gate.AllowsUserAsync(session.Call, Permissions.Read, [other.Item]))[0];
            var holder = mayName ? other.Item.Number : "another notice";
            var held = versions.First(one => one.Id == other.Link.VersionId);
            var remedy = other.Lead.Id == lead.Id ? "" : "Release that first, or take it off.";
            throw Refuse.Cannot(ErrorReason.InUse, "add", held, $"it is under {holder}", remedy);
        }

        if (versions.Find(version => version.Lifecycle.Locked) is { } locked)
        {
            throw Refuse.Cannot(ErrorReason.Locked, "add", locked, $"it is {locked.Lifecycle.Standing()}");
        }
    }
}
