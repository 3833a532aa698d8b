using Plm.Change.Items;
using Plm.Versioning.V1;
using Serilog;

namespace Plm.Change.Following;

/// <summary>
/// Follows the commit of an import or a line's edit under a notice with its links. Versioning asks for that at once,
/// and this looks every few seconds for what a crash has left waiting.
/// </summary>
internal sealed class ResultLinking(
    Database database, VersioningPeer versioning, DraftPeer drafts, ResultLinker linker, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(5), log)
{
    public async Task LinkAsync(Call call, ObjectRef? item)
    {
        var request = new GetObjectsRequest { Objects = { item ?? new ObjectRef() }, AllowMissing = true };
        await LinkAllAsync(call, (await versioning.GetAsync(call, request)).Column(found => found.Id));
    }

    protected override async Task WorkAsync(Call call)
    {
        foreach (var noticeId in (await drafts.UnlinkedAsync(call, [])).Select(batch => batch.NoticeId).Distinct())
        {
            await LinkAllAsync(call, [noticeId]);
        }
    }

    private async Task LinkAllAsync(Call call, long[] itemIds)
    {
        var batchIds = await database.CoordinateAsync(call, session => linker.LinkWaitingAsync(session, itemIds));
        await drafts.ForgetUnlinkedAsync(call, batchIds);
    }
}
