using Plm.Lifecycle.Model;

namespace Plm.Lifecycle.Storage;

internal static class PromotionStore
{
    /// <summary>A request that is prepared again after a crash has a new phase.</summary>
    public static Task PutAsync(Session session, long requestId, string phase, string state) =>
        session.ExecuteAsync($"""
            INSERT INTO promotions VALUES ({requestId}, {phase}, {state})
            ON CONFLICT (request_id) DO UPDATE SET phase = excluded.phase
            """);

    /// <summary>The ids of the requests that each version has been a member of, newest first.</summary>
    public static async Task<ILookup<long, long>> RequestsOfAsync(Session session, long[] versionIds)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT version_id, request_id FROM holdings JOIN promotions USING (phase)
            WHERE version_id = ANY({versionIds}) ORDER BY request_id DESC
            """,
            row => (VersionId: row.Id("version_id"), RequestId: row.Id("request_id")));
        return rows.ToLookup(row => row.VersionId, row => row.RequestId);
    }

    public static async Task<RequestedPromotion> GetAsync(Session session, ObjectVersion request)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM promotions WHERE request_id = {request.Id}",
            row => (State: row.Text("state"), Phase: row.Text("phase")));
        if (rows is not [var stored])
        {
            throw Refuse.Invalid($"{request.Number} is not a promotion request that has been submitted.");
        }

        return new(request.Id, stored.State, await HoldingStore.IterationsAsync(session, stored.Phase, request.Id));
    }
}
