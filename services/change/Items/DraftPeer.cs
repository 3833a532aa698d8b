using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>What this service asks of versioning about a notice's drafts, with every right.</summary>
internal sealed class DraftPeer(Peers peers)
{
    /// <summary>The notice's draft of each version.</summary>
    public async Task<OpenDraftsResponse> OpenAsync(Call call, long noticeId, List<ObjectVersion> versions)
    {
        var request = new OpenDraftsRequest { NoticeId = noticeId, VersionIds = { versions.Select(one => one.Id) } };
        return versions.Count == 0 ? new() : await Client(call).OpenDraftsAsync(request);
    }

    /// <summary>Says whose drafts some results are, and changes nothing else.</summary>
    public async Task MarkAsync(Call call, long noticeId, IEnumerable<long> versionIds) =>
        await Client(call).OpenDraftsAsync(new() { NoticeId = noticeId, VersionIds = { versionIds }, MarkOnly = true });

    /// <summary>For a notice that has ended.</summary>
    public async Task EndAllAsync(Call call, long noticeId, bool keep) =>
        await Client(call).EndDraftsAsync(new() { NoticeId = noticeId, Keep = keep });

    /// <summary>For drafts that leave a notice which goes on.</summary>
    public async Task EndAsync(Call call, long noticeId, long[] versionIds, bool keep)
    {
        if (versionIds.Length > 0)
        {
            await Client(call).EndDraftsAsync(new() { NoticeId = noticeId, VersionIds = { versionIds }, Keep = keep });
        }
    }

    public async Task<MergeDraftsResponse> MergeAsync(Call call, ObjectVersion notice, bool dryRun) =>
        await Client(call).MergeDraftsAsync(new() { Change = ObjectRef.ToVersion(notice.Id), DryRun = dryRun });

    public async Task<PlaceDraftsResponse> PlaceAsync(Call call, IEnumerable<ObjectVersion> releasing) =>
        await Client(call).PlaceDraftsAsync(new() { VersionIds = { releasing.Select(version => version.Id) } });

    public async Task<IReadOnlyList<long>> MarkedIdsAsync(Call call, ObjectVersion notice) =>
        (await Client(call).ListDraftsAsync(new() { NoticeId = notice.Id })).VersionIds;

    public async Task<IReadOnlyList<long>> DraftingNoticeIdsAsync(Call call) =>
        (await Client(call).ListDraftingNoticesAsync(new())).NoticeIds;

    /// <summary>What imports and edits of lines have drafted under some items, or with none under any.</summary>
    public async Task<List<UnlinkedResults>> UnlinkedAsync(Call call, long[] itemIds) =>
        [.. (await Client(call).ListUnlinkedResultsAsync(new() { ItemIds = { itemIds } })).Batches];

    public async Task ForgetUnlinkedAsync(Call call, List<long> batchIds)
    {
        if (batchIds.Count > 0)
        {
            await Client(call).ForgetUnlinkedResultsAsync(new() { BatchIds = { batchIds } });
        }
    }

    public async Task<CompareChangesResponse> CompareAsync(Call call, List<IterationPair> pairs) =>
        pairs.Count == 0 ? new() : await Client(call).CompareChangesAsync(new() { Pairs = { pairs } });

    private DraftService.DraftServiceClient Client(Call call) => new(peers.AsSystem(call));
}
