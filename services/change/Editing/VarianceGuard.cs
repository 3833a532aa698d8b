using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Hooks.V1;

namespace Plm.Change.Editing;

/// <summary>What variances have against a deletion or a change of state. Each answer is a veto, or null.</summary>
internal sealed class VarianceGuard(
    VersioningPeer versioning, GovernedLinks links, DependencyReader dependencies, VariancePolicy policy)
{
    /// <summary>A variance names its stand-in and end items as objects, so only their last revision is kept.</summary>
    public async Task<string?> AgainstDeletingAsync(Session session, HashSet<long> versionIds)
    {
        var doomed = await versioning.FindAsync(session.Call.Elevated(), versionIds);
        var uses = (await links.VarianceUsesAsync(session, doomed.Column(version => version.MasterId)))
            .FindAll(use => !VarianceRules.HasEnded(use.Variance) && !versionIds.Contains(use.Variance.Id));
        var revisions = (await dependencies.RevisionsAsync(session.Call, uses.Select(use => use.MasterId)))
            .ToLookup(revision => revision.MasterId);
        if (uses.Find(use => revisions[use.MasterId].All(one => versionIds.Contains(one.Id))) is not { } lost)
        {
            return null;
        }

        var number = doomed.First(version => version.MasterId == lost.MasterId).Number;
        return $"{number} is the {lost.Role} of a variance, which is listed among its changes. End that first.";
    }

    /// <summary>A stand-in or an end item may have changed during the review. The veto names neither.</summary>
    public async Task<string?> AgainstMovingAsync(Session session, IEnumerable<GuardedObject> moving)
    {
        var approvedIds = moving.Where(one => one.TypePath.Contains("variance"))
            .Where(one => one.NextStamp.State == ItemStates.Approved)
            .Select(one => one.Subject.Id);
        foreach (var variance in await versioning.FindAsync(session.Call.Elevated(), approvedIds))
        {
            if (await policy.BlockersAsync(session, variance) is [var first, ..])
            {
                return $"{variance.Number} {first.Cause}. Withdraw it, and mend that.";
            }
        }

        return null;
    }
}
