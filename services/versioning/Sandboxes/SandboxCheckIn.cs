using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Reservations;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Sandboxes;

/// <summary>Brings a sandbox's work into the enterprise, all of it or none.</summary>
internal sealed class SandboxCheckIn(
    Finder finder,
    AccessGate gate,
    Arrivals arrivals,
    NewVersions newVersions,
    WorkingCopies copies, Merger merger,
    Enforcement reservations,
    CycleCheck cycles)
{
    public async Task<CheckInSandboxResponse> RunAsync(Session session, CheckInSandboxRequest request)
    {
        var (problems, choices) = (new List<string>(), new MergeChoices(request.Choices));
        var plan = await PlanAsync(session, request, choices, problems);
        await CheckAsync(session, plan, problems);
        var conflicts = await choices.ConflictsAsync(session, finder);
        var answer = new CheckInSandboxResponse
        {
            Problems = { problems },
            Conflicts = { conflicts },
            Differences = { await DifferencesAsync(session, plan) },
            Warnings = { await WarningsAsync(session, plan) },
        };
        if (problems.Count + conflicts.Count == 0)
        {
            answer.Objects.Add(await finder.PresentAsync(session, await ApplyAsync(session, plan, request.Note)));
        }
        else if (!request.DryRun)
        {
            throw conflicts.Count > 0
                ? MergeChoices.Refusal(conflicts, problems)
                : new(ErrorReason.WrongState, $"The sandbox {plan.Sandbox.Name} cannot be checked in.")
                {
                    Problems = problems,
                };
        }

        return answer;
    }

    private async Task<Plan> PlanAsync(
        Session session, CheckInSandboxRequest request, MergeChoices choices, List<string> problems)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Sandbox);
        var ids = (await SandboxStore.ActiveAsync(session, sandbox))
            .SelectMany(one => new[] { one.MasterId, one.IdentityId });
        var masterIds = await VersionStore.FindMastersAsync(session, ids.Column(ObjectRef.ToMaster), forWrite: true);
        var versions = await VersionStore.LoadAsync(session, masterIds, viewer: "");
        var active = versions.FindAll(version => version.Sandbox.Length > 0);
        var index = new VersionIndex(active);
        var chosen = request.Objects.Count == 0 ? active : request.Objects
            .Select(one => index.Find(new(one) { Sandbox = sandbox.Name })
            ?? throw Refuse.NotFound("work in the sandbox on", one.Describe()))
            .Distinct()
            .ToList();
        if (chosen.Count == 0)
        {
            throw new RefusalException(ErrorReason.WrongState, $"The sandbox {sandbox.Name} has no work to check in.");
        }

        var merges = await BranchMerge.LoadAsync(
            session, chosen.FindAll(one => one.OriginalId != 0), versions, choices);
        if ((await gate.AllowsAsync(session.Call, Permissions.Read, [.. chosen, .. merges.Select(one => one.Target)]))
            .Contains(false))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, "The check-in touches what you may not read.");
        }

        var (created, staying) = (chosen.FindAll(one => one.OriginalId == 0), active.Except(chosen).ToList());
        return new Plan(
            sandbox,
            merges,
            created,
            await arrivals.PlanAsync(session, created, request, problems),
            staying,
            await ContentStore.LoadAsync(
                session, created.Concat(staying).Column(one => one.IterationId), withLines: true));
    }

    private async Task CheckAsync(Session session, Plan plan, List<string> problems)
    {
        // A personal check-out may name a new object at any moment, and could not be told its new id.
        plan.Leaving.Concat(plan.Created.Count > 0 ? plan.Staying : []).ToList()
            .ForEach(
                copy => problems.Attempt(() => copy.RequireCheckedIn("check in while there is a working copy of")));
        var left = plan.Staying.Where(one => one.OriginalId == 0).ToDictionary(one => one.MasterId, one => one.Number);
        problems.AddRange(
            from change in plan.Changes
            from id in change.After.MasterIds.Where(left.ContainsKey).Distinct()
            select $"{change.Number} uses {left[id]}, which is only in the sandbox. Check both in.");
        var targets = plan.Merges.Where(merge => merge.ChangesTarget).Select(merge => merge.Target).ToList();
        targets.ForEach(target => problems.Attempt(() => target.RequireAtRest("check in onto")));
        foreach (var alike in targets.GroupBy(
            one => one.Lifecycle.NeedsRevising ? Permissions.Revise : Permissions.Modify))
        {
            var allowed = await gate.AllowsAsync(session.Call, alike.Key, [.. alike]);
            problems.AddRange(alike.Where((_, place) => !allowed[place])
                .Select(target => $"You lack the permission {alike.Key} on {target.Label}."));
        }
    }

    private async Task<IEnumerable<string>> WarningsAsync(Session session, Plan plan)
    {
        var numbers = await finder.ReadableNumbersAsync(
            session, plan.Changes.SelectMany(change => change.After.MasterIds));
        return plan.Changes.SelectMany(
            change =>
                DesignatorList.Warnings(
                    change.After.Lines!.Where(line => numbers.ContainsKey(line.ChildId))
                        .Select(line => (numbers[line.ChildId], line))),
            (change, warning) => $"In {change.Number}, {warning}");
    }

    private async Task<List<Difference>> DifferencesAsync(Session session, Plan plan)
    {
        var diff = await ContentDiff.OpenAsync(
            session, finder, plan.Changes.SelectMany(one => new[] { one.Before, one.After }));
        return
        [
            .. plan.Created.Zip(plan.Arrivals, (one, arrival) =>
                new Difference { Kind = DifferenceKind.Added, Number = one.Number, After = arrival.Number }),
            .. plan.Changes.SelectMany(change => diff.Between(change.Number, change.Before, change.After)),
        ];
    }

    private async Task<List<ObjectVersion>> ApplyAsync(Session session, Plan plan, string note)
    {
        var born = await newVersions.CreateAsync(session, plan.Arrivals, "");
        var ids = plan.Created.Zip(born)
            .SelectMany(pair => new[] { (pair.First.MasterId, pair.Second.MasterId), (pair.First.Id, pair.Second.Id) })
            .ToDictionary();
        var changing = plan.Merges.FindAll(merge => merge.ChangesTarget);
        await reservations.RequireUnreservedAsync(session, changing.ConvertAll(merge => merge.Target));
        var targets = await newVersions.ThawAsync(session, changing.ConvertAll(merge => merge.Target));

        // A link to a document's copy names the original, and must come to name the revision that has the work.
        var arrived = ids.Concat(changing.Zip(targets, (merge, target) =>
            KeyValuePair.Create(merge.Copy.OriginalId, target.Id))).ToDictionary();
        await ContentStore.ReplaceAsync(session, plan.Created.Zip(born).ToDictionary(
            pair => pair.Second.IterationId,
            pair => plan.Contents[pair.First.IterationId].Renamed(arrived) with
            {
                Attributes = AttributeSet.Of(pair.Second.Attributes),
            }));
        await ContentStore.NoteAsync(
            session, [.. born, .. targets.ExceptBy(changing.Select(merge => merge.Target.Id), one => one.Id)], note);
        var merged = changing.ConvertAll(merge => merge.Merged.Renamed(arrived));
        var drafts = await WorkingCopies.OpenAsync(session, targets, merged);
        await merger.KeepAsync(session, drafts, changing.ConvertAll(merge => merge.Copy), merged, note, "checked-in");
        await copies.AuthorizeFilesAsync(session, targets, drafts);
        await cycles.VerifyRestoredAsync(session, [.. born, .. drafts]);

        var users = plan.Staying.FindAll(one => plan.Contents[one.IterationId].MasterIds.Any(ids.ContainsKey));
        var following = await WorkingCopies.OpenAsync(
            session, users, users.Select(one => plan.Contents[one.IterationId].Renamed(ids)));
        await copies.KeepAsync(session, following, "Follows a check-in", "checked-in");

        var written = targets.ToDictionary(target => target.MasterId);
        var results = await VersionStore.ReloadAsync(
            session,
            [.. born, .. plan.Merges.Select(one => written.GetValueOrDefault(one.Target.MasterId, one.Target))],
            viewer: "");
        await SandboxStore.EndAsync(session, plan.Leaving, results);
        await SandboxStore.ShareAsync(session, plan.Sandbox, results);
        await SandboxContents.LogAsync(session, "checked-in-from-sandbox", plan.Sandbox, results);
        return results;
    }

    /// <summary>The contents are those of the new objects, and of the work that stays in the sandbox.</summary>
    private sealed record Plan(
        SandboxRecord Sandbox,
        List<BranchMerge> Merges,
        List<ObjectVersion> Created,
        List<NewObject> Arrivals,
        List<ObjectVersion> Staying,
        Dictionary<long, Content> Contents)
    {
        public List<ObjectVersion> Leaving => [.. Created, .. Merges.Select(merge => merge.Copy)];

        public IEnumerable<(string Number, Content Before, Content After)> Changes => Created
            .Select(one => (one.Number, new Content(AttributeSet.None, [], [], []), Contents[one.IterationId]))
            .Concat(Merges.Select(merge => (merge.Copy.Number, merge.Current, merge.Merged)));
    }
}
