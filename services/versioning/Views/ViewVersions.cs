using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.Types;
using Plm.Versioning.V1;

namespace Plm.Versioning.Views;

/// <summary>Branches versions into downstream views, and says which of those have fallen behind.</summary>
internal sealed class ViewVersions(Finder finder, AccessGate gate, NewVersions newVersions, CycleCheck cycles)
{
    public async Task<CreateViewVersionsResponse> CreateAsync(Session session, CreateViewVersionsRequest request)
    {
        await CycleCheck.TakeTurnAsync(session);
        var branches = await PlanAsync(session, request);
        var choices = new MergeChoices(request.Choices);
        var contents = await CombineAsync(session, branches, request.Start, choices);
        var conflicts = await choices.ConflictsAsync(session, finder);
        if (conflicts.Count > 0)
        {
            return request.DryRun ? new() { Conflicts = { conflicts } } : throw MergeChoices.Refusal(conflicts, []);
        }

        var drafts = await newVersions.BranchAsync(
            session, branches.ConvertAll(branch => branch.Draft), "view-version-created", contents);

        // It has had its say on both, so a later merge starts from here and a release does not count as overtaken.
        await session.ExecuteAsync($"""
            UPDATE iterations SET upstream_iteration_id = upstream,
                ancestor_ids = array_remove(ARRAY[upstream, previous], 0)
            FROM unnest({drafts.Column(d => d.IterationId)}, {branches.Column(b => b.Upstream.IterationId)},
                {branches.Column(b => b.Previous?.IterationId ?? 0)}) AS branch (id, upstream, previous)
            WHERE iterations.id = branch.id
            """);
        await VersionStore.TouchAsync(session, branches.Select(branch => branch.Previous).OfType<ObjectVersion>());
        await cycles.VerifyRestoredAsync(session, drafts);
        return new() { Objects = { await finder.AnswerAsync(session, drafts) } };
    }

    public async Task<ListOutOfDateResponse> ListOutOfDateAsync(Session session, ListOutOfDateRequest request)
    {
        var view = request.View.Length > 0 ? (await ViewTree.LoadAsync(session)).Parse(request.View) : "";
        var behind = await VersionStore.IterationsAsync(session, $"""
            v.upstream_id <> 0 AND v.one_off_of = 0 AND m.sandbox = '' AND i.id = v.iteration_id
              AND {view} IN ('', v.view)
            AND i.upstream_iteration_id <> {VersionStore.CurrentUpstream}
            AND NOT EXISTS (SELECT FROM versions later WHERE later.master_id = m.id AND later.view = v.view
                AND later.revision_order > v.revision_order AND later.delete_time IS NULL)
            """);
        var (page, next) = new Page(request.PageSize, request.PageToken)
            .Cut(await gate.FilterAsync(session.Call, Permissions.Read, behind), version => Page.KeyOf(version.Id));
        var ids = page.SelectMany(one => new[] { one.UpstreamIterationId, one.NewerUpstreamIterationId }).ToArray();
        var upstreams = (await gate.FilterAsync(
            session.Call, Permissions.Read, await VersionStore.IterationsAsync(session, $"i.id = ANY({ids})")))
            .ToDictionary(one => one.IterationId);
        var contents = await ContentStore.LoadAsync(session, [.. upstreams.Keys], withLines: true);
        var diff = await ContentDiff.OpenAsync(session, finder, contents.Values);
        var answers = page.Select(version => new OutOfDate
        {
            Object = version,
            Upstream = upstreams.GetValueOrDefault(version.NewerUpstreamIterationId),
            Differences =
            {
                contents.TryGetValue(version.UpstreamIterationId, out var then)
                    && contents.TryGetValue(version.NewerUpstreamIterationId, out var now)
                    ? diff.Between(version.Number, then, now)
                    : [],
            },
        });
        return new() { Versions = { answers }, NextPageToken = next };
    }

    private static async Task<List<Content>> CombineAsync(
        Session session, List<Branch> branches, ViewStart start, MergeChoices choices)
    {
        var contents = await ContentStore.LoadAsync(
            session,
            [.. branches.SelectMany(b =>
                new[] { b.Upstream.IterationId, b.Previous?.IterationId ?? 0, b.Previous?.UpstreamIterationId ?? 0 })],
            withLines: true);
        return branches.ConvertAll(branch => (branch.Previous, start) switch
        {
            (null, _) or (_, ViewStart.Upstream) => contents[branch.Upstream.IterationId],
            (var previous, ViewStart.Previous) => contents[previous.IterationId],
            (var previous, _) => choices.Merge(
                previous.Number,
                contents[previous.UpstreamIterationId],
                contents[previous.IterationId],
                contents[branch.Upstream.IterationId]),
        });
    }

    private async Task<List<Branch>> PlanAsync(Session session, CreateViewVersionsRequest request)
    {
        var tree = await ViewTree.LoadAsync(session);
        var view = tree.Parse(request.View);
        var found = await finder.LockAsync(session, request.Objects);
        var asked = new VersionIndex(found.Named);
        var nearest = VersionPicker.Latest with { Views = tree.Chain(view)[1..] };

        // A part that is named by its number alone is branched from the nearest view above that has it.
        var sources = request.Objects.Select(one =>
            one is { HasId: false, Revision: "", View: "" } && asked.Find(one) is { } plain
                && nearest.Choose(found.Revisions[plain.MasterId]).Version is { } above
                ? new ObjectRef { Id = above.Id }
                : one);
        found = await finder.ReadAsync(session, [.. sources]);
        if (found.Revisions.Count < found.Named.Count || !Enum.IsDefined(request.Start))
        {
            throw Refuse.Invalid("Name each object once, and start from upstream, the previous view version or both.");
        }

        await gate.RequireAsync(session.Call, Permissions.NewViewVersion, found.Named);
        var catalog = await TypeCatalog.LoadAsync(session);
        var checkedIn = (await VersionStore.LoadAsync(session, found.Named.Select(one => one.MasterId), viewer: ""))
            .ToLookup(version => version.MasterId);
        var branches = found.Named.ConvertAll(named =>
        {
            var revisions = checkedIn[named.MasterId].ToList();
            var upstream = revisions.Find(version => version.Id == named.Id)!;
            if (tree.Obstacle(upstream, view, revisions) is { } obstacle)
            {
                throw Refuse.Cannot(ErrorReason.WrongState, "branch", upstream, obstacle);
            }

            var previous = revisions.FindLast(version => version.View == view && version.OneOffOf == 0);
            previous?.RequireAtRest("go on from");
            var series = catalog.Series(catalog[upstream.Type].Series);
            return new Branch(upstream, previous, new(upstream)
            {
                View = view,
                UpstreamId = upstream.Id,
                Revision = $"{upstream.Revision}.{series.Labels.First()}",
                Series = series.Name,
                RevisionOrder = (previous?.RevisionOrder ?? 0) + 1,
            });
        });
        var previousOnes = branches.Select(branch => branch.Previous).OfType<ObjectVersion>().ToList();
        return (await gate.AllowsAsync(session.Call, Permissions.Read, previousOnes)).Contains(false)
            ? throw new RefusalException(ErrorReason.NotAuthorized, $"{view} has a version that you may not read.")
            : branches;
    }

    private sealed record Branch(ObjectVersion Upstream, ObjectVersion? Previous, ObjectVersion Draft);
}
