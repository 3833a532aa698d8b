using Plm.Client;

namespace Plm.Cli.Operations;

internal static class AuditCommand
{
    private const int DefaultLimit = 100;

    public static void AddTo(Command root) =>
        Verb.Add(root, "audit", "Read the audit trail of all services in sentences, the newest first.", verb =>
        {
            var user = verb.Text("--user", "Only what this user did.");
            var about = verb.Text("--about", "Only what concerns this number, user, group or folder.");
            var from = verb.Time("--from", "Only from this time on.");
            var to = verb.Time("--to", "Only before this time.");
            var all = verb.Flag("--all", "Also show the routine steps of workflows and life cycles.");
            var limit = verb.Count("--limit", $"At most this many. By default {DefaultLimit}.");
            return async run =>
            {
                var request = new SearchEventsRequest
                {
                    Actor = run[user],
                    Subject = run[about],
                    StartTime = from(run),
                    EndTime = to(run),
                };
                var most = limit(run) > 0 ? limit(run) : DefaultLimit;
                var found = await run.Server.SearchTrailAsync(request)
                    .Where(logged => run[all] || !logged.IsRoutine())
                    .Take(most == int.MaxValue ? most : most + 1)
                    .ToListAsync();
                var shown = found.Take(most).ToList();
                run.Table(
                    new SearchEventsResponse { Events = { shown } }, shown, "TIME,WHAT",
                    logged => [logged.Time, logged.InWords(run[about])]);
                if (found.Count > most)
                {
                    run.Out.Flush();
                    run.Tell("There are earlier events. Raise --limit, or narrow the search.");
                }
            };
        });
}
