using Plm.Change.Items;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>Shows a release without making it, as far as the caller may read.</summary>
internal sealed class Preview(
    AccessGate gate, Peers peers, ItemReader items, ReleasePlanner planner, EndItemPreview endItems)
{
    public async Task<PreviewReleaseResponse> ShowAsync(Session session, ObjectVersion notice, bool withoutEndItems)
    {
        var (call, plan) = (session.Call, await planner.PlanAsync(session, notice, dryRun: true));
        var readable = (await gate.FilterAsync(
            call, Permissions.Read,
            [notice, .. plan.Tasks, .. plan.Revisions.SelectMany(all => all)])).ToDictionary(version => version.Id);
        bool MayRead(ObjectVersion? version) => version is null || readable.ContainsKey(version.Id);

        var changes = plan.Changes.FindAll(change => change.Lifecycle is not null || change.Effectivities.Count > 0);
        await items.NameContextsAsync(call, [.. changes.SelectMany(change => change.Effectivities)]);
        var shown = plan.Results.FindAll(
            result => MayRead(result) && MayRead(ReleasePlan.PredecessorOf(result, plan.Revisions)));
        var pairs = shown.Where(plan.Releases).Select(
            result => new VersionPair
            {
                BeforeId = ReleasePlan.PredecessorOf(result, plan.Revisions)?.Id ?? 0,
                AfterId = result.Id,
            });
        var comparison = await new StructureService.StructureServiceClient(peers.As(call))
            .DiffVersionsAsync(new() { Pairs = { pairs } });
        var answer = new PreviewReleaseResponse
        {
            Effects =
            {
                changes.Where(change => readable.ContainsKey(change.VersionId))
                    .GroupBy(change => readable[change.VersionId], EffectOf),
            },
            Differences = { comparison.Differences },
            BaselineEffects =
            {
                plan.Impacts.Effects.Where(effect => effect.VersionId == 0 || readable.ContainsKey(effect.VersionId)),
            },
            Problems = { plan.Blockers().Select(blocker => blocker.Describe(MayRead)) },
            Warnings =
            {
                shown.Where(plan.Releases).SelectMany(result => Warnings(plan, result)),
                await WithdrawalsAsync(call, plan, shown), await ReservationsAsync(call, shown),
            },
            Incomplete = comparison.Incomplete || shown.Count < plan.Results.Count
                || changes.Exists(change => !readable.ContainsKey(change.VersionId)),
        };
        if (!withoutEndItems && plan.Results.Count > 0)
        {
            await endItems.AddToAsync(answer, call, plan, changes);
        }

        return answer;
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
        if (result.OneOffOf != 0 || ReleasePlan.PredecessorOf(result, plan.Revisions) is not { } earlier
            || plan.DetailsOf(result).Planned.Count + result.Effectivities.Count > 0)
        {
            yield break;
        }

        yield return plan.Revisions[result.MasterId]
            .Any(one => one.Lifecycle.Effective && one.Effectivities.Any(stamp => stamp.Keys.Count > 0))
            ? $"{result.Label} has no effectivity, so it applies only to units outside the ranges of earlier revisions."
            : $"{result.Label} has no effectivity, so it replaces {earlier.Revision} in every unit, built ones "
                + "included.";
    }

    /// <summary>What is left in use, or left released, by the results that stop being released.</summary>
    private async Task<List<string>> WithdrawalsAsync(Call call, ReleasePlan plan, List<ObjectVersion> results)
    {
        bool StaysReleased(ObjectVersion one) => plan.NextStamps.GetValueOrDefault(one.Id, one.Lifecycle).Released;
        var warnings = new List<string>();
        var withdrawn = results.FindAll(one => one.Lifecycle.Released && !StaysReleased(one));
        if (withdrawn.Count == 0)
        {
            return warnings;
        }

        var trace = await new ImpactService.ImpactServiceClient(peers.As(call)).TraceImpactAsync(
            new() { Objects = { withdrawn.Select(one => ObjectRef.ToVersion(one.Id)) }, OnlyAssemblies = true });
        var changed = plan.Results.Select(result => result.MasterId).ToHashSet();
        warnings.AddRange(trace.Objects
            .Where(one => one is { Level: 1, Object.Lifecycle.Released: true })
            .Where(one => !changed.Contains(one.Object.MasterId))
            .Select(one => $"{one.Object.Label} is released, and still uses {string.Join(", ", one.Through)}."));
        warnings.AddRange(
            withdrawn.Where(result =>
                plan.Revisions[result.MasterId].Any(one => one.IsEarlierThan(result) && StaysReleased(one)))
                    .Select(result =>
                        $"An earlier revision of {result.Number} stays released, so released BOMs go back to it."));
        return warnings;
    }

    private async Task<IEnumerable<string>> ReservationsAsync(Call call, List<ObjectVersion> results)
    {
        var request = new ListReservationsRequest { Objects = { results.Select(one => ObjectRef.ToVersion(one.Id)) } };
        var client = new ReservationService.ReservationServiceClient(peers.As(call));
        var held = results.Count == 0
            ? []
            : await Pages.CollectAsync(request, client.ListReservationsAsync, page => page.Reservations);
        return held.Where(one => one is { Enforced: true, WorkflowOverride: false })
            .Select(
                one => $"{one.Holder} has reserved {one.Object.Describe()}, so the release would wait as an incident.");
    }
}
