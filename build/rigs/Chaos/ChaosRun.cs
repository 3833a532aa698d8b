using System.Diagnostics;

namespace Plm.Rigs.Chaos;

/// <summary>
/// One bounded run: a cluster under faults and then under a large import, and the same data in one process that is
/// killed again and again.
/// </summary>
internal sealed class ChaosRun(ToolServer server, int seed, int parts, CancellationToken giveUp)
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Recovery = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan LongestPerPart = TimeSpan.FromMilliseconds(6);

    private readonly History _history = new();
    private readonly Faults _faults = new(server, seed);

    /// <summary>Returns the violations. With any, the data and the logs are kept.</summary>
    public static async Task<List<string>> RunAsync(
        int seed, TimeSpan time, int parts, TextWriter report, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(time + (3 * Recovery) + (parts * LongestPerPart));
        await using var server = new ToolServer { IsKept = true };
        await report.WriteLineAsync($"Running in {server.Folder.Root}, which is kept unless all goes well.");
        var violations = await new ChaosRun(server, seed, parts, limit.Token).RunAsync(time, report);
        await report.WriteLineAsync(string.Join('\n', violations.Take(30).Append($"{violations.Count} violations.")));
        server.IsKept = violations.Count > 0;
        return violations;
    }

    private static async Task<Dictionary<string, long>> EndsAsync(PlmClient admin)
    {
        var ends = new Dictionary<string, long>();
        foreach (var service in ApiCatalog.Services)
        {
            var last = await admin.Events.ListEventsAsync(new() { Service = service, Backwards = true, PageSize = 1 });
            ends[service] = last.Events.Sum(one => one.Position);
        }

        return ends;
    }

    private async Task<List<string>> RunAsync(TimeSpan time, TextWriter report)
    {
        await server.StartAsync("--cluster", "--replicas", "2");
        var caller = new Caller(_history, giveUp);
        var subscriber = new Subscriber(server.Addresses.Bus);
        using var admin = server.Connect();
        using var workload = new Workload(server, caller, _history);
        await subscriber.BindAsync();
        var starts = await EndsAsync(admin);
        await workload.PrepareAsync();
        await using var progress = new Timer(
            _ => report.WriteLine($"So far {_faults.Done.Count} faults and {caller.Answered} operations."), null,
            Minute, Minute);

        await RoundAsync(workload, admin, caller, time * 0.9, _faults.HarmClusterAsync);
        await new LargeImport(admin, caller, _history).RunAsync(parts);
        await SettleAsync(admin, caller);
        await subscriber.DrainAsync(_history);
        _history.Logged.AddRange(
            (await EndsAsync(admin)).SelectMany(
                end => Enumerable.Range(1, (int)end.Value).Skip((int)starts[end.Key]),
                (end, position) => $"{end.Key}/{position}"));
        await server.StopAsync();
        await server.StartAsync();
        await RoundAsync(workload, admin, caller, time * 0.1, _faults.KillServerAsync);

        await workload.ReadMarksAsync();
        if (await server.RunAsync("verify") is (not 0, var findings))
        {
            _history.Damage.Add(findings);
        }

        var beside = _history.UnrelatedCalls.Where(call => _history.LargeJobs.Any(call.Overlaps)).ToList();
        int[] counts =
        [
            _history.Readings.Count, _history.Holdings.Count, _history.Logged.Count, _history.Accesses.Count,
            _history.Revocations.Count, beside.Count,
            _faults.Done.Count(fault => fault.StartsWith("pause", StringComparison.Ordinal)),
            _faults.Done.Count(fault => fault.StartsWith("kill", StringComparison.Ordinal) && fault != "kill server"),
        ];
        if (counts.Contains(0))
        {
            _history.Damage.Add("Some kind of work or fault never happened, so its check proves nothing.");
        }

        static string Tally(IEnumerable<string> kinds) =>
            string.Join(
                ", ", kinds.CountBy(kind => kind).OrderBy(one => one.Key).Select(one => $"{one.Key} {one.Value}"));
        var writes = _history.Acknowledged.Select(mark => mark.Split('-')[1]);
        var importing = _history.LargeJobs.Sum(job => job.Length.TotalSeconds);
        var slowest = beside.GroupBy(call => call.Key, call => call.Length.TotalSeconds)
            .Select(kind => $"{kind.Key} {kind.Max():F1} s");
        await report.WriteLineAsync($"""
            {_faults.Done.Count} faults: {Tally(_faults.Done.Select(fault => fault.Split(' ')[0]))}
            {caller.Answered} operations answered, after {caller.Repeated} repeats
            {_history.Acknowledged.Count} marked writes: {Tally(writes)}
            {_history.Readings.Count} BOMs read, {_history.Holdings.Count} holdings, {_history.Logged.Count} events
            {_history.Revocations.Count} revocations, {_history.Accesses.Count} reads allowed between them
            {parts} parts imported and followed in {importing:F0} s, beside {beside.Count} unrelated calls
            The slowest of those: {string.Join(", ", slowest.Order())}
            """);
        return Checker.ViolationsIn(_history);
    }

    private async Task RoundAsync(Workload workload, PlmClient admin, Caller caller, TimeSpan time, Func<Task> harm)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(giveUp);
        stop.CancelAfter(time);
        var clients = workload.RunAsync(stop.Token);
        while (!stop.IsCancellationRequested)
        {
            await harm();
        }

        await clients.WaitAsync(Recovery, giveUp).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await SettleAsync(admin, caller);
        if (!clients.IsCompletedSuccessfully)
        {
            _history.Unfinished.Add($"a client. {clients.Exception?.Message}");
        }
    }

    private async Task SettleAsync(PlmClient admin, Caller caller)
    {
        var waited = Stopwatch.StartNew();
        var left = new List<string>();
        while ((left = await caller.AskAsync(_ => WaitingAsync(admin))).Count > 0 && waited.Elapsed < Recovery)
        {
            await caller.PauseAsync();
        }

        _history.Unfinished.AddRange(left);
    }

    private static async Task<List<string>> WaitingAsync(PlmClient admin)
    {
        var left = (await admin.Processes.ListProcessesAsync(new() { State = "running" }))
            .Processes.Select(one => $"process {one.Id} {one.Incident} {string.Join(", ", one.WaitingFor)}").ToList();
        foreach (var service in ApiCatalog.Services)
        {
            left.AddRange(
                (await admin.Operations.GetStatusAsync(new() { Service = service }))
                    .Figures.Where(figure => figure.Value != 0)
                    .Select(figure => $"{figure.Value} {figure.Key} in {service}"));
        }

        return left;
    }
}
