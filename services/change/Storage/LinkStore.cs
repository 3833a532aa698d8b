using Google.Protobuf;
using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Platform.Events;

namespace Plm.Change.Storage;

/// <summary>Links are found in the order of the versions that they lead to, and then of their own ids.</summary>
internal static class LinkStore
{
    /// <summary>For how many items a walk over all links loads them at a time.</summary>
    public const int ItemsAtOnce = 200;

    /// <summary>Makes the writes to an item and its tasks take turns.</summary>
    public static Task LockItemAsync(Session session, long leadId) => session.LockAsync($"item:{leadId}");

    public static Task<List<ItemLink>> OfItemsAsync(Session session, long[] itemIds) =>
        FindAsync(session, $"item_id = ANY({itemIds})");

    public static Task<List<ItemLink>> OfItemsAsync(Session session, long[] itemIds, ChangeLinkKind kind) =>
        FindAsync(session, $"item_id = ANY({itemIds}) AND {Is(kind)}");

    public static Task<List<ItemLink>> OfItemToMastersAsync(Session session, long itemId, long[] masterIds) =>
        FindAsync(session, $"item_id = {itemId} AND master_id = ANY({masterIds})");

    /// <summary>The links of some items, and of their tasks.</summary>
    public static Task<List<ItemLink>> WithTasksAsync(Session session, params long[] itemIds) =>
        FindAsync(session, OfItemsOrTheirTasks(itemIds));

    public static Task<long> CountWithTasksAsync(Session session, long itemId) =>
        session.ScalarAsync<long>($"SELECT count(*) FROM links WHERE {OfItemsOrTheirTasks([itemId])}");

    /// <summary>
    /// Keeps a cancellation from being followed until its answer has been read, which would otherwise show some of what
    /// follows and not the rest.
    /// </summary>
    public static Task LockCancellationAsync(Session session, long itemId) => session.LockAsync($"cancel:{itemId}");

    public static Task<List<ItemLink>> ToVersionAsync(Session session, long versionId) =>
        FindAsync(session, $"version_id = {versionId}");

    public static Task<List<ItemLink>> ToVersionsAsync(Session session, long[] versionIds, ChangeLinkKind kind) =>
        FindAsync(session, $"version_id = ANY({versionIds}) AND {Is(kind)}");

    /// <summary>Null for an item that is no task.</summary>
    public static async Task<long?> NoticeOfAsync(Session session, long taskId) =>
        (await ToVersionsAsync(session, [taskId], ChangeLinkKind.Task)).FirstOrDefault()?.ItemId;

    public static Task<List<ItemLink>> ToMastersAsync(Session session, long[] masterIds) =>
        FindAsync(session, $"master_id = ANY({masterIds})");

    /// <summary>The links to affected objects that may name one of the masters as a stand-in or an end item.</summary>
    public static Task<List<ItemLink>> MaybeNamingAsync(Session session, long[] masterIds) => FindAsync(
        session,
        $"{Is(ChangeLinkKind.Affected)} AND (named_ids && {masterIds} OR named_ids IS NULL AND details <> '')");

    /// <summary>The links by which other items than one have the versions as their results.</summary>
    public static Task<List<ItemLink>> ResultsOfOthersAsync(Session session, long itemId, long[] versionIds) =>
        FindAsync(
            session, $"version_id = ANY({versionIds}) AND {Is(ChangeLinkKind.Resulting)} AND item_id <> {itemId}");

    /// <summary>Every link that has another of its kind between the same two objects.</summary>
    public static Task<List<ItemLink>> DuplicatesAsync(Session session) => FindAsync(session, $"""
        (item_id, kind, version_id) IN (
          SELECT item_id, kind, version_id FROM links GROUP BY 1, 2, 3 HAVING count(*) > 1)
        """);

    public static Task<List<long>> LinkingItemsAsync(Session session) =>
        session.QueryAsync($"SELECT DISTINCT item_id FROM links ORDER BY 1", row => row.Id("item_id"));

    public static Task<List<long>> LinkedMastersAsync(Session session) =>
        session.QueryAsync($"SELECT DISTINCT master_id FROM links", row => row.Id("master_id"));

