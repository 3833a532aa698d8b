using Plm.Change.Notices;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>Shows a release without making it, as far as the caller may read.</summary>
internal sealed class Preview(AccessGate gate, Peers peers, NoticeReader notices, ReleasePlanner planner)
{
    public async Task<PreviewReleaseResponse> ShowAsync(Session session, ObjectVersion notice)
    {
        var call = session.Call;
        var plan = await planner.PlanAsync(session, notice);
        var readable =
            (await gate.FilterAsync(call, Permissions.Read, [notice, .. plan.Revisions.SelectMany(all => all)]))
            .ToDictionary(version => version.Id);
        bool MayRead(ObjectVersion? version) => version is null || readable.ContainsKey(version.Id);

        var changes = (await planner.StampsAsync(call, plan, dryRun: true))
            .Where(change => change.Lifecycle is not null || change.Effectivities.Count > 0)
            .ToList();
        await notices.NameContextsAsync(call, [.. changes.SelectMany(change => change.Effectivities)]);
        var shown = plan.Results.FindAll(result => MayRead(result) && MayRead(plan.PredecessorOf(result)));
        var comparison = await new StructureService.StructureServiceClient(peers.As(call)).CompareVersionsAsync(new()
        {
            Pairs =
            {
                shown.Select(
                    result => new VersionPair { LeftId = plan.PredecessorOf(result)?.Id ?? 0, RightId = result.Id }),
            },
        });
        return new()
        {
            Effects =
                { changes.Where(c => readable.ContainsKey(c.VersionId)).GroupBy(c => readable[c.VersionId], EffectOf) },
            Differences = { comparison.Differences },
            Blockers = { plan.Blockers().Select(blocker => blocker.Describe(MayRead)) },
            Warnings = { shown.SelectMany(result => Warnings(plan, result)) },
            Incomplete = comparison.Incomplete || shown.Count < plan.Results.Count
                || changes.Exists(change => !readable.ContainsKey(change.VersionId)),
        };
    }

    private static Effect EffectOf(ObjectVersion version, IEnumerable<StampChange> changes) => new()
    {
        Number = version.Number,
        Revision = version.Revision,
        State = changes.Select(change => change.Lifecycle?.State).FirstOrDefault(state => state is not null) ?? "",
        Effectivities = { changes.SelectMany(change => change.Effectivities) },
    };

    private static IEnumerable<string> Warnings(ReleasePlan plan, ObjectVersion result)
    {
        if (result.OneOffOf != 0
            || plan.PredecessorOf(result) is not { } earlier
            || plan.Planned[result.Id].Count + result.Effectivities.Count > 0)
        {
            yield break;
        }

        var ranged = plan.Revisions[result.MasterId].Any(
            v => v.Lifecycle.Effective && v.Effectivities.Any(e => e.Keys.Count > 0));
        yield return ranged
            ? $"{result.Label} has no effectivity, so it applies only to units outside the ranges of earlier revisions."
            : $"{result.Label} has no effectivity, so it replaces {earlier.Revision} in every unit, built "
                + "ones included.";
    }
}
