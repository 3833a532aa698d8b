using Google.Protobuf;
using Grpc.Core;
using Plm.Access.V1;
using Plm.Change.V1;
using Plm.Workflow.V1;

namespace Plm.Rigs.Chaos;

/// <summary>The clients. Each write leaves a unique mark in the data, and each kind of work has rivals.</summary>
internal sealed class Workload(ToolServer server, Caller caller, History history) : IDisposable
{
    private const int PartsUnderNotice = 200;

    private static readonly string[] Together = ["R1", "R2", "R3"];
    private static readonly RuleKey Secrecy = new() { Domain = "/secret", Principal = "user:spy" };

    private readonly PlmClient _admin = server.Connect();
    private readonly Dictionary<string, PlmClient> _users = [];
    private int _marks;
    private int _releases;

    public static ObjectRef Ref(string number) => new() { Number = number };

    public async Task PrepareAsync()
    {
        await _admin.Configuration.ApplyConfigurationAsync(new()
        {
            Content = ByteString.CopyFromUtf8(
                "users: [{name: ann, groups: engineers}, {name: bob, groups: engineers}, spy]\ndomains: [/secret]"),
        });
        foreach (var user in "ann bob spy".Split(' '))
        {
            _users[user] = server.Connect((await _admin.SignIn.CreateTokenAsync(new() { User = user })).Secret);
        }

        await _admin.Imports.ImportBomAsync(
            FileOf("P,R1,1\nP,R2,1\nP,R3,1\nEdited,Held,1\nMerged,Screw,1\nMerged,Secret,1"));
        await _admin.Lifecycle.SetStateAsync(new() { Objects = { Ref("P") }, State = "released", Recursive = true });
        await _admin.Folders.AssignDomainAsync(
            new() { Domain = "/secret", Targets = { new DomainHolder { Object = Ref("Secret") } } });
    }

    /// <summary>Each client ends the step that it is in, which may have to wait for the faults to end.</summary>
    public Task RunAsync(CancellationToken stop)
    {
        (Func<Task> Step, int Pause)[] clients =
        [
            (() => EditAsync("ann"), 100), (() => EditAsync("bob"), 100), (() => ReserveAsync("ann"), 50),
            (() => ReserveAsync("bob"), 50), (() => MergeAsync("ann"), 2000), (() => MergeAsync("bob"), 2000),
            (ImportAsync, 500), (ImportUnderNoticeAsync, 5000), (ReleaseAsync, 500), (RevokeAsync, 0),
            .. Enumerable.Repeat<(Func<Task>, int)>((SpyAsync, 0), 8),
            .. Enumerable.Repeat<(Func<Task>, int)>((ReadAsync, 0), 6),
        ];
        return Task.WhenAll(clients.Select(client => Task.Run(async () =>
        {
            for (; !stop.IsCancellationRequested; await Task.Delay(client.Pause, CancellationToken.None))
            {
                try
                {
                    await client.Step();
                }
                catch (RpcException refusal)
                {
                    history.Damage.Add($"A call was refused for no good cause. {refusal.Message}");
                }
            }
        }, CancellationToken.None)));
    }

    public async Task ReadMarksAsync()
    {
        var objects = await _admin.SearchAsync(new() { Text = "mark-" }).ToListAsync();
        string[] texts =
        [
            .. objects.Where(one => one.Type == "part" || one.State == "resolved").Select(one => one.Name),
            .. await Pages.CollectAsync(
                new ListIterationsRequest { Object = Ref("Edited") }, _admin.Iterations.ListIterationsAsync,
                page => page.Iterations.Select(one => one.Note)),
            .. await _admin.ExpandAsync(new() { Top = Ref("Merged") }).Select(row => row.FindNumber).ToListAsync(),
        ];
        var imported = objects.FindAll(one => one.Name.StartsWith("mark-import", StringComparison.Ordinal));
        var lines = await _admin.Structures.ListLinesAsync(
            new() { Parents = { imported.Select(one => Ref(one.Number)) } });
        history.Stored.AddRange(lines.Lines.Select(one => $"mark-line-{one.Line.Child}"));
        history.Stored.AddRange(texts.Where(text => text.StartsWith("mark-", StringComparison.Ordinal)));
    }

