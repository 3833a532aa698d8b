using Plm.Effectivity.V1;

namespace Plm.Effectivity.Model;

/// <summary>All that one commit does to the ranges that are approved, and to which versions count for units.</summary>
internal sealed record RangeEdit(IReadOnlyCollection<Assignment> Assignments)
{
    /// <summary>The versions that are not effective, and become so.</summary>
    public HashSet<long> ReleasedIds { get; init; } = [];

    /// <summary>The versions that are effective, and stop being so.</summary>
    public HashSet<long> WithdrawnIds { get; init; } = [];

    public bool Moves(ObjectVersion version) => ReleasedIds.Contains(version.Id) || WithdrawnIds.Contains(version.Id);

    public bool CountsAfterwards(ObjectVersion version) => version.Lifecycle.Effective
        ? !WithdrawnIds.Contains(version.Id)
        : ReleasedIds.Contains(version.Id);
}
