using Grpc.Core;
using Microsoft.Extensions.Hosting;

namespace Plm.Platform.Events;

/// <summary>Streams a service's log to a user, as far as they may read what it is about.</summary>
internal sealed class EventFeed(
    ServiceModule module, Database database, VersioningPeer versioning, Authenticator authenticate,
    IHostApplicationLifetime lifetime)
{
    private const int Batch = 20;
    private const int GlancesPerHeartbeat = 60;

    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(500);

    public async Task WatchAsync(Call call, WatchEventsRequest request, IServerStreamWriter<WatchEventsResponse> stream)
    {
        var pattern = new KeyPattern(request.Pattern);
        var position = request.HasAfterPosition ? request.AfterPosition : await EventLog.EndAsync(database, call);
        for (var glances = 0; !lifetime.ApplicationStopping.IsCancellationRequested; glances++)
        {
            var events = await database.PeekAsync(
                call, session => EventLog.ReadAsync(session, module.Name, position, Batch));
            if (events.Count > 0 || glances % GlancesPerHeartbeat == 0)
            {
                // The token and its rights may have changed since the stream began.
                call = call with
                {
                    IsAdministrator = call.IsService
                        || (await authenticate(call.Token, call.Cancellation)).Administrator,
                };
                position = events.LastOrDefault()?.Position ?? position;
                foreach (var shown in await ShowAsync(call, events.FindAll(one => pattern.Matches(one.Key))))
                {
                    await stream.WriteAsync(new() { Event = shown, Position = shown.Position }, call.Cancellation);
                }

                await stream.WriteAsync(new() { Position = position }, call.Cancellation);
            }

            await Task.Delay(events.Count == Batch ? TimeSpan.Zero : Glance, call.Cancellation);
        }

        throw Failures.Unavailable($"The {module.Name} service");
    }

    private async Task<IEnumerable<Event>> ShowAsync(Call call, List<Event> events)
    {
        if (call.IsAdministrator)
        {
            return events;
        }

        var readable = (await versioning.FindAsync(
            call, events.SelectMany(one => one.Subjects).Select(module.VersionOf).Except([0])))
            .Select(version => version.Id).ToHashSet();
        return events.Where(one => one.Name is not ("not-authorized" or "vetoed")).Select(one => new Event
        {
            Service = one.Service,
            Position = one.Position,
            Key = one.Key,
            Name = one.Name,
            ObjectType = one.ObjectType,
            Time = one.Time,
            Actor = one.Actor,
            Subjects =
            {
                one.Subjects.Where(subject => readable.Contains(module.VersionOf(subject))).Select(module.Redact),
            },
            Details = { one.Details.IntersectBy(module.OpenDetails, detail => detail.Key).ToDictionary() },
        }).Where(one => one.Subjects.Count > 0);
    }
}