    /// <summary>Whether a link leads to one of the versions, or, if asked, a change hangs on anything at all.</summary>
    public static Task<bool> AnyToAsync(Session session, long[] versionIds, bool orAnyHanging) =>
        session.ScalarAsync<bool>($"""
            SELECT EXISTS (SELECT FROM links WHERE version_id = ANY({versionIds}))
              OR {orAnyHanging} AND EXISTS (SELECT FROM links WHERE {Is(ChangeLinkKind.Hanging)})
            """);

    public static Task InsertAsync(Session session, List<ItemLink> links) => session.ExecuteAsync($"""
        INSERT INTO links (item_id, kind, version_id, master_id, details, modify_time, named_ids)
        SELECT item, kind, version, master, details, time, named::bigint[]
        FROM unnest({links.Column(l => l.ItemId)}, {links.Column(l => (int)l.Kind)},
          {links.Column(l => l.VersionId)}, {links.Column(l => l.MasterId)},
          {links.Column(l => l.Details.ToByteArray())}, {links.Column(l => l.ModifyTime ?? session.Now)},
          {links.Column(NamedIdsOf)}) AS new (item, kind, version, master, details, time, named)
        """);

    public static Task UpdateAsync(Session session, List<ItemLink> links) => session.ExecuteAsync($"""
        UPDATE links SET details = new.details, modify_time = {session.Now}, named_ids = new.named::bigint[]
        FROM unnest({links.Column(l => l.Id)}, {links.Column(l => l.Details.ToByteArray())}, {links.Column(NamedIdsOf)})
          AS new (id, details, named)
        WHERE links.id = new.id AND links.details <> new.details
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
        await UpdateAsync(session, known.ConvertAll(link => link with { Details = link.DetailsWith(given) }));
        var unlinked = versions.ExceptBy(known.Select(link => link.VersionId), one => one.Id);
        await InsertAsync(
            session, [.. unlinked.Select(one => new ItemLink(item.Id, kind, one.Id, one.MasterId, given))]);
        await LogAsync(session, "linked", item, kind, versions);
    }

    public static Task DeleteAsync(Session session, IEnumerable<ItemLink> links) =>
        session.ExecuteAsync($"DELETE FROM links WHERE id = ANY({links.Column(link => link.Id)})");

    /// <summary>Takes every link from and to the versions, and the baseline impacts of those that were items.</summary>
    public static Task DeleteAllOfAsync(Session session, long[] versionIds) => session.ExecuteAsync($"""
        WITH no_impacts AS (DELETE FROM impacts WHERE item_id = ANY({versionIds}))
        DELETE FROM links WHERE item_id = ANY({versionIds}) OR version_id = ANY({versionIds})
        """);

    public static Task LogAsync(
        Session session, string name, ObjectVersion item, ChangeLinkKind kind, IEnumerable<ObjectVersion> versions) =>
        session.LogAsync(
            name, versions.Select(version => version.ToSubject()),
            new Dictionary<string, string> { ["change"] = item.Number, ["kind"] = Words.Of(kind) });

    /// <summary>As an array's text, since unnest would flatten an array of arrays.</summary>
    private static string NamedIdsOf(ItemLink link) => $"{{{string.Join(',', link.NamedIds())}}}";

    private static Sql Is(ChangeLinkKind kind) => $"kind = {(int)kind}";

    private static Sql OfItemsOrTheirTasks(long[] itemIds) => $"""
        item_id IN (SELECT unnest({itemIds})
          UNION SELECT version_id FROM links WHERE item_id = ANY({itemIds}) AND {Is(ChangeLinkKind.Task)})
        """;

    private static Task<List<ItemLink>> FindAsync(Session session, Sql condition) =>
        session.QueryAsync($"SELECT * FROM links WHERE {condition} ORDER BY version_id, id", Read);

    private static ItemLink Read(Row row) => new(
        row.Id("item_id"), (ChangeLinkKind)row.Get<int>("kind"), row.Id("version_id"), row.Id("master_id"),
        row.Message("details", LinkDetails.Parser))
    {
        Id = row.Id("id"),
        ModifyTime = row.Get<DateTimeOffset>("modify_time"),
    };
}
