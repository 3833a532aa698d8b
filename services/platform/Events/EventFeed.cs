using Grpc.Core;
using Microsoft.Extensions.Hosting;

namespace Plm.Platform.Events;

/// <summary>Streams a service's log to a user, as far as they may read what it is about.</summary>
internal sealed class EventFeed(
    ServiceModule module, Database database, VersioningPeer versioning, Authenticator authenticate,
    IHostApplicationLifetime lifetime)
{
    private const int Batch = 20;
    private const int PollsPerHeartbeat = 60;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private long _knownEnd;
    private long _lastLook;

    public async Task WatchAsync(Call call, WatchEventsRequest request, IServerStreamWriter<WatchEventsResponse> stream)
    {
        var pattern = new KeyPattern(request.Pattern);
        var position = request.HasAfterPosition ? request.AfterPosition : await EventLog.EndAsync(database, call);
        for (var polls = 0; !lifetime.ApplicationStopping.IsCancellationRequested; polls++)
        {
            var events = polls > 0 && await KnownEndAsync(call) <= position
                ? []
                : await database.PeekAsync(call, session => EventLog.ReadAsync(session, module.Name, position, Batch));
            if (events.Count > 0 || polls % PollsPerHeartbeat == 0)
            {
                // The token and its rights may have changed since the stream began.
                call = call with { IsAdministrator = await IsAdministratorNowAsync(call) };
                position = events.LastOrDefault()?.Position ?? position;
                var matching = events.FindAll(logged => pattern.Matches(logged.Key));
                foreach (var visible in await VisibleToAsync(call, matching))
                {
                    await stream.WriteAsync(new() { Event = visible, Position = visible.Position }, call.Cancellation);
                }

                await stream.WriteAsync(new() { Position = position }, call.Cancellation);
            }

            await Task.Delay(events.Count == Batch ? TimeSpan.Zero : PollInterval, call.Cancellation);
        }

        throw Failures.Unavailable($"The {module.Name} service");
    }

    /// <summary>Every open page watches. One watcher at a time looks at where the log ends, for all of them.</summary>
    private async Task<long> KnownEndAsync(Call call)
    {
        var last = Interlocked.Read(ref _lastLook);
        var isDue = TimeProvider.System.GetElapsedTime(last) > PollInterval / 2;
        if (isDue && Interlocked.CompareExchange(ref _lastLook, TimeProvider.System.GetTimestamp(), last) == last)
        {
            Interlocked.Exchange(ref _knownEnd, await EventLog.LastPositionAsync(database, call));
        }

        return Interlocked.Read(ref _knownEnd);
    }

    private async Task<bool> IsAdministratorNowAsync(Call call) =>
        call.IsService || (await authenticate(call.Token, call.Cancellation)).Administrator;

    private async Task<IEnumerable<Event>> VisibleToAsync(Call call, List<Event> events)
    {
        if (call.IsAdministrator)
        {
            return events;
        }

        var versionIds = events.SelectMany(logged => logged.Subjects).Select(module.VersionOf).Except([0]);
        var readable = (await versioning.FindAsync(call, versionIds)).Select(version => version.Id).ToHashSet();
        return events
            .Where(logged => logged.Name is not ("not-authorized" or "vetoed"))
            .Select(logged => Redact(logged, readable))
            .Where(redacted => redacted.Subjects.Count > 0);
    }

    private Event Redact(Event logged, HashSet<long> readable) => new()
    {
        Service = logged.Service,
        Position = logged.Position,
        Key = logged.Key,
        Name = logged.Name,
        ObjectType = logged.ObjectType,
        Time = logged.Time,
        Actor = logged.Actor,
        Subjects =
        {
            logged.Subjects.Where(subject => readable.Contains(module.VersionOf(subject))).Select(module.Redact),
        },
        Details = { logged.Details.IntersectBy(module.OpenDetails, detail => detail.Key).ToDictionary() },
    };
}
