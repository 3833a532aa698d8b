using System.Diagnostics;
using System.Text;
using Google.Protobuf;
using Grpc.Core;

namespace Plm.Rigs.Chaos;

/// <summary>
/// One large import under a notice, with line edits and change requests queuing for parts that it names, while a
/// bystander times calls that have nothing to do with them. It runs after the faults, which hold up calls too.
/// </summary>
internal sealed class LargeImport(PlmClient client, Caller caller, History history)
{
    // More than a replica has connections for writing, in each of the two.
    private const int LineEditors = 24;
    private const int Requesters = 8;
    private const int QuietRounds = 5;
    private const int PartsPerAssembly = 20;
    private const string Backlog = "events_unfollowed";

    private static readonly TimeSpan LongestFollowing = TimeSpan.FromMinutes(10);

    private int _rounds;

    /// <summary>A tree of so many parts, from NAME-0 at the top, which also uses some that exist.</summary>
    public static ImportBomRequest FileOf(string name, int parts, ObjectRef notice, params ObjectRef[] used)
    {
        var rows = new StringBuilder("parent,number,quantity\n");
        rows.AppendJoin("", used.Select(part => $"{name}-0,{part.Number},1\n"));
        for (var part = 1; part < parts; part++)
        {
            var row = $"{name}-{(part - 1) / PartsPerAssembly},{name}-{part},1\n";
            rows.Append(row);
        }

        return new() { FileName = $"{name}.csv", Content = ByteString.CopyFromUtf8($"{rows}"), Notice = notice };
    }

    public async Task RunAsync(int parts)
    {
        ObjectRef[] assemblies = [.. Enumerable.Range(0, LineEditors).Select(index => Workload.Ref($"Queued-{index}"))];

        // Its top exists, so the import must take the structure lock and look for cycles.
        var existing = assemblies.Select(one => one.Number).Append("Large-0");
        await client.Objects.CreateObjectsAsync(
            new() { Objects = { existing.Select(number => new NewObject { Number = number }) } });
        await client.Objects.CheckOutAsync(new() { Objects = { assemblies } });
        for (var round = 0; round < QuietRounds; round++)
        {
            await StandByAsync();
        }

        var import = ImportAsync(parts, assemblies);
        var editors = assemblies.Select(assembly => RepeatAsync(() => AddLineAsync(assembly), 2000, until: import));
        var requesters = assemblies.Take(Requesters)
            .Select(part => RepeatAsync(() => RequestAsync(part), 2000, import));
        await Task.WhenAll([import, RepeatAsync(StandByAsync, 200, until: import), .. editors, .. requesters]);
    }

    private async Task RepeatAsync(Func<Task> step, int pause, Task until)
    {
        for (; !until.IsCompleted; await Task.Delay(pause))
        {
            try
            {
                await step();
            }
            catch (RpcException failure)
            {
                history.Damage.Add($"A call failed beside the large import. {failure.Status}");
            }
        }
    }

    /// <summary>The job lasts until the history and the indicators have followed it.</summary>
    private async Task ImportAsync(int parts, ObjectRef[] used)
    {
        var notice = (await client.Changes.CreateChangeAsync(new() { Title = "A large import" })).Change.Object;
        var request = FileOf("Large", parts, Workload.Ref(notice.Number), used);
        var from = Caller.Now;
        await client.Imports.ImportBomAsync(request);

        var waited = Stopwatch.StartNew();
        foreach (var service in (string[])["change", "lifecycle", "workflow"])
        {
            while ((await client.Operations.GetStatusAsync(new() { Service = service })).Figures[Backlog] > 0)
            {
                if (waited.Elapsed > LongestFollowing)
                {
                    history.Damage.Add($"The {service} service did not catch up with the large import.");
                    break;
                }

                await caller.PauseAsync();
            }
        }

        history.LargeJobs.Add(new("import", from, Caller.Now));
    }

    private Task<EditLinesResponse> AddLineAsync(ObjectRef assembly) => caller.AskAsync(
        client.Structures.EditLinesAsync,
        new EditLinesRequest
        {
            Parent = assembly,
            Edits = { new LineEdit { Operation = LineOperation.Add, Child = Workload.Ref("Screw") } },
        });

    /// <summary>The part's indicator needs its lock.</summary>
    private async Task RequestAsync(ObjectRef part) =>
        await client.Changes.CreateChangeAsync(
            new() { Type = "change-request", Title = "A wish", Affected = { part } });

    /// <summary>Takes a part of its own from its creation to its release, and requests a change of it.</summary>
    private async Task StandByAsync()
    {
        var part = Workload.Ref($"Bystander-{++_rounds}");
        var created = new NewObject { Number = part.Number };
        (string Kind, Func<Task> Call)[] calls =
        [
            ("create", async () => await client.Objects.CreateObjectsAsync(new() { Objects = { created } })),
            ("folder", async () => await client.Folders.CreateFolderAsync(new() { Path = $"/{part.Number}" })),
            ("check-out", async () => await client.Objects.CheckOutAsync(new() { Objects = { part } })),
            ("line add", () => AddLineAsync(part)),
            ("check-in", async () => await client.Objects.CheckInAsync(new() { Objects = { part } })),
            ("set-state", async () =>
                await client.Lifecycle.SetStateAsync(new() { Objects = { part }, State = "released" })),
            ("request", () => RequestAsync(part)),
            ("bom", async () => await client.ExpandAsync(new() { Top = Workload.Ref("P") }).ToListAsync()),
        ];
        foreach (var (kind, call) in calls)
        {
            var from = Caller.Now;
            await call();
            history.UnrelatedCalls.Add(new(kind, from, Caller.Now));
        }
    }
}
