using Google.Protobuf;
using Plm.Change.Model;
using Plm.Change.V1;

namespace Plm.Change.Storage;

/// <summary>The baselines that notices are to edit, and the edits that their releases made.</summary>
internal static class ImpactStore
{
    public static Task<List<Impact>> OfAsync(Session session, long itemId) =>
        session.QueryAsync(
            $"SELECT * FROM impacts WHERE item_id = {itemId} ORDER BY baseline_key",
            row => new Impact(row.Text("baseline"), (Intent)row.Get<int>("intent"), row.Text("added_by")));

    /// <summary>
    /// An instant at which each of a notice's baselines had its name, since none is deleted while the notice is open.
    /// </summary>
    public static async Task<DateTimeOffset?> NamedTimeAsync(Session session, long itemId)
    {
        var latest = await session.QueryAsync(
            $"SELECT add_time FROM impacts WHERE item_id = {itemId} ORDER BY add_time DESC LIMIT 1",
            row => row.Get<DateTimeOffset>("add_time"));
        return latest is [var time] ? time : null;
    }

    public static Task<List<long>> ItemsNamingAsync(Session session, string baseline) => session.QueryAsync(
        $"SELECT item_id FROM impacts WHERE baseline_key = {NameKey.Of(baseline)}", row => row.Id("item_id"));

    public static async Task<bool> RemoveAsync(Session session, long itemId, string baseline) =>
        await session.ExecuteAsync(
            $"DELETE FROM impacts WHERE item_id = {itemId} AND baseline_key = {NameKey.Of(baseline)}") > 0;

    public static Task AddAsync(Session session, long itemId, Impact impact) => session.ExecuteAsync($"""
        INSERT INTO impacts
        VALUES ({itemId}, {NameKey.Of(impact.Baseline)}, {impact.Baseline}, {(int)impact.Intent},
          {impact.AddedBy}, {session.Now})
        """);

    public static Task<List<(long ItemId, string Baseline)>> AddedByAsync(Session session, string user) =>
        session.QueryAsync(
            $"SELECT item_id, baseline FROM impacts WHERE added_by = {user} ORDER BY item_id, baseline_key",
            row => (row.Id("item_id"), row.Text("baseline")));

    public static Task SetAdderAsync(Session session, long itemId, string baseline, string user) =>
        session.ExecuteAsync(
            $"UPDATE impacts SET added_by = {user} WHERE item_id = {itemId} AND baseline_key = {NameKey.Of(baseline)}");

    public static Task KeepEditsAsync(Session session, long itemId, List<BaselineEffect> effects) =>
        session.ExecuteAsync($"""
            INSERT INTO releases
            VALUES ({itemId}, {new PreviewReleaseResponse { BaselineEffects = { effects } }.ToByteArray()})
            ON CONFLICT (item_id) DO UPDATE SET edits = excluded.edits
            """);

    public static async Task<List<BaselineEffect>> EditsAsync(Session session, long itemId)
    {
        var kept = await session.QueryAsync(
            $"SELECT edits FROM releases WHERE item_id = {itemId}",
            row => row.Message("edits", PreviewReleaseResponse.Parser));
        return [.. kept.SelectMany(edits => edits.BaselineEffects)];
    }
}
