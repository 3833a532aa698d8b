using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>Shows a release without making it, as far as the caller may read.</summary>
internal sealed class ReleasePreview(
    AccessGate gate, Peers peers, ItemDescriber describer, ReleasePlanner planner, EndItemPreview endItems)
{
    public async Task<PreviewReleaseResponse> ShowAsync(Session session, ObjectVersion notice, bool withoutEndItems)
    {
        var call = session.Call;
        var plan = await planner.PlanAsync(session, notice, dryRun: true);
        var readable = (await gate.FilterAsync(call, Permissions.Read, [notice, .. plan.Tasks, .. plan.AllRevisions]))
            .ToDictionary(version => version.Id);
        bool MayRead(ObjectVersion version) => readable.ContainsKey(version.Id);
        bool MayCompare(ObjectVersion result) =>
            MayRead(result) && (plan.PredecessorOf(result) is not { } earlier || MayRead(earlier));

        var changes = plan.Changes.Where(AltersAnything).ToList();
        await describer.NameContextsAsync(call, [.. changes.SelectMany(change => change.Effectivities)]);
        var readableChanges = changes.FindAll(change => readable.ContainsKey(change.VersionId));
        var results = plan.Results.FindAll(MayCompare);
        var redline = await RedlineAsync(call, plan, results);
        var answer = new PreviewReleaseResponse
        {
            Effects = { readableChanges.GroupBy(change => readable[change.VersionId], EffectOf) },
            Differences = { redline.Differences },
            BaselineEffects =
            {
                // A baseline that is skipped has one effect, which names no version.
                plan.Baselines.Effects.Where(effect => effect.VersionId == 0 || readable.ContainsKey(effect.VersionId)),
            },
            Problems = { plan.Blockers().Select(blocker => blocker.Describe(MayRead)) },
            Warnings = { await WarningsAsync(call, plan, results) },
            Incomplete = redline.Incomplete || results.Count < plan.Results.Count
                || readableChanges.Count < changes.Count,
        };
        if (!withoutEndItems && plan.Results.Count > 0)
        {
            await endItems.AddToAsync(answer, call, plan, changes);
        }

        return answer;
    }

    private static bool AltersAnything(StampChange change) =>
        change.Lifecycle is not null || change.Effectivities.Count > 0;

    private static Effect EffectOf(ObjectVersion version, IEnumerable<StampChange> changes) => new()
    {
        Number = version.Number,
        Revision = version.Revision,
        State = changes.FirstOrDefault(change => change.Lifecycle is not null)?.Lifecycle.State ?? "",
        Effectivities = { changes.SelectMany(change => change.Effectivities) },
    };

    /// <summary>How each result that is released differs from the revision that it follows.</summary>
    private Task<DiffVersionsResponse> RedlineAsync(Call call, ReleasePlan plan, List<ObjectVersion> results)
    {
        var pairs = results.Where(plan.Releases)
            .Select(result => new VersionPair { BeforeId = plan.PredecessorOf(result)?.Id ?? 0, AfterId = result.Id });
        return new StructureService.StructureServiceClient(peers.As(call))
            .DiffVersionsAsync(new() { Pairs = { pairs } });
    }

    private async Task<IEnumerable<string>> WarningsAsync(Call call, ReleasePlan plan, List<ObjectVersion> results)
    {
        var withdrawn = results.FindAll(result => result.Lifecycle.Released && !plan.IsReleasedAfterwards(result));
        string?[] warnings =
        [
            .. results.Where(plan.Releases).Select(result => ReleaseWarnings.MissingEffectivity(plan, result)),
            .. await StillUsedAsync(call, plan, withdrawn),
            .. withdrawn.Select(result => ReleaseWarnings.FallsBack(plan, result)),
            .. await ReservedAsync(call, results),
        ];
        return warnings.OfType<string>();
    }

    /// <summary>
    /// Names the released assemblies that use a withdrawn result, and that the notice leaves as they are.
    /// </summary>
    private async Task<IEnumerable<string>> StillUsedAsync(Call call, ReleasePlan plan, List<ObjectVersion> withdrawn)
    {
        if (withdrawn.Count == 0)
        {
            return [];
        }

        var trace = await new ImpactService.ImpactServiceClient(peers.As(call)).TraceImpactAsync(
            new() { Objects = { withdrawn.Select(one => ObjectRef.ToVersion(one.Id)) }, OnlyAssemblies = true });
        var changedMasters = plan.Results.Select(result => result.MasterId).ToHashSet();
        return
            from user in trace.Objects
            where user is { Level: 1, Object.Lifecycle.Released: true }
            where !changedMasters.Contains(user.Object.MasterId)
            select $"{user.Object.Label} is released, and still uses {string.Join(", ", user.Through)}.";
    }

    private async Task<IEnumerable<string>> ReservedAsync(Call call, List<ObjectVersion> results)
    {
        if (results.Count == 0)
        {
            return [];
        }

        var request = new ListReservationsRequest { Objects = { results.Select(one => ObjectRef.ToVersion(one.Id)) } };
        var client = new ReservationService.ReservationServiceClient(peers.As(call));
        return
            from held in await Pages.CollectAsync(request, client.ListReservationsAsync, page => page.Reservations)
            where held is { Enforced: true, WorkflowOverride: false }
            select $"{held.Holder} has reserved {held.Object.Describe()}, so the release would wait as an incident.";
    }
}
