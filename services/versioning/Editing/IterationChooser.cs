using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Names one iteration of a version by its number, or with none leaves it to the operation.</summary>
internal sealed record IterationTarget(VersionRef Object, int? Number);

/// <summary>A version that can be edited, one of its iterations, and all those of them that are not retired.</summary>
internal sealed record ChosenIteration(Version Latest, Version Iteration, List<Version> Live);

internal sealed class IterationChooser(Locker locker, AccessGate gate)
{
    /// <summary>Locks the versions, and finds the iterations that are named.</summary>
    /// <param name="session">The session.</param>
    /// <param name="targets">The iterations.</param>
    /// <param name="action">What a refusal says cannot be done.</param>
    /// <param name="permission">What the caller needs on each version.</param>
    /// <param name="byDefault">Which of the live iterations is meant when a target has no number.</param>
    public async Task<List<ChosenIteration>> LockAsync(
        Session session, IReadOnlyList<IterationTarget> targets, string action, string permission, Index byDefault)
    {
        await StructureLock.TakeAsync(session);
        var versions = (await locker.LockEachAsync(session, targets.Column(target => target.Object))).Named;
        versions.ForEach(version => version.RequireEditable(action));
        await gate.RequireAsync(session.Call, permission, versions);

        var history = (await VersionStore.HistoryAsync(session, versions)).ToLookup(iteration => iteration.Id);
        var chosen = new List<ChosenIteration>();
        foreach (var (version, target) in versions.Zip(targets))
        {
            var live = history[version.Id].Where(iteration => iteration.Retired is null).ToList();
            var iteration = target.Number is null
                ? live.ElementAtOrDefault(byDefault)
                : live.Find(one => one.Iteration == target.Number);
            if (iteration is null)
            {
                var because = target.Number is null
                    ? "it has no earlier iteration"
                    : $"it has no iteration {target.Number}, or that is retired";
                throw version.Cannot(ErrorReason.NotFound, action, because);
            }

            chosen.Add(new(version, iteration, live));
        }

        return chosen;
    }
}
