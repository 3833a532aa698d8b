using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Editing;

/// <summary>Replaces one component in every revision that matters, each in a draft under the same change.</summary>
internal sealed class Replacement(
    ResultEditor editor,
    UnreleasedParts unreleasedParts,
    ItemReader items,
    GovernedLinks governed,
    VersioningPeer versioning,
    AccessGate gate,
    Peers peers)
{
    /// <summary>Adds to the warnings each use that it leaves as it is.</summary>
    public async Task<ObjectVersion> ReplaceAsync(
        Session session, V1.ReplaceChildRequest request, List<string> warnings)
    {
        var call = session.Call;
        var (item, lead) = await items.LockOpenAsync(session, request.Change, "add to");
        var replaced = await versioning.GetAsync(call, request.Child);
        var replacement = await versioning.GetAsync(call, request.Replacement);
        var users = await UsersAsync(call, request, replaced, warnings);
        var revisions = await versioning.RevisionsAsync(call, users.Select(user => user.MasterId));
        var holds = await governed.ToResultsAsync(session, revisions.Column(one => one.Id));
        holds.RemoveAll(hold => !hold.IsOpen);
        var own = holds.Where(hold => hold.Lead.Id == lead.Id).DistinctBy(hold => hold.Link.VersionId)
            .ToDictionary(hold => hold.Link.VersionId);

        var within = await NormalizeAsync(call, request.Effectivity);
        var facts = new ReplacementFacts(replaced.Number, within)
        {
            UserIds = users.Select(user => user.Id).ToHashSet(),
            Successors = await SuccessorsAsync(call, revisions, within),
            OwnResults = own.ToDictionary(one => one.Key, IReadOnlyList<EffectivityStamp> (one) => PlanOf(one.Value)),
            HeldIds = holds.Where(hold => hold.Lead.Id != lead.Id).Select(hold => hold.Link.VersionId).ToHashSet(),
        };
        var plan = new ReplacementPlan(facts, revisions);
        warnings.AddRange(plan.Warnings);
        if (plan.Steps.Count == 0)
        {
            var because = own.Count > 0 ? "no other draft needs it" : "none of the units asked for has it";
            throw NothingToReplace(replaced, warnings, because);
        }

        // Nothing is revised unless every line can be replaced.
        var sources = plan.Steps.ConvertAll(step => step.Version);
        await SwapAsync(call, request, sources, note: null);
        await gate.RequireAsync(call, Permissions.Revise, sources.FindAll(one => one.Lifecycle.NeedsRevising()));

        await AddAsync(session, item, await unreleasedParts.ToAddAsync(session, lead, replacement, warnings));
        var drafts = await DraftAsync(session, item, plan.Steps, request.RequestId);
        foreach (var alike in drafts.Where(one => one.Step.Ranges.Count > 0).GroupBy(one => (
            Owner: own.GetValueOrDefault(one.Draft.Id)?.Item ?? item,
            Details: new LinkDetails { Planned = { one.Step.Ranges } })))
        {
            await LinkStore.PutAsync(
                session, alike.Key.Owner, ChangeLinkKind.Resulting, [.. alike.Select(one => one.Draft)],
                alike.Key.Details);
        }

        await SwapAsync(call, request, drafts.ConvertAll(one => one.Draft), $"Replaced under {item.Number}");
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, [replaced], new());
        return item;
    }

    private static List<EffectivityStamp> PlanOf(GovernedLink result) => [.. result.Link.Details.Planned];

    private static RefusalException NothingToReplace(ObjectVersion part, List<string> warnings, string otherwise) =>
        Refuse.Invalid(warnings.Count > 0
            ? $"{part.Number} can be replaced nowhere. {string.Join(' ', warnings.Take(5))}"
            : $"There is no use of {part.Number} to replace: {otherwise}.");

    /// <summary>A bare number stands for all the assembly's revisions, in every view.</summary>
    private static bool Names(ObjectRef reference, ObjectVersion named, ObjectVersion user)
    {
        if (reference.HasId || reference.Revision.Length > 0)
        {
            return user.Id == named.Id;
        }

        return user.MasterId == named.MasterId && (reference.View.Length == 0 || user.View == named.View);
    }

    /// <summary>The versions that matter and use the part: the named ones, or all but the obsolete.</summary>
    private async Task<List<ObjectVersion>> UsersAsync(
        Call call, V1.ReplaceChildRequest request, ObjectVersion part, List<string> warnings)
    {
        var found = await new StructureService.StructureServiceClient(peers.As(call))
            .WhereUsedAsync(new() { Part = request.Child });
        if (found.Incomplete && request.Parents.Count == 0)
        {
            throw new RefusalException(ErrorReason.NotAuthorized, "Assemblies that you may not read use it too.")
            {
                Remedy = "Name the assemblies to change.",
            };
        }

        var users = await versioning.FindAsync(call, found.Uses.Select(use => use.VersionId));
        if (request.Parents.Count > 0)
        {
            return await NamedAmongAsync(call, users, request.Parents, part);
        }

        var obsolete = users.FindAll(user => user.State == "obsolete");
        warnings.AddRange(obsolete.Select(user =>
            $"{user.Label} keeps {part.Number}: it is obsolete. Name the assembly to replace there too."));
        users.RemoveAll(obsolete.Contains);
        return users.Count > 0 ? users : throw NothingToReplace(part, warnings, "no assembly uses it");
    }

    private async Task<List<ObjectVersion>> NamedAmongAsync(
        Call call, List<ObjectVersion> users, IList<ObjectRef> references, ObjectVersion part)
    {
        var lookup = new VersionLookup(await versioning.GetCurrentAsync(call, new() { Objects = { references } }));
        var byMaster = users.ToLookup(user => user.MasterId);
        var chosen = new List<ObjectVersion>();
        foreach (var reference in references)
        {
            var named = lookup.Find(reference) ?? throw Refuse.Missing(reference);
            var fitting = byMaster[named.MasterId].Where(user => Names(reference, named, user)).ToList();
            if (fitting.Count == 0)
            {
                throw new RefusalException(
                    ErrorReason.NotFound, $"{named.Label} has no line for {part.Number} that any unit or draft has.");
            }

            chosen.AddRange(fitting);
        }

        return chosen;
    }

    private async Task<EffectivityStamp?> NormalizeAsync(Call call, Common.V1.Effectivity? asked)
    {
        if (asked is null)
        {
            return null;
        }

        var effectivity = new EffectivityService.EffectivityServiceClient(peers.As(call));
        return (await effectivity.NormalizeAsync(new() { Effectivities = { asked } })).Stamps[0];
    }

    private async Task<Dictionary<long, SuccessorPlan>> SuccessorsAsync(
        Call call, List<ObjectVersion> revisions, EffectivityStamp? within)
    {
        var ids = revisions.Where(version => version.Lifecycle.Effective).Column(version => version.Id);
        if (ids.Length == 0)
        {
            return [];
        }

        var answer = await new StructureService.StructureServiceClient(peers.AsSystem(call))
            .PlanSuccessorsAsync(new() { VersionIds = { ids }, Within = within });
        return answer.Plans.ToDictionary(plan => plan.VersionId);
    }

    /// <summary>Gives each step its draft under the change.</summary>
    private async Task<List<(ReplacementStep Step, ObjectVersion Draft)>> DraftAsync(
        Session session, ObjectVersion item, List<ReplacementStep> steps, string requestId)
    {
        var bySource = steps.ToLookup(step => step.Source);
        var taken = (await AddAsync(session, item, [.. bySource[DraftSource.Taken].Select(step => step.Version)]))
            .ToDictionary(draft => (draft.MasterId, draft.View));
        var oneOffs = await MakeOneOffsAsync(session.Call, [.. bySource[DraftSource.OneOff]], requestId);
        await AddAsync(session, item, oneOffs);
        return
        [
            .. bySource[DraftSource.OwnDraft].Select(step => (step, step.Version)),
            .. bySource[DraftSource.Taken].Select(step => (step, taken[(step.Version.MasterId, step.Version.View)])),
            .. bySource[DraftSource.OneOff].Zip(oneOffs),
        ];
    }

    private async Task<List<ObjectVersion>> MakeOneOffsAsync(Call call, List<ReplacementStep> steps, string requestId)
    {
        if (steps.Count == 0)
        {
            return [];
        }

        var made = await new ObjectService.ObjectServiceClient(peers.As(call)).ReviseAsync(new()
        {
            Objects = { steps.Select(step => ObjectRef.ToVersion(step.Version.Id)) },
            OneOff = true,
            RequestId = VersioningPeer.StepId("replace-one-offs", requestId),
        });
        return [.. made.Objects];
    }

    private async Task<List<ObjectVersion>> AddAsync(Session session, ObjectVersion item, List<ObjectVersion> versions)
    {
        if (versions.Count == 0)
        {
            return [];
        }

        var request = new AddResultsRequest
        {
            Change = ObjectRef.ToVersion(item.Id),
            Objects = { versions.Select(version => ObjectRef.ToVersion(version.Id)) },
        };

        // The replacement's plan has its own warning of work that it takes along.
        return (await editor.AddAsync(session, request, warnings: [])).Results;
    }

    /// <summary>With no note for the new iterations, it is only tried.</summary>
    private async Task SwapAsync(
        Call call, V1.ReplaceChildRequest request, List<ObjectVersion> parents, string? note) =>
        await new StructureService.StructureServiceClient(peers.As(call)).ReplaceChildAsync(new()
        {
            Parents = { parents.Select(parent => ObjectRef.ToVersion(parent.Id)) },
            Child = request.Child,
            Replacement = request.Replacement,
            Note = note ?? "",
            DryRun = note is null,
            RequestId = note is null ? "" : VersioningPeer.StepId("replace", request.RequestId),
        });
}
