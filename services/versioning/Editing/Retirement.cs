using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Rollback and roll-up, which retire iterations without erasing them.</summary>
internal sealed class Retirement(IterationChooser chooser, Guards guards, CycleCheck cycles)
{
    /// <summary>Retires the iterations after the one that is named, which is by default the last but one.</summary>
    public async Task<List<Version>> RollBackAsync(Session session, IReadOnlyList<IterationTarget> targets)
    {
        var chosen = await chooser.LockAsync(session, targets, "roll back", Permissions.Delete, byDefault: ^2);
        var restored = chosen.ConvertAll(one => one.Iteration);
        var retiring = chosen.ConvertAll(one =>
            Retiring(one, "roll back", other => other.Iteration > one.Iteration.Iteration));
        var guarded = chosen.Zip(retiring, (one, retired) => one.Iteration.ToGuarded(new()
        {
            Superseded = one.Latest.ToIterationRef(),
            RolledBack = { retired.Select(iteration => iteration.ToIterationRef()) },
        })).ToList();

        await guards.AskAsync(session, VersionEvents.PreRollback, guarded);
        await RetireAsync(session, retiring, Retired.RolledBack);
        await IterationStore.GoBackToAsync(session, restored);
        await cycles.VerifyRestoredAsync(session, restored);
        await session.LogAsync("rolled-back", guarded.Select(one => one.Subject));
        await RestoreStatesAsync(session, restored, guarded);
        return chosen.ConvertAll(one => one.Latest);
    }

    /// <summary>Retires the iterations before the one that is named, which is by default the last.</summary>
    public async Task<List<Version>> RollUpAsync(Session session, IReadOnlyList<IterationTarget> targets)
    {
        var chosen = await chooser.LockAsync(session, targets, "roll up", Permissions.Delete, byDefault: ^1);
        var versions = chosen.ConvertAll(one => one.Latest);
        var retiring = chosen.ConvertAll(one =>
            Retiring(one, "roll up", other => other.Iteration < one.Iteration.Iteration));
        var guarded = versions.Zip(retiring, (version, retired) => version.ToGuarded(new()
        {
            RolledUp = { retired.Select(iteration => iteration.ToIterationRef()) },
        })).ToList();

        await guards.AskAsync(session, VersionEvents.PreRollup, guarded);
        await RetireAsync(session, retiring, Retired.RolledUp);
        await VersionStore.TouchAsync(session, versions);
        await guards.AskAsync(session, VersionEvents.PostRollup, guarded);
        await session.LogAsync("rolled-up", guarded.Select(one => one.Subject));
        return versions;
    }

    /// <summary>The newest first.</summary>
    private static List<Version> Retiring(ChosenIteration chosen, string action, Predicate<Version> retires)
    {
        var retired = chosen.Live.FindAll(retires);
        if (retired.Count == 0)
        {
            throw chosen.Latest.Cannot(ErrorReason.WrongState, action, "that would retire no iteration");
        }

        retired.Reverse();
        return retired;
    }

    private static async Task RetireAsync(Session session, List<List<Version>> ofEachVersion, Retired how)
    {
        var iterations = ofEachVersion.SelectMany(retired => retired).ToList();
        await BaselineStore.RequireIterationsUnheldAsync(session, iterations);
        await IterationStore.RetireAsync(session, iterations, how);
    }

    /// <summary>Lifecycle answers with a new stamp for each version whose state goes back with its iteration.</summary>
    private async Task RestoreStatesAsync(Session session, List<Version> restored, List<GuardedObject> guarded)
    {
        var earlier = await StampStore.LifecyclesAtAsync(session, restored);
        var asked = guarded.Zip(restored, (one, version) => new GuardedObject(one)
        {
            Predecessor = earlier[version.Id].ToMessage(),
            NextStamp = version.Lifecycle.ToMessage(),
        });
        var answer = await guards.AskAsync(session, VersionEvents.PostRollback, asked);

        var moved = restored
            .Zip(answer.FirstStamps, (version, stamp) =>
                (Before: version, After: version with { Lifecycle = stamp.ToModel() }))
            .Where(one => one.Before.Lifecycle.Phase != one.After.Lifecycle.Phase)
            .ToList();
        await StampStore.SetLifecyclesAsync(session, moved.ConvertAll(one => (one.After.Id, one.After.Lifecycle)));
        await session.LogAsync(
            "phase-changed",
            moved.Select(one => one.After.ToStampedSubject(one.Before.Lifecycle)),
            CommitDetails.Write(new() { Cause = CommitCauses.Rollback }));
    }
}
