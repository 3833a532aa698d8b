using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Drafts;

/// <summary>Says whether iterations have the changes of others, by descent or by having made the same.</summary>
internal static class ChangeComparison
{
    public static async Task<CompareChangesResponse> CompareAsync(Session session, CompareChangesRequest request)
    {
        var pairs = request.Pairs.Column(
            pair => (Asked: pair, Ours: new IterationId(pair.IterationId), Theirs: new IterationId(pair.SourceId)));
        var lineage = await LineageStore.LoadAsync(session, pairs.SelectMany(pair => new[] { pair.Ours, pair.Theirs }));
        var answer = new CompareChangesResponse();
        var apart = new List<(IterationPair Asked, IterationId Base, IterationId Ours, IterationId Theirs)>();
        foreach (var (asked, ours, theirs) in pairs)
        {
            var shared = lineage.MergeBase(ours, theirs);
            if (shared == theirs)
            {
                answer.Descending.Add(asked);
            }
            else if (shared is { } mergeBase)
            {
                apart.Add((asked, mergeBase, ours, theirs));
            }
        }

        var contents = await ContentStore.LoadAsync(
            session, [.. apart.SelectMany(one => new[] { one.Base, one.Ours, one.Theirs })]);
        answer.Lacking.Add(
            from one in apart
            where !HasChanges(contents[one.Base], contents[one.Ours], contents[one.Theirs])
            select one.Asked);
        return answer;
    }

    private static bool HasChanges(Content ancestor, Content ours, Content theirs)
    {
        var merge = new ThreeWayMerge(new Dictionary<string, string>());
        return merge.Merge(ancestor, ours, theirs).HasSame(ours) && merge.Conflicts.Count == 0;
    }
}
