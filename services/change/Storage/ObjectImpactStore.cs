using Google.Protobuf;
using Plm.Change.V1;

namespace Plm.Change.Storage;

/// <summary>The objects that notices name for delegates, and what those have yet to apply to them.</summary>
internal static class ObjectImpactStore
{
    public static Task<List<(long MasterId, Intent Intent, string AddedBy)>> OfAsync(Session session, long itemId) =>
        session.QueryAsync(
            $"SELECT * FROM object_impacts WHERE item_id = {itemId}",
            row => (row.Id("master_id"), (Intent)row.Get<int>("intent"), row.Text("added_by")));

    public static Task PutAsync(Session session, long itemId, long[] masterIds, Intent intent) =>
        session.ExecuteAsync($"""
            INSERT INTO object_impacts SELECT {itemId}, unnest({masterIds}), {(int)intent}, {session.Call.User}
            ON CONFLICT (item_id, master_id) DO UPDATE SET intent = excluded.intent, added_by = excluded.added_by
            """);

    public static Task<List<(long ItemId, long MasterId)>> AddedByAsync(Session session, string user) =>
        session.QueryAsync(
            $"SELECT item_id, master_id FROM object_impacts WHERE added_by = {user} ORDER BY item_id, master_id",
            row => (row.Id("item_id"), row.Id("master_id")));

    public static Task SetAdderAsync(Session session, long itemId, long masterId, string user) => session.ExecuteAsync(
        $"UPDATE object_impacts SET added_by = {user} WHERE item_id = {itemId} AND master_id = {masterId}");

    public static Task RemoveAsync(Session session, long itemId, long[] masterIds) =>
        session.ExecuteAsync($"DELETE FROM object_impacts WHERE item_id = {itemId} AND master_id = ANY({masterIds})");

    public static Task DeleteAllOfAsync(Session session, long[] itemIds) => session.ExecuteAsync($"""
        WITH no_effects AS (DELETE FROM unapplied_effects WHERE item_id = ANY({itemIds}))
        DELETE FROM object_impacts WHERE item_id = ANY({itemIds})
        """);

    /// <summary>In place of those that an earlier attempt at the release kept.</summary>
    public static async Task KeepUnappliedAsync(Session session, long itemId, IEnumerable<ObjectEffect> effects)
    {
        var bodies = effects.Where(effect => effect.Skipped.Length == 0).Column(effect => effect.ToByteArray());
        await session.ExecuteAsync($"DELETE FROM unapplied_effects WHERE item_id = {itemId}");
        await session.ExecuteAsync($"""
            INSERT INTO unapplied_effects
            SELECT {itemId}, place, effect FROM unnest({bodies}) WITH ORDINALITY AS planned (effect, place)
            """);
    }

    public static Task<List<(int Position, ObjectEffect Effect)>> UnappliedAsync(Session session, long itemId) =>
        session.QueryAsync(
            $"SELECT * FROM unapplied_effects WHERE item_id = {itemId} ORDER BY position",
            row => (row.Get<int>("position"), row.Message("effect", ObjectEffect.Parser)));

    /// <summary>False when another attempt has got there first.</summary>
    public static async Task<bool> MarkAppliedAsync(Session session, long itemId, int[] positions) =>
        await session.ExecuteAsync(
            $"DELETE FROM unapplied_effects WHERE item_id = {itemId} AND position = ANY({positions})") > 0;
}
