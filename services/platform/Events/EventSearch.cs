using Plm.Platform.Text;

namespace Plm.Platform.Events;

/// <summary>Looks through a log from its end, for the events of one user, about one thing or in some days.</summary>
internal sealed class EventSearch(ServiceModule module, Database database)
{
    private const int Batch = 200;
    private const int MostReadInOneCall = 20_000;
    private const int MostBytesInOneAnswer = 3_000_000;

    /// <summary>An event's time is from before its commit, and no write takes this long.</summary>
    private static readonly TimeSpan Disorder = TimeSpan.FromHours(1);

    public async Task<SearchEventsResponse> SearchAsync(Call call, SearchEventsRequest request)
    {
        var page = new Page(request.PageSize, request.PageToken);
        var filter = new EventFilter(request);
        var before = page.AfterId > 0 ? page.AfterId : await FirstAfterAsync(call, filter.End + Disorder);
        var answer = new SearchEventsResponse();
        var bytes = 0;
        for (var read = 0; read < MostReadInOneCall; read += Batch)
        {
            var events = await ReadBeforeAsync(call, before, Batch);
            foreach (var logged in events)
            {
                if (logged.Time.ToDateTimeOffset() < filter.Start - Disorder)
                {
                    return answer;
                }

                before = logged.Position;
                if (filter.Admits(logged))
                {
                    answer.Events.Add(logged);
                    bytes += logged.CalculateSize();
                }

                if (answer.Events.Count == page.Size || bytes > MostBytesInOneAnswer)
                {
                    return ContinuingBefore(before, answer);
                }
            }

            if (events.Count < Batch)
            {
                return answer;
            }
        }

        return ContinuingBefore(before, answer);
    }

    private static SearchEventsResponse ContinuingBefore(long position, SearchEventsResponse answer)
    {
        answer.NextPageToken = position > 1 ? Page.TokenAfter(Page.KeyOf(position)) : "";
        return answer;
    }

    /// <summary>A position from which on all events are later than a time. With no time, it is past the end.</summary>
    private async Task<long> FirstAfterAsync(Call call, DateTimeOffset? time)
    {
        var low = 1L;
        var high = await EventLog.EndAsync(database, call) + 1;
        while (time is not null && low < high)
        {
            var middle = (low + high) / 2;
            var probed = await ReadBeforeAsync(call, middle + 1, 1);
            if (probed is [var logged] && logged.Time.ToDateTimeOffset() > time)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return high;
    }

    private Task<List<Event>> ReadBeforeAsync(Call call, long position, int count) =>
        database.PeekAsync(call, session => EventLog.ReadAsync(session, module.Name, position, count, backwards: true));
}

/// <summary>What a search asks of each event.</summary>
internal sealed class EventFilter(SearchEventsRequest request)
{
    private static readonly char[] BetweenNames = [' ', ':', ',', '(', ')'];

    private readonly string _actor = Names.Prose("the actor", request.Actor).ToLowerInvariant();
    private readonly string _subject = Names.Prose("the subject", request.Subject);
    private readonly HashSet<long> _versionIds = [.. request.VersionIds];

    public DateTimeOffset? Start { get; } = Times.Of("the start", request.StartTime);

    public DateTimeOffset? End { get; } = Times.Of("the end", request.EndTime);

    public bool Admits(Event logged)
    {
        var time = logged.Time.ToDateTimeOffset();
        if (time < Start || time >= End || (_actor.Length > 0 && logged.Actor != _actor))
        {
            return false;
        }

        var asksForAny = _subject.Length == 0 && _versionIds.Count == 0;
        return asksForAny || logged.Subjects.Any(IsMeant) || logged.Details.Values.Any(IsTheSubject);
    }

    private bool IsMeant(Subject subject)
    {
        if (subject.Revision.Length > 0)
        {
            return _versionIds.Contains(subject.Id) || IsTheSubject(subject.Number);
        }

        // A membership or a rule is called by all that it joins, as in "user:ann in engineers".
        return IsTheSubject(subject.Number)
            || (subject.Type is "membership" or "rule" && subject.Number.Split(BetweenNames).Any(IsTheSubject));
    }

    private bool IsTheSubject(string name) =>
        _subject.Length > 0 && name.Equals(_subject, StringComparison.OrdinalIgnoreCase);
}
