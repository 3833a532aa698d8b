namespace Plm.Platform.Events;

/// <summary>Tells a follower where the events of a scope lie in this service's log, and sends none of them.</summary>
internal sealed class EventLocator(Database database, Relay relay)
{
    public async Task<LocateEventsResponse> LocateAsync(Call call, LocateEventsRequest request)
    {
        await EventLog.SequenceAsync(database, call);
        var answer = await database.PeekAsync(call, session => ReadAsync(session, request));
        if (answer.Positions.Count > 0)
        {
            // Someone is about to wait for their messages.
            relay.Hurry();
        }

        return answer;
    }

    private static async Task<LocateEventsResponse> ReadAsync(Session session, LocateEventsRequest request)
    {
        var answers = await session.QueryAsync(
            $"SELECT {LogIdentity.Expression} AS log, max(position) AS last FROM events",
            row => new LocateEventsResponse { LogId = row.Text("log"), LastPosition = row.Id("last") });
        var answer = answers[0];
        if (request.Selector is null || answer.LastPosition <= request.AfterPosition)
        {
            return answer;
        }

        var events = await session.QueryAsync(
            $"""
            SELECT position, correlation, version_ids, octet_length(body) AS bytes FROM events
            WHERE position > {request.AfterPosition}
            """,
            row => (Outline: OutlineOf(row), Bytes: row.Get<int>("bytes")));
        answer.Positions.Add(EventScope.From(request.Selector).PositionsAmong(events.Select(one => one.Outline)));
        var own = answer.Positions.ToHashSet();
        var last = answer.Positions.LastOrDefault();
        answer.BacklogBytes = events
            .Where(one => one.Outline.Position < last && !own.Contains(one.Outline.Position))
            .Sum(one => (long)one.Bytes);
        return answer;
    }

    private static EventOutline OutlineOf(Row row) => new(
        row.Id("position"),
        row.Get<Guid?>("correlation"),
        row.IsNull("version_ids") ? null : row.Get<long[]>("version_ids"));
}
