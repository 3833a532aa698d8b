using Plm.Workflow.Model;

namespace Plm.Workflow.Stepping;

/// <summary>Finds out whether a process is a review that its creator may not approve alone.</summary>
internal sealed class Submitters(VersioningPeer versioning, AccessGate gate)
{
    /// <summary>Asked at each step in which the creator has a part, since rights change as groups do.</summary>
    public async Task<bool> NeedsAnotherAsync(Call call, ProcessRecord process)
    {
        var versions = await versioning.FindAsync(call.Elevated(), [process.VersionId, .. process.CompanionIds]);
        if (versions.Find(one => one.Id == process.VersionId) is not { } reviewed
            || !(reviewed.Lifecycle.Locked || reviewed.IsChangeItem()))
        {
            return false;
        }

        var atStake = versions.Count > 1 ? versions.FindAll(one => one.Id != reviewed.Id) : versions;
        var asCreator = call.Elevated() with { User = process.Creator };
        var allowed = await gate.AllowsUserAsync(asCreator, Permissions.SetState, atStake);
        var refused = atStake.Where((_, index) => !allowed[index]).Select(AsSubmitted).ToList();
        return refused.Count > 0
            && (await gate.AllowsUserAsync(asCreator, Permissions.SetState, refused)).Contains(false);
    }

    /// <summary>A right on the state that a version was submitted from counts throughout its review.</summary>
    private static ObjectVersion AsSubmitted(ObjectVersion version) =>
        new(version) { State = Optional.Text(version.Lifecycle.ResumeState) ?? version.State };
}
