using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Sandboxes;

/// <summary>Locks a sandbox's work, and works out its check-in with all that stands in the way.</summary>
internal sealed class CheckInPlanner(AccessGate gate, Arrivals arrivals)
{
    /// <summary>The choices collect the conflicts, and the list all other problems.</summary>
    public async Task<CheckInPlan> PlanAsync(
        Session session, CheckInSandboxRequest request, MergeChoices choices, List<string> problems)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Sandbox);
        var ids = (await SandboxStore.WorkAsync(session, sandbox))
            .SelectMany(one => new[] { one.MasterId, one.IdentityId });
        var versions = await VersionStore.LoadAsync(session, await MasterStore.LockAsync(session, ids));
        var work = versions.FindAll(version => version.IsInSandbox);
        var leaving = Choose(work, request.Objects.ToModel(), sandbox);

        var copies = leaving.FindAll(one => one.OriginalId is not null);
        var merges = await CopyMerge.LoadAsync(session, copies, versions, choices);
        if (!await gate.MayReadAllAsync(session.Call, [.. leaving, .. merges.Select(merge => merge.Target)]))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, "The check-in touches what you may not read.");
        }

        var created = leaving.FindAll(one => one.OriginalId is null);
        var staying = work.ExceptBy(leaving.Select(one => one.Id), one => one.Id).ToList();
        var orders = await arrivals.PlanAsync(session, created, request, problems);
        var contents = await ContentStore.LoadAsync(session, created.Concat(staying).Column(one => one.IterationId));
        var plan = new CheckInPlan(sandbox, merges, created, orders, staying, contents);
        AddProblemsOfWork(plan, problems);
        AddProblemsOfDrafts(merges, versions.ToLookup(version => version.MasterId), problems);
        await AddProblemsOfTargetsAsync(session.Call, plan, problems);
        return plan;
    }

    /// <summary>What is named, or with nothing named, all.</summary>
    private static List<Version> Choose(List<Version> work, VersionRef[] references, SandboxRecord sandbox)
    {
        var index = new RefIndex<Version>(work);
        Version Named(VersionRef reference) => index.Find(reference.In(sandbox.Name))
            ?? throw Refuse.NotFound("work in the sandbox on", reference.Describe());

        foreach (var reference in references.Where(reference => reference.Etag.Length > 0))
        {
            Named(reference).RequireEtag(reference.Etag);
        }

        var chosen = references.Length == 0 ? work : [.. references.Select(Named).DistinctBy(version => version.Id)];
        if (chosen.Count == 0)
        {
            throw new RefusalException(ErrorReason.WrongState, $"The sandbox {sandbox.Name} has no work to check in.");
        }

        return chosen;
    }

    private static void AddProblemsOfWork(CheckInPlan plan, List<string> problems)
    {
        // A personal check-out may name a new object at any moment, and could not be told its new id.
        foreach (var version in plan.Created.Count > 0 ? plan.Leaving.Concat(plan.Staying) : plan.Leaving)
        {
            problems.Attempt(() => version.RequireCheckedIn("check in while there is a working copy of"));
        }

        var onlyHere = plan.Staying.Where(one => one.OriginalId is null)
            .ToDictionary(one => one.MasterId, one => one.Number);
        problems.AddRange(
            from change in plan.Changes
            from id in change.After.MasterIds.Where(onlyHere.ContainsKey).Distinct()
            select $"{change.Number} uses {onlyHere[id]}, which is only in the sandbox. Check both in.");
    }

    /// <summary>Work that did not start from a draft must not land in one of several by chance.</summary>
    private static void AddProblemsOfDrafts(
        List<CopyMerge> merges, ILookup<MasterId, Version> revisions, List<string> problems) =>
        problems.AddRange(
            from merge in merges
            where merge.ChangesTarget && merge.Target.IsOpenDraft && merge.Target.Id != merge.Copy.OriginalId
            where DraftRules.Writable(merge.Target, revisions[merge.Target.MasterId]).Count > 1
            select $"Several notices have drafts of {merge.Target.Number}. Check it in once only one is left.");

    private async Task AddProblemsOfTargetsAsync(Call call, CheckInPlan plan, List<string> problems)
    {
        var targets = plan.Merges.Where(merge => merge.ChangesTarget).Select(merge => merge.Target).ToList();
        targets.ForEach(target => problems.Attempt(() => target.RequireAtRest("check in onto")));
        targets.ForEach(target => problems.Attempt(() => target.RequireNotSetAside("check in onto")));
        var byPermission = targets.GroupBy(
            target => target.Lifecycle.NeedsRevising ? Permissions.Revise : Permissions.Modify);
        foreach (var needing in byPermission)
        {
            var allowed = await gate.AllowsAsync(call, needing.Key, needing.ToList());
            problems.AddRange(needing.Where((_, index) => !allowed[index])
                .Select(target => $"You lack the permission {needing.Key} on {target.Label}."));
        }
    }
}
