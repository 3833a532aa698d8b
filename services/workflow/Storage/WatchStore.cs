namespace Plm.Workflow.Storage;

/// <summary>Who watches which object.</summary>
internal static class WatchStore
{
    public static Task AddAsync(Session session, long masterId, string number) => session.ExecuteAsync($"""
        INSERT INTO watches VALUES ({session.Call.User}, {masterId}, {NameKey.Of(number)}, {session.Now})
        ON CONFLICT (watcher, master_id) DO UPDATE SET number_key = excluded.number_key
        """);

    public static Task RemoveAsync(Session session, long masterId) =>
        session.ExecuteAsync($"DELETE FROM watches WHERE watcher = {session.Call.User} AND master_id = {masterId}");

    /// <summary>The masters that the caller watches, or of one master just that.</summary>
    public static Task<List<long>> WatchedAsync(Session session, long? masterId, Page page) => session.QueryAsync(
        $"""
        SELECT master_id FROM watches
        WHERE watcher = {session.Call.User} AND {masterId ?? 0} IN (0, master_id) AND master_id > {page.AfterId}
        ORDER BY master_id LIMIT {page.Size + 1}
        """,
        row => row.Id("master_id"));

    public static Task<List<string>> WatchersAsync(Session session, long masterId) =>
        session.QueryAsync($"SELECT watcher FROM watches WHERE master_id = {masterId}", row => row.Text("watcher"));

    /// <summary>The watches that objects with these numbers had at some time.</summary>
    public static Task<List<(string Watcher, long MasterId, string NumberKey)>> OnNumbersAsync(
        Session session, IEnumerable<string> numbers, DateTimeOffset time) => session.QueryAsync(
        $"SELECT * FROM watches WHERE number_key = ANY({numbers.Column(NameKey.Of)}) AND since <= {time}",
        row => (row.Text("watcher"), row.Id("master_id"), row.Text("number_key")));

    public static Task RenameAsync(Session session, long[] masterIds, string number) => session.ExecuteAsync(
        $"UPDATE watches SET number_key = {NameKey.Of(number)} WHERE master_id = ANY({masterIds})");
}
