using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>
/// Names masters for a caller, who may learn the number of an object of which they may read some revision.
/// </summary>
internal sealed class NumberReader(AccessGate gate)
{
    public async Task<ReadableNumbers> OfAsync(Session session, IEnumerable<MasterId> masterIds)
    {
        var ids = masterIds.Distinct().ToList();
        if (ids.Count == 0)
        {
            return ReadableNumbers.None;
        }

        return ReadableNumbers.Of(await gate.ReadableAsync(session.Call, await VersionStore.LoadAsync(session, ids)));
    }

    /// <summary>Of the end items that some ranges count.</summary>
    public Task<ReadableNumbers> OfEndItemsAsync(Session session, IEnumerable<RangeStamp> ranges) =>
        OfAsync(session, ranges.Select(stamp => stamp.Scope.EndItem).OfType<MasterId>());

    /// <summary>A comparison that can name what these contents name, as it would be after any assumed stamps.</summary>
    public async Task<ContentDiff> DiffForAsync(
        Session session, IEnumerable<Content> contents, ILookup<VersionId, StampUpdate>? assumed = null)
    {
        var ids = contents.SelectMany(content => content.MasterIds).Distinct().ToList();
        var named = ids.Count > 0 ? await VersionStore.LoadAsync(session, ids) : [];
        var readable = await gate.ReadableAsync(session.Call, named);
        var labeled = assumed is null ? named : await AssumedStamps.ApplyAsync(session, named, assumed);
        var labels = labeled.IntersectBy(readable.Select(one => one.Id), one => one.Id);
        return new(ReadableNumbers.Of(readable), labels.ToDictionary(one => one.Id, one => one.Revision));
    }
}
