using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Serilog;

namespace Plm.Change.Following;

/// <summary>Tells versioning whose drafts the results are that release 0.1.0 or a load of links has left.</summary>
internal sealed class DraftMarking(Database database, GovernedLinks governed, DraftPeer drafts, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(5), log)
{
    protected override Task WorkAsync(Call call) => database.CoordinateAsync(call, async session =>
    {
        var itemIds = await DraftStore.TakeUnmarkedAsync(session);
        var links = await LinkStore.OfItemsAsync(session, [.. itemIds], ChangeLinkKind.Resulting);
        var holds = await governed.ToResultsAsync(session, links.Column(link => link.VersionId));
        var open = holds.Where(hold => hold.IsOpen && hold.Lead.Kind() == ItemKind.Notice);
        foreach (var notice in open.GroupBy(hold => hold.Lead.Id, hold => hold.Link.VersionId))
        {
            await drafts.MarkAsync(call, notice.Key, notice);
        }

        return itemIds.Count;
    });
}
