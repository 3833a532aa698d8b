using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.Baselines;
using Plm.Versioning.Objects;
using Plm.Versioning.Stamps;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Iterations;

/// <summary>A version that can be edited, one of its iterations, and all those of them that are not retired.</summary>
internal sealed record Chosen(ObjectVersion Version, ObjectVersion Iteration, List<ObjectVersion> Live);

/// <summary>Rollback and roll-up, which retire iterations without erasing them.</summary>
internal sealed class Retirement(Finder finder, AccessGate gate, Guards guards, CycleCheck cycles)
{
    /// <summary>Locks the versions, and finds the iterations that are named.</summary>
    public async Task<List<Chosen>> ChooseAsync(
        Session session, IReadOnlyList<IterationChoice?> choices, string action, string permission, Index byDefault)
    {
        await CycleCheck.TakeTurnAsync(session);
        var (_, versions) = await finder.LockEachAsync(session, choices, choice => choice?.Object);
        versions.ForEach(version => version.RequireEditable(action));
        await gate.RequireAsync(session.Call, permission, versions);
        var history = (await VersionStore.HistoryAsync(session, versions)).ToLookup(iteration => iteration.Id);
        return
        [
            .. versions.Zip(choices, (version, choice) =>
            {
                var live = history[version.Id].Where(iteration => iteration.Retired.Length == 0).ToList();
                var wanted = choice!.Iteration;
                var iteration = wanted == 0
                    ? live.ElementAtOrDefault(byDefault)
                    : live.Find(one => one.Iteration == wanted);
                var because = wanted == 0
                    ? "it has no earlier iteration"
                    : $"it has no iteration {wanted}, or that is retired";
                return new Chosen(
                    version, iteration ?? throw Refuse.Cannot(ErrorReason.NotFound, action, version, because), live);
            }),
        ];
    }

    public async Task<List<ObjectVersion>> RollBackAsync(Session session, IReadOnlyList<IterationChoice> targets)
    {
        var chosen = await ChooseAsync(session, targets, "roll back", Permissions.Delete, ^2);
        var guarded = chosen.ConvertAll(one => one.Iteration.ToGuarded(new()
        {
            Superseded = one.Version.ToIterationRef(),
            RolledBack = { Retiring(one, "roll back", other => other.Iteration > one.Iteration.Iteration) },
        }));
        await guards.AskAsync(session, VersionEvents.PreRollback, guarded);
        await RetireAsync(session, guarded.SelectMany(one => one.Subject.Iterations.RolledBack), "rolled-back");
        await session.ExecuteAsync($"""
            UPDATE versions SET iteration_id = i.id, iteration = i.number, etag = etag + 1
            FROM iterations i WHERE i.id = ANY({chosen.Column(c => c.Iteration.IterationId)})
              AND versions.id = version_id
            """);
        await cycles.VerifyRestoredAsync(session, chosen.ConvertAll(one => one.Iteration));
        await session.LogAsync("rolled-back", guarded.Select(one => one.Subject));
        await RestoreStatesAsync(session, chosen.ConvertAll(one => one.Iteration), guarded);
        return chosen.ConvertAll(one => one.Version);
    }

    public async Task<List<ObjectVersion>> RollUpAsync(Session session, IReadOnlyList<IterationChoice> targets)
    {
        var chosen = await ChooseAsync(session, targets, "roll up", Permissions.Delete, ^1);
        var guarded = chosen.ConvertAll(one => one.Version.ToGuarded(
            new() { RolledUp = { Retiring(one, "roll up", other => other.Iteration < one.Iteration.Iteration) } }));
        await guards.AskAsync(session, VersionEvents.PreRollup, guarded);
        await RetireAsync(session, guarded.SelectMany(one => one.Subject.Iterations.RolledUp), "rolled-up");
        await VersionStore.TouchAsync(session, chosen.Select(one => one.Version));
        await guards.AskAsync(session, VersionEvents.PostRollup, guarded);
        await session.LogAsync("rolled-up", guarded.Select(one => one.Subject));
        return chosen.ConvertAll(one => one.Version);
    }

    /// <summary>Lifecycle answers with a new stamp for each version whose state goes back with its iteration.</summary>
    private async Task RestoreStatesAsync(Session session, List<ObjectVersion> versions, List<GuardedObject> guarded)
    {
        var earlier = await StampStore.AtIterationsAsync(session, versions);
        var asked = guarded.Zip(versions, (one, version) =>
            new GuardedObject(one) { Predecessor = earlier[version.Id], NextStamp = version.Lifecycle });
        var stamps = (await guards.AskAsync(session, VersionEvents.PostRollback, asked)).FirstStamps;
        var moved = versions
            .Zip(stamps, (version, stamp) => (
                Before: version.Lifecycle,
                After: new ObjectVersion(version) { Lifecycle = stamp, State = stamp.State }))
            .Where(one => one.Before.Phase != one.After.Lifecycle.Phase).ToList();
        await StampStore.SetLifecyclesAsync(
            session,
            moved.ConvertAll(one => new StampChange { VersionId = one.After.Id, Lifecycle = one.After.Lifecycle }));
        await session.LogAsync(
            "phase-changed", moved.Select(one => one.After.ToStampedSubject(one.Before)),
            new Dictionary<string, string> { ["cause"] = "rollback" });
    }

    private static IEnumerable<IterationRef> Retiring(Chosen chosen, string action, Predicate<ObjectVersion> retires) =>
        chosen.Live.FindAll(retires) is { Count: > 0 } retired
            ? retired.Select(iteration => iteration.ToIterationRef()).Reverse()
            : throw Refuse.Cannot(ErrorReason.WrongState, action, chosen.Version, "that would retire no iteration");

    private static async Task RetireAsync(Session session, IEnumerable<IterationRef> iterations, string how)
    {
        var ids = iterations.Column(iteration => iteration.Id);
        await BaselineStore.RequireUnheldAsync(session, $"i.id = ANY({ids})");
        await session.ExecuteAsync(
            $"UPDATE iterations SET retired = {how}, retire_time = {session.Now} WHERE id = ANY({ids})");
    }
}
