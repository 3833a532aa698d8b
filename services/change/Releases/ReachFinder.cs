using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>Looks up and down from a release's results, with every right.</summary>
internal sealed class ReachFinder(DependencyReader dependencies, Peers peers)
{
    public async Task<Reach> FindAsync(Call call, ReleasePlan plan)
    {
        var parts = plan.Results.FindAll(result => result.IsPart());
        var drawings = plan.Results.FindAll(
            result => !result.IsPart() && (plan.PredecessorOf(result) is not null || plan.Withdraws(result)));
        var assemblies = await TraceAsync(call, parts, onlyAssemblies: true);
        var described = (await TraceAsync(call, drawings, onlyAssemblies: false))
            .Where(one => one.Relation == Relation.Linked);
        var users = plan.Results.Concat(assemblies.Concat(described).Select(one => one.Object))
            .DistinctBy(one => one.Id)
            .ToList();

        var revisions = plan.AllRevisions.ToList();
        var above = users.Select(user => user.MasterId).Where(id => !plan.Revisions.Contains(id));
        revisions.AddRange(await dependencies.RevisionsAsync(call, above));
        await AddBelowNewLinesAsync(call, plan, revisions);
        return new(users, await dependencies.OfAsync(call, users), revisions);
    }

    private async Task<IEnumerable<Reached>> TraceAsync(Call call, List<ObjectVersion> starts, bool onlyAssemblies)
    {
        if (starts.Count == 0)
        {
            return [];
        }

        var trace = await new ImpactService.ImpactServiceClient(peers.AsSystem(call)).TraceImpactAsync(
            new() { Objects = { starts.Select(one => ObjectRef.ToVersion(one.Id)) }, OnlyAssemblies = onlyAssemblies });
        return trace.Objects;
    }

    /// <summary>
    /// A unit that gets another revision of a result gets all below its lines, where a range may leave a hole. The
    /// parts that every revision of the result uses are there already.
    /// </summary>
    private async Task AddBelowNewLinesAsync(Call call, ReleasePlan plan, List<ObjectVersion> revisions)
    {
        var known = revisions.GroupBy(one => one.MasterId).ToDictionary(part => part.Key, part => part.ToList());
        var visited = new HashSet<long>();
        var frontier = plan.Results.SelectMany(plan.ChildrenThatComeOrGo).Where(visited.Add).ToList();
        while (frontier.Count > 0)
        {
            var loaded = await dependencies.RevisionsAsync(call, frontier.Where(id => !known.ContainsKey(id)));
            revisions.AddRange(loaded);
            var level = frontier.SelectMany(id => known.GetValueOrDefault(id) ?? []).Concat(loaded);
            var named = await dependencies.OfAsync(call, level.Where(plan.CountsForUnits));
            frontier = [.. named.Values.SelectMany(one => one.ChildIds).Where(visited.Add)];
        }
    }
}