    public void Dispose() => _users.Values.Append(_admin).ToList().ForEach(client => client.Dispose());

    private static ImportBomRequest FileOf(string rows) =>
        new() { FileName = "bom.csv", Content = ByteString.CopyFromUtf8($"parent,number,quantity\n{rows}\n") };

    private static async Task<bool> WinsAsync(ErrorReason loss, Task call)
    {
        try
        {
            await call;
            return true;
        }
        catch (RpcException refusal) when (refusal.Reason() == loss)
        {
            return false;
        }
    }

    private string NewMark(string kind) => $"mark-{kind}-{Interlocked.Increment(ref _marks)}";

    private async Task EditAsync(string user)
    {
        var objects = _users[user].Objects;
        var mark = NewMark("edit");
        if (await WinsAsync(
            ErrorReason.CheckedOut,
            caller.AskAsync(objects.CheckOutAsync, new CheckOutRequest { Objects = { Ref("Edited") } })))
        {
            var from = Caller.Now;
            await caller.AskAsync(
                _users[user].Structures.EditLinesAsync,
                new EditLinesRequest
                {
                    Parent = Ref("Edited"),
                    Edits = { new LineEdit { Operation = LineOperation.Set, Child = Ref("Held"), FindNumber = mark } },
                });
            history.Holdings.Add(new("check-out", from, Caller.Now, user));
            var lines = await caller.AskAsync(options => _users[user].Structures.ListLinesAsync(
                new() { Parents = { Ref("Edited") }, WorkingCopies = true }, options));
            if (lines.Lines[0].Line.FindNumber != mark)
            {
                history.Damage.Add($"The line edit {mark} was lost.");
            }

            await caller.AskAsync(
                objects.CheckInAsync, new CheckInRequest { Objects = { Ref("Edited") }, Note = mark });
            history.Acknowledged.Add(mark);
        }
    }

    private async Task ReserveAsync(string user)
    {
        var reservations = _users[user].Reservations;
        var wanted = new Reservation { Object = Ref("Held") };
        if ((await caller.AskAsync(reservations.ReserveAsync, new ReserveRequest { Reservations = { wanted } }))
            .Grants[0].Granted)
        {
            var from = Caller.Now;
            await Task.Delay(200);
            history.Holdings.Add(new("reservation", from, Caller.Now, user));
            await caller.AskAsync(reservations.UnreserveAsync, new UnreserveRequest { Reservations = { wanted } });
        }
    }

    private async Task MergeAsync(string user)
    {
        var sandboxes = _users[user].Sandboxes;
        var mark = NewMark("merge");
        await caller.AskAsync(sandboxes.CreateSandboxAsync, new CreateSandboxRequest { Name = mark });
        await caller.AskAsync(
            sandboxes.CheckOutToSandboxAsync,
            new CheckOutToSandboxRequest { Sandbox = mark, Objects = { Ref("Merged") } });
        await caller.AskAsync(
            _users[user].Structures.EditLinesAsync,
            new EditLinesRequest
            {
                Parent = new(Ref("Merged")) { Sandbox = mark },
                Edits = { new LineEdit { Operation = LineOperation.Add, Child = Ref("Screw"), FindNumber = mark } },
            });
        await caller.AskAsync(sandboxes.CheckInSandboxAsync, new CheckInSandboxRequest { Sandbox = mark });
        history.Acknowledged.Add(mark);
    }

    /// <summary>A part whose number is drawn would be there twice if its request were applied twice.</summary>
    private async Task ImportAsync()
    {
        var parent = NewMark("import");
        var child = NewMark("import");
        var drawn = NewMark("create");
        await caller.AskAsync(_users["ann"].Imports.ImportBomAsync, FileOf($"{parent},{child},2"));
        await caller.AskAsync(
            _users["ann"].Objects.CreateObjectsAsync,
            new CreateObjectsRequest { Objects = { new NewObject { Name = drawn } } });
        Array.ForEach([parent, child, drawn, $"mark-line-{child}"], history.Acknowledged.Add);
    }

