using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Versioning.Storage;

/// <summary>The drafts that are committed, and that the change service has yet to link to their notices.</summary>
internal static class UnlinkedResultStore
{
    public static Sql Figure => $"SELECT 'results_unlinked', count(*) FROM unlinked_results";

    /// <summary>The caller has locked the notice.</summary>
    public static Task AddAsync(Session session, UnlinkedResults batch) => session.ExecuteAsync($"""
        INSERT INTO unlinked_results (notice_id, item_id, body)
        VALUES ({batch.NoticeId}, {batch.ItemId}, {batch.ToByteArray()})
        """);

    /// <summary>All batches of each notice that is named, or whose task has one. With no items, every batch.</summary>
    public static Task<List<UnlinkedResults>> ListAsync(Session session, long[] itemIds) => session.QueryAsync(
        $"""
        SELECT id, body FROM unlinked_results
        WHERE {itemIds.Length == 0} OR notice_id IN (
          SELECT notice_id FROM unlinked_results WHERE notice_id = ANY({itemIds}) OR item_id = ANY({itemIds}))
        ORDER BY id
        """,
        row => new UnlinkedResults(row.Message("body", UnlinkedResults.Parser)) { Id = row.Id("id") });

    public static Task DeleteAsync(Session session, long[] ids) =>
        session.ExecuteAsync($"DELETE FROM unlinked_results WHERE id = ANY({ids})");
}
