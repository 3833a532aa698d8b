using Google.Protobuf;
using Plm.Change.V1;
using Plm.Platform.Events;

namespace Plm.Change.Links;

internal sealed record ItemLink(long ItemId, ChangeLinkKind Kind, long VersionId, long MasterId, LinkDetails Details)
{
    public long Id { get; init; }

    public DateTimeOffset? ModifyTime { get; init; }

    /// <summary>Of duplicates, the one that counts: the one that plans effectivity, or else the newest.</summary>
    public static ItemLink Preferred(IEnumerable<ItemLink> duplicates) =>
        duplicates.MaxBy(link => (link.Details.Planned.Count > 0, link.ModifyTime, link.Id))!;
}

internal static class LinkStore
{
    public static Sql Is(ChangeLinkKind kind) => $"kind = {(int)kind}";

    public static Task<List<ItemLink>> FindAsync(Session session, Sql condition) =>
        session.QueryAsync(
            $"SELECT * FROM links WHERE {condition} ORDER BY version_id, id",
            row => new ItemLink(
                row.Id("item_id"), (ChangeLinkKind)row.Get<int>("kind"), row.Id("version_id"), row.Id("master_id"),
                row.Message("details", LinkDetails.Parser))
            {
                Id = row.Id("id"),
                ModifyTime = row.Get<DateTimeOffset>("modify_time"),
            });

    /// <summary>The links of some items, and of their tasks.</summary>
    public static Task<List<ItemLink>> WithTasksAsync(Session session, params long[] itemIds) => FindAsync(session, $"""
        item_id IN (SELECT unnest({itemIds})
          UNION SELECT version_id FROM links WHERE item_id = ANY({itemIds}) AND {Is(ChangeLinkKind.Task)})
        """);

    public static Task InsertAsync(Session session, List<ItemLink> links) => session.ExecuteAsync($"""
        INSERT INTO links (item_id, kind, version_id, master_id, details, modify_time)
        SELECT * FROM unnest({links.Column(l => l.ItemId)}, {links.Column(l => (int)l.Kind)},
          {links.Column(l => l.VersionId)}, {links.Column(l => l.MasterId)},
          {links.Column(l => l.Details.ToByteArray())}, {links.Column(l => l.ModifyTime ?? session.Now)})
        """);

    /// <summary>
    /// Links an item to versions. A link that is there takes the details that are given, and keeps its others.
    /// </summary>
    public static async Task PutAsync(
        Session session, ObjectVersion item, ChangeLinkKind kind, List<ObjectVersion> versions, LinkDetails given)
    {
        if (versions.Count == 0)
        {
            return;
        }

        var known = await FindAsync(
            session, $"item_id = {item.Id} AND {Is(kind)} AND version_id = ANY({versions.Column(one => one.Id)})");
        await session.ExecuteAsync($"""
            UPDATE links SET details = new.details, modify_time = {session.Now}
            FROM unnest({known.Column(l => l.Id)}, {known.Column(l => Merged(l.Details, given).ToByteArray())})
              AS new (id, details)
            WHERE links.id = new.id AND links.details <> new.details
            """);
        await InsertAsync(
            session,
            [
                .. versions.ExceptBy(known.Select(link => link.VersionId), one => one.Id)
                .Select(one => new ItemLink(item.Id, kind, one.Id, one.MasterId, given)),
            ]);
        await LogAsync(session, "linked", item, kind, versions);
    }

    public static Task DeleteAsync(Session session, IEnumerable<ItemLink> links) =>
        session.ExecuteAsync($"DELETE FROM links WHERE id = ANY({links.Column(link => link.Id)})");

    public static Task LogAsync(
        Session session, string name, ObjectVersion item, ChangeLinkKind kind, IEnumerable<ObjectVersion> versions) =>
        session.LogAsync(
            name, versions.Select(version => version.ToSubject()),
            new Dictionary<string, string> { ["change"] = item.Number, ["kind"] = Words.Of(kind) });

    private static LinkDetails Merged(LinkDetails kept, LinkDetails given)
    {
        var merged = new LinkDetails(kept);
        merged.Planned.Clear();
        merged.Planned.Add(kept.Planned.Where(stamp => !given.Planned.Any(stamp.SharesScopeWith)));
        merged.MergeFrom(given);
        return merged;
    }
}
