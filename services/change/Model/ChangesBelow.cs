using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>
/// Picks the stamps of a release that can show in one end item. A release of thousands of unrelated assemblies would
/// otherwise send all its stamps with each comparison.
/// </summary>
internal sealed class ChangesBelow
{
    private readonly ILookup<long, StampChange> _byMaster;
    private readonly ILookup<long, long> _named;

    public ChangesBelow(ReleasePlan plan, Reach reach)
    {
        var masterIds = plan.AllRevisions.ToDictionary(version => version.Id, version => version.MasterId);
        _byMaster = plan.Changes.Where(ReleasePlan.AltersAnything)
            .ToLookup(change => masterIds.GetValueOrDefault(change.VersionId));

        // An earlier revision of a result may get units back, although none has it now.
        var versions = reach.Users.Select(user => (user.MasterId, Named: reach.DependenciesOf(user)))
            .Concat(plan.AllRevisions.Select(version => (version.MasterId, Named: plan.DependenciesOf(version))));
        _named = versions.SelectMany(one => IdsIn(one.Named), (one, id) => (one.MasterId, Id: id))
            .ToLookup(use => use.MasterId, use => use.Id);
    }

    public List<StampChange> Of(ObjectVersion endItem)
    {
        var found = new HashSet<long>();
        var waiting = new Stack<long>([endItem.MasterId]);
        while (waiting.TryPop(out var id))
        {
            foreach (var below in found.Add(id) ? _named[id] : [])
            {
                waiting.Push(below);
            }
        }

        return [.. found.SelectMany(id => _byMaster[id])];
    }

    private static IEnumerable<long> IdsIn(IterationDependencies named) =>
        named.ChildIds.Concat(named.Documents.Select(document => document.MasterId));
}
