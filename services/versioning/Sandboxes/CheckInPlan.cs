using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Sandboxes;

/// <summary>What checking in some of a sandbox's work would do.</summary>
/// <param name="Sandbox">The sandbox.</param>
/// <param name="Merges">The copies that leave, each merged with its original.</param>
/// <param name="Created">The new objects that leave.</param>
/// <param name="Arrivals">What each of those is to be in the enterprise.</param>
/// <param name="Staying">The work that stays.</param>
/// <param name="Contents">Of the new objects, and of the work that stays.</param>
internal sealed record CheckInPlan(
    SandboxRecord Sandbox,
    List<CopyMerge> Merges,
    List<Version> Created,
    List<ObjectOrder> Arrivals,
    List<Version> Staying,
    Dictionary<IterationId, Content> Contents)
{
    public List<Version> Leaving => [.. Created, .. Merges.Select(merge => merge.Copy)];

    public List<(PartNumber Number, Content Before, Content After)> Changes =>
    [
        .. Created.Select(version => (version.Number, Content.Empty, Contents[version.IterationId])),
        .. Merges.Select(merge => (merge.Copy.Number, merge.Current, merge.Merged)),
    ];
}
