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
    ResultLinker linker,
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
        var affected = await linker.AffectedByAsync(call, results);
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, affected, stockDispositions);
        return (item, results);
    }

    /// <summary>A number alone means the item's own draft, and never another notice's.</summary>
    private static ObjectRef[] AsSeenBy(ObjectVersion item, IEnumerable<ObjectRef> references) =>
        item.Kind() is ItemKind.Notice or ItemKind.Task
            ? references.Column(one => new ObjectRef(one) { Change = Optional.Text(one.Change) ?? item.Number })
            : [.. references];

    private static bool NeedsNewDraft(ObjectVersion version) => version.Lifecycle.NeedsRevising() || version.SetAside;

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

    public async Task RequireFreeAsync(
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
