using System.Collections.Concurrent;
using Plm.Workflow.V1;
using static Plm.Rigs.Bench.Seed;

namespace Plm.Rigs.Bench;

/// <summary>
/// The writes, as an engineer makes them and an approver signs. The prefix keeps each run's parts apart.
/// </summary>
internal sealed class Writes(PlmClient ann, PlmClient bob, Floors floors, Report report, string prefix)
{
    public static IEnumerable<string> Assemblies => Enumerable.Range(0, 10_000).Select(index => $"U{index}");

    public async Task ImportAsync(Product product)
    {
        async Task<Sample> TimeAsync(Product one, int lines)
        {
            var file = Product.FileOf(one.Lines);
            return await Sample.TimeAsync(
                1, async () => Reads.Require(lines + 1, (await ann.Imports.ImportBomAsync(file)).PartsCreated));
        }

        var tenth = await TimeAsync(new($"{prefix}T", 4), 11_110);
        var whole = await TimeAsync(product, 111_110);
        report.Add("Import 111,110 lines", whole, whole.Median / floors.C, "x C", 15);
        report.Add("Import, ten times the lines", tenth, whole.Median / tenth.Median, "x", 12);
    }

    public async Task MeasureAsync()
    {
        var own = (await ann.Objects.CreateObjectsAsync(
            new() { Objects = { Enumerable.Range(0, 16).Select(_ => new NewObject()) } }))
            .Objects.Select(one => Ref(one.Number)).ToList();
        var pairs = await Sample.RateAsync(async client =>
        {
            await ann.Objects.CheckOutAsync(new() { Objects = { own[client] } });
            await ann.Objects.CheckInAsync(new() { Objects = { own[client] } });
        });
        report.Add("Check-outs and check-ins", pairs, 200 * pairs.PerSecond / floors.T, "% of T", 15, isRate: true);

        var tasks = new ConcurrentBag<long>();
        var times = new ConcurrentBag<double>();
        var sixteen = new ParallelOptions { MaxDegreeOfParallelism = 16 };
        await Parallel.ForAsync(
            0, 400, sixteen,
            async (index, _) => tasks.Add((await StartAsync("task", own[index % 16])).WorkItems[0].Id));
        var elapsed = await Sample.SecondsAsync(() =>
            Parallel.ForEachAsync(tasks, sixteen, async (id, stop) =>
                times.Add(
                    await Sample.SecondsAsync(() =>
                        ann.Tasks.CompleteWorkItemAsync(new() { Id = id }, cancellationToken: stop)
                            .ResponseAsync))));
        report.Add(
            "Task completions", Sample.Of(times, elapsed), 100 * times.Count / elapsed / floors.T, "% of T", 15,
            isRate: true);

        var runs = await Sample.TimeAsync(
            5, async () => Reads.Require("executed", (await StartAsync("steps", own[0])).State));
        report.Add(
            "Automatic steps, 1,000 a run", runs, 100 * 1000 / runs.Median / floors.T, "% of T", 50, isRate: true);
    }

    /// <summary>From the last approval until the notice is seen to be resolved.</summary>
    public async Task ReleaseAsync()
    {
        var notice = Ref(
            (await ann.Changes.CreateChangeAsync(new() { Title = "Ten thousand parts" })).Change.Object.Number);
        await ann.Changes.AddResultsAsync(new() { Change = notice, Objects = { Assemblies.Select(Ref) } });
        await ann.Changes.SubmitChangeAsync(new() { Change = notice, Approvers = { "bob" } });
        var release = await Sample.TimeAsync(1, async () =>
        {
            await bob.Tasks.CompleteWorkItemAsync(new() { Object = notice, Vote = "approve" });
            while ((await ann.GetAsync(notice)).State == "under-review")
            {
                await Task.Delay(100);
            }
        });
        Reads.Require("resolved", (await ann.GetAsync(notice)).State);
        report.Add("Release 10,000 parts", release, release.Median / floors.Q, "x Q", 20);
    }

    private async Task<Process> StartAsync(string template, ObjectRef about) =>
        (await ann.Processes.StartProcessAsync(new() { Template = template, Object = about })).Process;
}
