using Grpc.Core;

namespace Plm.Platform.Events;

internal sealed class EventApi(
    ServiceModule module, Database database, EventFeed feed, EventLocator locator, Followers followers,
    IEnumerable<Following> followings)
    : EventService.EventServiceBase
{
    // Stays under the 4 MB that a gRPC client takes by default.
    private const int PageBytes = 3_000_000;

    public override async Task<ListEventsResponse> ListEvents(ListEventsRequest request, ServerCallContext context)
    {
        var call = module.Admit(request.Service, context);
        var page = new Page(request.PageSize, "");
        await EventLog.SequenceAsync(database, call);
        var events = await database.PeekAsync(
            call,
            session => EventLog.ReadAsync(session, module.Name, request.AfterPosition, page.Size, request.Backwards));
        var fitting = FitIntoMessage(events);
        return new() { Events = { fitting }, LastPage = fitting.Count == events.Count && events.Count < page.Size };
    }

    public override Task<SearchEventsResponse> SearchEvents(SearchEventsRequest request, ServerCallContext context) =>
        new EventSearch(module, database).SearchAsync(module.Admit(request.Service, context), request);

    public override Task WatchEvents(
        WatchEventsRequest request, IServerStreamWriter<WatchEventsResponse> responseStream,
        ServerCallContext context) => feed.WatchAsync(module.Admit(request.Service, context), request, responseStream);

    public override async Task<ListParkedEventsResponse> ListParkedEvents(
        ListParkedEventsRequest request, ServerCallContext context)
    {
        var page = new Page(request.PageSize, request.PageToken);
        var parked = await database.QueryAsync(
            module.Admit(request.Service, context),
            $"SELECT id, body, error FROM parked_events WHERE id > {page.AfterId} ORDER BY id LIMIT {page.Size + 1}",
            row => new ParkedEvent
            {
                Id = row.Id("id"),
                Event = row.Message("body", Event.Parser),
                Error = row.Text("error"),
            });
        var (shown, next) = page.Cut(parked, one => Page.KeyOf(one.Id));
        return new() { ParkedEvents = { shown }, NextPageToken = next };
    }

    public override Task<RetryParkedEventResponse> RetryParkedEvent(
        RetryParkedEventRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(module.Admit(request.Service, context), request, async session =>
        {
            var parked = await session.QueryAsync(
                $"DELETE FROM parked_events WHERE id = {request.Id} RETURNING body",
                row => row.Message("body", Event.Parser));
            if (parked is not [var logged]
                || followings.FirstOrDefault(one => one.Source == logged.Service) is not { } following)
            {
                throw Refuse.NotFound("parked event", $"{request.Id}");
            }

            await following.HandleAsync(session.Continuing(logged), logged);
            return new RetryParkedEventResponse();
        });

    public override async Task<CatchUpResponse> CatchUp(CatchUpRequest request, ServerCallContext context)
    {
        await followers.CatchUpAsync(Call.Of(context), EventScope.From(request.Selector));
        return new();
    }

    public override Task<LocateEventsResponse> LocateEvents(LocateEventsRequest request, ServerCallContext context) =>
        locator.LocateAsync(module.Admit(request.Service, context), request);

    /// <summary>The first events, as far as they fit into one answer, and always at least one.</summary>
    private static List<Event> FitIntoMessage(List<Event> events)
    {
        var fitting = new List<Event>();
        var bytes = 0;
        foreach (var logged in events)
        {
            bytes += logged.CalculateSize();
            if (bytes >= PageBytes && fitting.Count > 0)
            {
                break;
            }

            fitting.Add(logged);
        }

        return fitting;
    }
}