    /// <summary>Verifying finds the links of an attempt that was cut off before its commit.</summary>
    private async Task ImportUnderNoticeAsync()
    {
        var changes = _users["ann"].Changes;
        var created = await caller.AskAsync(changes.CreateChangeAsync, new CreateChangeRequest { Title = "An import" });
        var notice = Ref(created.Change.Object.Number);
        await caller.AskAsync(
            _users["ann"].Imports.ImportBomAsync, LargeImport.FileOf(notice.Number, PartsUnderNotice, notice));
        var canceled = await caller.AskAsync(changes.CancelChangeAsync, new CancelChangeRequest { Change = notice });
        if (canceled.Change.Results.Count != PartsUnderNotice)
        {
            history.Damage.Add($"{notice.Number} has {canceled.Change.Results.Count} of {PartsUnderNotice} results.");
        }
    }

    private async Task ReleaseAsync()
    {
        var changes = _users["ann"].Changes;
        var mark = NewMark("release");
        var notice = Ref(
            (await caller.AskAsync(changes.CreateChangeAsync, new CreateChangeRequest { Title = mark }))
                .Change.Object.Number);
        await caller.AskAsync(
            changes.AddResultsAsync, new AddResultsRequest { Change = notice, Objects = { Together.Select(Ref) } });
        await caller.AskAsync(
            changes.SubmitChangeAsync, new SubmitChangeRequest { Change = notice, Approvers = { "bob" } });
        while (!await WinsAsync(
            ErrorReason.NotFound,
            caller.AskAsync(
                _users["bob"].Tasks.CompleteWorkItemAsync,
                new CompleteWorkItemRequest { Object = notice, Vote = "approve" })))
        {
            await caller.PauseAsync();
        }

        history.Acknowledged.Add(mark);
        while ((await caller.AskAsync(changes.GetChangeAsync, new GetChangeRequest { Change = notice }))
            .Change.Object.State == "under-review")
        {
            await caller.PauseAsync();
        }

        Interlocked.Increment(ref _releases);
    }

    private async Task RevokeAsync()
    {
        await caller.AskAsync(
            _admin.Policy.CreateRuleAsync,
            new CreateRuleRequest { Rule = new() { Key = Secrecy, Grant = { Permissions.Read } } });
        await Task.Delay(300);
        await caller.AskAsync(_admin.Policy.DeleteRuleAsync, new DeleteRuleRequest { Key = Secrecy });
        var from = Caller.Now;
        await Task.Delay(700);
        history.Revocations.Add(new("Secret", from, Caller.Now));
    }

    private async Task SpyAsync()
    {
        var from = Caller.Now;
        if (await WinsAsync(
            ErrorReason.NotFound,
            caller.AskAsync(options =>
                _users["spy"].Objects.GetObjects(new() { Objects = { Ref("Secret") } }, options)
                    .CollectAsync(part => part.Objects))))
        {
            history.Accesses.Add(new("Secret", from, Caller.Now));
        }
    }

    private async Task ReadAsync()
    {
        var request = new ExpandRequest
        {
            Structure = new() { Top = Ref("P"), Configuration = new() { State = "released" } },
        };
        var released = Volatile.Read(ref _releases);
        var rows = await caller.AskAsync(
            options => _users["bob"].Structures.Expand(request, options).CollectAsync(part => part.Rows));
        history.Readings.Add([.. rows.Skip(1).Select(row => row.Revision)]);

        // Revisions count A to Z and then AA, and each release takes the next.
        if (rows.Count != 4
            || rows[1].Revision.Aggregate(0, (order, letter) => (order * 26) + letter - 'A' + 1) <= released)
        {
            history.Damage.Add(
                $"After {released} releases a BOM had {string.Join(' ', rows.Select(row => row.Revision))}.");
        }
    }
}
