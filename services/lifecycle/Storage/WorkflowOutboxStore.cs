using Google.Protobuf;
using Plm.Platform.Events;
using Plm.Workflow.V1;

namespace Plm.Lifecycle.Storage;

/// <summary>The requests that wait for workflow. An entry's id stands as its position.</summary>
internal static class WorkflowOutboxStore
{
    public static Sql Figure => $"SELECT 'moves_untold', count(*) FROM workflow_outbox";

    public static Task<bool> AnyAsync(Session session) =>
        session.ScalarAsync<bool>($"SELECT EXISTS (SELECT FROM workflow_outbox)");

    public static Task AddAsync(Session session, Event logged, FollowPhasesRequest request) => session.ExecuteAsync($"""
        INSERT INTO workflow_outbox (correlation, version_ids, request, event)
        VALUES (nullif({logged.CorrelationId}, '')::uuid, {request.Changes.Column(change => change.VersionId)},
          {request.ToByteArray()}, {logged.ToByteArray()})
        """);

    public static Task<List<EventOutline>> OutlinesAsync(Session session) => session.QueryAsync(
        $"SELECT id, correlation, version_ids FROM workflow_outbox",
        row => new EventOutline(row.Id("id"), row.Get<Guid?>("correlation"), row.Get<long[]>("version_ids")));

    /// <summary>Waits for a transaction that is delivering the entry, and is empty if that has done so.</summary>
    public static Task<List<(Event Event, FollowPhasesRequest Request)>> TakeAsync(Session session, long id) =>
        session.QueryAsync(
            $"DELETE FROM workflow_outbox WHERE id = {id} RETURNING event, request",
            row => (row.Message("event", Event.Parser), row.Message("request", FollowPhasesRequest.Parser)));
}
