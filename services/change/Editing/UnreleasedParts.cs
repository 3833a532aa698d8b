using Plm.Change.Items;
using Plm.Versioning.V1;

namespace Plm.Change.Editing;

/// <summary>Finds the parts that must be released together with a part that an assembly is about to use.</summary>
internal sealed class UnreleasedParts(VersioningPeer versioning, GovernedLinks governed, AccessGate gate, Peers peers)
{
    /// <summary>
    /// The part and what is below it, as far down as no revision is released. Those that the notice has are left out,
    /// and those that it cannot take are named in warnings.
    /// </summary>
    public async Task<List<ObjectVersion>> ToAddAsync(
        Session session, ObjectVersion lead, ObjectVersion part, List<string> warnings)
    {
        var unreleased = await FindAsync(session.Call, part.MasterId);
        var holds = (await governed.ToResultsAsync(session, unreleased.Column(one => one.Id)))
            .Where(hold => hold.IsOpen)
            .ToLookup(hold => hold.Link.VersionId);
        unreleased.RemoveAll(one => holds[one.Id].Any(hold => hold.Lead.Id == lead.Id));

        var free = unreleased.FindAll(one => !holds.Contains(one.Id) && !one.Lifecycle.Locked);
        var allowed = await gate.FilterAsync(session.Call, Permissions.Modify, free);
        foreach (var other in unreleased.ExceptBy(allowed.Select(one => one.Id), one => one.Id))
        {
            var because = free.Contains(other) ? "you may not modify it" : "another notice or review has it";
            warnings.Add($"{other.Label} is not released, and was not added: {because}. It must be released first.");
        }

        return allowed;
    }

    private async Task<List<ObjectVersion>> FindAsync(Call call, long topMasterId)
    {
        var structures = new StructureService.StructureServiceClient(peers.As(call));
        var found = new List<ObjectVersion>();
        HashSet<long> seen = [topMasterId];
        List<long> level = [topMasterId];
        while (level.Count > 0)
        {
            var unreleased = (await versioning.RevisionsAsync(call, level))
                .Where(version => version.UpstreamId == 0)
                .GroupBy(version => version.MasterId)
                .Where(revisions => !revisions.Any(version => version.Lifecycle.Effective))
                .Select(revisions => revisions.MaxBy(version => version.RevisionOrder)!)
                .Where(latest => !latest.Lifecycle.NeedsRevising())
                .ToList();
            if (unreleased.Count == 0)
            {
                break;
            }

            found.AddRange(unreleased);
            var listed = await structures.ListLinesAsync(
                new() { Parents = { unreleased.Select(version => ObjectRef.ToVersion(version.Id)) } });
            level = [.. listed.Lines.Where(one => !one.Line.Restricted).Select(one => one.Line.ChildId).Except(seen)];
            seen.UnionWith(level);
        }

        return found;
    }
}
