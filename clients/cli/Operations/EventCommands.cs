using Plm.Client;

namespace Plm.Cli.Operations;

internal static class EventCommands
{
    private static readonly TimeSpan FollowInterval = TimeSpan.FromMilliseconds(500);

    public static void AddTo(Command root)
    {
        Verb.Add(root, "events", "Print the event logs, which are the audit trail.", Events);
        var parked = Verb.Group(root, "parked", "Events that a service gave up following.");
        Verb.Add(parked, "list", "List them.", _ => async run =>
        {
            var all = new List<(string Service, ParkedEvent Parked)>();
            foreach (var service in ApiCatalog.Services)
            {
                var own = await Pages.CollectAsync(
                    new ListParkedEventsRequest { Service = service }, run.Server.Events.ListParkedEventsAsync,
                    page => page.ParkedEvents);
                all.AddRange(own.Select(one => (service, one)));
            }

            run.Table(
                new ListParkedEventsResponse { ParkedEvents = { all.Select(one => one.Parked) } },
                all,
                "SERVICE,ID,EVENT,ERROR",
                one =>
                [
                    one.Service,
                    one.Parked.Id,
                    $"{one.Parked.Event.Key} #{one.Parked.Event.Position}",
                    one.Parked.Error,
                ]);
        });
        Verb.Add(parked, "retry", "Follow one again.", verb =>
        {
            var service = verb.Argument("SERVICE", "The service that parked it.");
            var id = verb.Argument("ID", "Its id.");
            return async run => run.Confirm(
                await run.Server.Events.RetryParkedEventAsync(new() { Service = run[service], Id = run.Id(id) }),
                "Followed.");
        });
    }

    private static Func<Run, Task> Events(Verb verb)
    {
        var follow = verb.Flag("--follow", "Go on printing new events. JSON is then one event on each line.");
        var services = verb.Texts("--service", "Only this service's log.");
        var after = verb.Number("--after", "Only events after this position in each log.");
        return async run =>
        {
            var positions = (run.Has(services) ? run[services] : ApiCatalog.Services).Distinct()
                .ToDictionary(service => service, _ => run[after] ?? 0);
            var events = await ReadNewAsync(run.Server, positions);
            if (!run[follow])
            {
                run.Show(new ListEventsResponse { Events = { events } }, () =>
                    events.ForEach(one => run.Out.Line(Describe(one))));
                return;
            }

            for (; ; events = await ReadNewAsync(run.Server, positions))
            {
                events.ForEach(one => run.Show(one, () => run.Out.Line(Describe(one))));
                run.Out.Flush();
                await Task.Delay(FollowInterval);
            }
        };
    }

    private static async Task<List<Event>> ReadNewAsync(PlmClient server, Dictionary<string, long> positions)
    {
        // A log's order is by commit, and its times are of beginnings. Sorting by the latest time so far keeps its
        // order.
        var all = new List<(DateTime Time, Event Event)>();
        foreach (var service in positions.Keys.ToList())
        {
            var latest = DateTime.MinValue;
            var request = new ListEventsRequest
            {
                Service = service,
                PageSize = Pages.Largest,
                AfterPosition = positions[service],
            };
            while ((await server.Events.ListEventsAsync(request)).Events is [.., var last] page)
            {
                foreach (var logged in page)
                {
                    var time = logged.Time.ToDateTime();
                    latest = time > latest ? time : latest;
                    all.Add((latest, logged));
                }

                request.AfterPosition = last.Position;
                positions[service] = last.Position;
            }
        }

        return [.. all.OrderBy(one => one.Time).Select(one => one.Event)];
    }

    private static string Describe(Event logged)
    {
        var subjects = logged.Subjects.Take(3).Select(subject => $"{subject.Number} {subject.Revision}".TrimEnd());
        var more = logged.Subjects.Count > 3 ? $" and {logged.Subjects.Count - 3} more" : "";
        var details = string.Concat(logged.Details.Where(d => d.Value.Length > 0).Select(d => $"  {d.Key}={d.Value}"));
        return $"{logged.Time.ToDateTime():s}Z  {logged.Key}  {logged.Actor}  "
            + $"{string.Join(", ", subjects)}{more}{details}";
    }
}
