namespace Plm.Change.Storage;

/// <summary>What is to become of an item's drafts. The first two are written before their commits.</summary>
internal static class DraftStore
{
    public static Task SetKeepingAsync(Session session, string phase, bool keep) => keep
        ? session.ExecuteAsync($"INSERT INTO keeps VALUES ({phase}) ON CONFLICT DO NOTHING")
        : session.ExecuteAsync($"DELETE FROM keeps WHERE phase = {phase}");

    /// <summary>Whether the item that was canceled in this phase leaves its drafts in work.</summary>
    public static Task<bool> KeepsAsync(Session session, string phase) =>
        session.ScalarAsync<bool>($"SELECT EXISTS (SELECT FROM keeps WHERE phase = {phase})");

    public static Task AddRestartAsync(Session session, string phase) =>
        session.ExecuteAsync($"INSERT INTO restarts VALUES ({phase}) ON CONFLICT DO NOTHING");

    /// <summary>Whether the review of this phase starts again once its notice has been sent back.</summary>
    public static Task<bool> RestartsAsync(Session session, string phase) =>
        session.ScalarAsync<bool>($"SELECT EXISTS (SELECT FROM restarts WHERE phase = {phase})");

    public static Task AddUnmarkedAsync(Session session, long[] itemIds) =>
        session.ExecuteAsync($"INSERT INTO unmarked_items SELECT unnest({itemIds}) ON CONFLICT DO NOTHING");

    /// <summary>0 if none of the notice's batches has been linked.</summary>
    public static Task<long> LastLinkedBatchAsync(Session session, long noticeId) =>
        session.ScalarAsync<long>($"SELECT batch_id FROM linked_batches WHERE notice_id = {noticeId}");

    public static Task SetLastLinkedBatchAsync(Session session, long noticeId, long batchId) =>
        session.ExecuteAsync($"""
            INSERT INTO linked_batches VALUES ({noticeId}, {batchId})
            ON CONFLICT (notice_id) DO UPDATE SET batch_id = excluded.batch_id
            """);

    public static Task<List<long>> UnmarkedAsync(Session session) =>
        session.QueryAsync($"SELECT item_id FROM unmarked_items", row => row.Id("item_id"));

    /// <summary>Takes them off the list, if the transaction commits.</summary>
    public static Task<List<long>> TakeUnmarkedAsync(Session session) =>
        session.QueryAsync($"DELETE FROM unmarked_items RETURNING item_id", row => row.Id("item_id"));
}
