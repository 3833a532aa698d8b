using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>Which changes of their other revisions a release's results have.</summary>
internal sealed class Descent(CompareChangesResponse compared)
{
    private readonly HashSet<IterationPair> _descending = [.. compared.Descending];
    private readonly HashSet<IterationPair> _lacking = [.. compared.Lacking];

    /// <summary>
    /// Each result that may get units, with its upstream and with the revisions that may lose them. Of the earlier main
    /// series the last stands for all.
    /// </summary>
    public static List<IterationPair> PairsOf(ReleasePlan plan) =>
    [
        .. from result in plan.Results
           where plan.Arrives(result) || (result.Lifecycle.Effective && !plan.Moves(result))
           let predecessor = plan.PredecessorOf(result)
           from other in plan.Revisions[result.MasterId]
           where other.Id != result.Id && (other.Lifecycle.Effective || other.Id == result.UpstreamId)
           where !other.IsEarlierThan(result) || other.Id == predecessor?.Id
           select PairOf(result, other),
    ];

    public bool Lacks(ObjectVersion result, ObjectVersion other) => _lacking.Contains(PairOf(result, other));

    public bool BuildsOn(ObjectVersion result, ObjectVersion other) => _descending.Contains(PairOf(result, other));

    private static IterationPair PairOf(ObjectVersion result, ObjectVersion other) =>
        new() { IterationId = result.IterationId, SourceId = other.IterationId };
}
