using Plm.Hooks.V1;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Views;

/// <summary>Branches versions into a downstream view.</summary>
internal sealed class ViewBranching(
    Finder finder,
    Locker locker,
    AccessGate gate,
    Revising revising,
    FirstStamps stamps,
    MergeGuards mergeGuards,
    CycleCheck cycles)
{
    /// <summary>Locks the objects and works out the new versions. The choices collect the conflicts.</summary>
    public async Task<Plan> PlanAsync(
        Session session, VersionRef[] references, string viewName, ViewStart start, MergeChoices choices)
    {
        await StructureLock.TakeAsync(session);
        var tree = await ViewStore.HoldAsync(session);
        var view = tree.Parse(viewName);
        var found = await UpstreamsAsync(session, references, tree.Above(view));
        if (found.Revisions.Count < found.Named.Count || !Enum.IsDefined(start))
        {
            throw Refuse.Invalid("Name each object once, and start from upstream, the previous view version or both.");
        }

        await gate.RequireAsync(session.Call, Permissions.NewViewVersion, found.Named);
        var catalog = await TypeStore.LoadAsync(session);
        var checkedIn = (await VersionStore.LoadAsync(session, found.Named.Select(one => one.MasterId)))
            .ToLookup(version => version.MasterId);
        var branches = found.Named.ConvertAll(
            named => BranchOf(named.Id, [.. checkedIn[named.MasterId]], view, tree, catalog));
        if (!await gate.MayReadAllAsync(session.Call, [.. PreviousOf(branches), .. PassedBy(branches)]))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"{view} has a version that you may not read.");
        }

        var inWork = PreviousOf(branches).FindAll(previous => !previous.Lifecycle.NeedsRevising);
        var abandoned = await DraftObstacles.AbandonedAsync(session, inWork, checkedIn);
        if (inWork.Find(previous => abandoned.ContainsKey(previous.Id)) is { } blocked)
        {
            throw blocked.Cannot(ErrorReason.WrongState, "go on from", $"it {abandoned[blocked.Id]}");
        }

        return new(view, branches, await ContentsAsync(session, branches, start, choices))
        {
            JoinsBothSides = start is not (ViewStart.Upstream or ViewStart.Previous),
        };
    }

    public async Task<List<Version>> SaveAsync(Session session, Plan plan, bool withoutRanges)
    {
        var branches = plan.Branches;
        await DraftMoves.PutBesideAsync(session, PassedBy(branches));
        var created = await revising.BranchAsync(
            session, plan.View, [.. branches.Zip(plan.Contents, (one, content) => (one.Upstream, one.Place, content))]);
        created = await AnnounceAsync(session, created, plan);

        // It has had its say on both, so a later merge starts from here and a release does not count as overtaken.
        var ancestry = created.Zip(branches, (first, branch) =>
            (first.IterationId, branch.Upstream.IterationId, branch.Previous?.IterationId));
        await LineageStore.RecordBranchesAsync(session, [.. ancestry]);
        await VersionStore.TouchAsync(session, PreviousOf(branches));
        await cycles.VerifyRestoredAsync(session, created);
        if (withoutRanges)
        {
            await RangeStore.DeclineAsync(session, created.VersionIds());
        }
        else
        {
            await RangeStore.SetAsync(session, created.Zip(branches, InheritedRanges));
        }

        return created;
    }

    /// <summary>A merge's destination is the version that the view had before, and its source is upstream.</summary>
    private static GuardedObject AsMerge(Version created, Branch branch) => created.ToGuarded(new IterationChange
    {
        Superseded = branch.Previous?.ToIterationRef(),
        MergeSource = branch.Upstream.ToIterationRef(),
    });

    /// <summary>They show what is planned. The release takes those that upstream has by then.</summary>
    private static StampUpdate InheritedRanges(Version created, Branch branch) =>
        new(created.Id, Lifecycle: null, [.. branch.Upstream.Ranges.Select(stamp => stamp.Inherited())]);

    private static List<Version> PreviousOf(List<Branch> branches) =>
        [.. branches.Select(branch => branch.Previous).OfType<Version>()];

    private static List<Version> PassedBy(List<Branch> branches) =>
        [.. branches.Select(branch => branch.Passed).OfType<Version>()];

    private static Branch BranchOf(
        VersionId upstreamId, List<Version> revisions, ViewName view, ViewTree tree, TypeCatalog catalog)
    {
        var upstream = revisions.First(version => version.Id == upstreamId);
        if (tree.Obstacle(upstream, view, revisions) is { } obstacle)
        {
            throw upstream.Cannot(ErrorReason.WrongState, "branch", obstacle);
        }

        var series = revisions.FindAll(version => version.View == view && version.RevisionOrder > 0);
        series.LastOrDefault()?.RequireAtRest("go on from");

        // Another notice's draft is left out where it can take the next label of a released version later.
        var passed = series is [.., { Lifecycle.NeedsRevising: true } settled, { IsOpenDraft: true } draft]
            && draft.UpstreamId == settled.UpstreamId
            && draft.NoticeId != upstream.NoticeId
                ? draft
                : null;
        var previous = series.FindLast(version => version.Id != passed?.Id);
        return new(upstream, previous, RevisionLabels.FirstInView(upstream, previous, catalog)) { Passed = passed };
    }

    private static async Task<List<Content>> ContentsAsync(
        Session session, List<Branch> branches, ViewStart start, MergeChoices choices)
    {
        var ids = branches.SelectMany(branch =>
            new[] { branch.Upstream.IterationId, branch.Previous?.IterationId, branch.Previous?.UpstreamIterationId });
        var stored = await ContentStore.LoadAsync(session, [.. ids.OfType<IterationId>()]);

        var contents = new List<Content>();
        foreach (var (upstream, previous, _) in branches)
        {
            if (previous is null || start == ViewStart.Upstream)
            {
                contents.Add(stored[upstream.IterationId]);
            }
            else if (start == ViewStart.Previous)
            {
                contents.Add(stored[previous.IterationId]);
            }
            else
            {
                var lastTakenIn = stored[previous.UpstreamIterationId!.Value];
                contents.Add(choices.Merge(
                    previous.Number, lastTakenIn, stored[previous.IterationId], stored[upstream.IterationId]));
            }
        }

        return contents;
    }

    /// <summary>Returns the versions as the guards have amended them.</summary>
    private async Task<List<Version>> AnnounceAsync(Session session, List<Version> created, Plan plan)
    {
        var merges = Enumerable.Range(0, created.Count)
            .Where(index => plan.JoinsBothSides && plan.Branches[index].Previous is not null)
            .ToList();

        List<GuardedObject> Subjects(List<Version> versions) =>
            merges.ConvertAll(index => AsMerge(versions[index], plan.Branches[index]));

        await mergeGuards.BeforeAsync(session, merges.ConvertAll(index => created[index]), Subjects(created));
        var amended = merges.Count > 0 ? await VersionStore.ReloadAsync(session, created) : created;
        await stamps.AnnounceAsync(session, amended, "view-version-created");
        await mergeGuards.AfterAsync(session, Subjects(amended));
        return amended;
    }

    /// <summary>A part that is named by its number alone is branched from the nearest view above that has it.</summary>
    private async Task<Found> UpstreamsAsync(Session session, VersionRef[] references, ViewName[] viewsAbove)
    {
        var found = await locker.LockObjectsAsync(session, references);
        var picker = VersionPicker.LatestIn(viewsAbove);

        VersionRef Upstream(VersionRef reference)
        {
            var isOpen = reference is { NamesRevision: false, View: "" };
            return isOpen && picker.Choose(found.Revisions[found[reference].MasterId]).Version is { } nearest
                ? VersionRef.To(nearest.Id)
                : reference;
        }

        return await finder.GetAsync(session, references.Column(Upstream));
    }

    /// <summary>One new view version, with the one that its view had before, if any.</summary>
    internal sealed record Branch(Version Upstream, Version? Previous, RevisionPlace Place)
    {
        /// <summary>Another notice's draft in that view, which gives up its place in the series.</summary>
        public Version? Passed { get; init; }
    }

    internal sealed record Plan(ViewName View, List<Branch> Branches, List<Content> Contents)
    {
        /// <summary>A branch whose view has a version already is then a merge.</summary>
        public required bool JoinsBothSides { get; init; }
    }
}
