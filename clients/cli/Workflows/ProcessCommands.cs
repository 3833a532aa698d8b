using Plm.Workflow.V1;

namespace Plm.Cli.Workflows;

internal static class ProcessCommands
{
    private static readonly (ProcessOrder Order, string Description)[] Orders =
    [
        (ProcessOrder.Suspend, "Halt a process or a node."),
        (ProcessOrder.Resume, "Let what is suspended go on."),
        (ProcessOrder.Terminate, "End a process or a node."),
        (ProcessOrder.Skip, "Pass over a node that has not started, or has an incident."),
        (ProcessOrder.Complete, "Finish a running node, with the events that you name."),
        (ProcessOrder.Retry, "Try again what has an incident."),
    ];

    public static void AddTo(Command root)
    {
        var process = Verb.Group(root, "process", "Running workflows.");
        Verb.Add(process, "start", "Start a workflow on an object.", Start);
        Verb.Add(process, "list", "Find processes.", List);
        Verb.Add(process, "show", "Show where processes stand, and whom or what they wait for.", Show);
        Verb.Add(process, "history", "List all that has happened in a process.", History);
        Verb.Add(process, "set", "Change a process's variables, team or object.", Set);
        Array.ForEach(Orders, order =>
            Verb.Add(
                process, Words.Name(order.Order), order.Description,
                verb => Control(verb, order.Order)));
        Verb.Add(
            process, "begin", "Start now what is waiting for its time.", verb => Control(verb, ProcessOrder.Begin));
    }

    public static string Progress(Process process) => process switch
    {
        { Incident.Length: > 0 } => $"Process {process.Id} is stuck. {process.Incident}",
        { WaitingFor.Count: > 0 } => $"Waiting for {string.Join(", ", process.WaitingFor)}.",
        _ => process.Message,
    };

    /// <summary>Says whom the newest process about an object waits for.</summary>
    public static async Task TellProgressAsync(Run run, long versionId)
    {
        run.Out.Flush();
        var open = await FindAsync(run, new() { Object = ObjectRef.ToVersion(versionId), State = "running" });
        open.TakeLast(1).Select(Progress).ToList().ForEach(run.Tell);
    }

    private static Task<List<Process>> FindAsync(Run run, ListProcessesRequest request) =>
        Pages.CollectAsync(request, run.Server.Processes.ListProcessesAsync, page => page.Processes);

    private static Func<Run, Task> Start(Verb verb)
    {
        var template = verb.Argument("WORKFLOW", "The template's name.");
        var reference = verb.Object();
        var team = verb.Roles();
        var variables = verb.Pairs("--set", "A variable, as NAME=VALUE.");
        var time = verb.Time("--at", "When to start.");
        return async run =>
        {
            var answer = await run.Server.Processes.StartProcessAsync(new()
            {
                Template = run[template],
                Object = reference(run),
                Roles = { team(run) },
                Variables = { variables(run) },
                StartTime = time(run),
            });
            run.Show(answer, () => run.Out.Line(Headline(answer.Process)));
        };
    }

    private static Func<Run, Task> List(Verb verb)
    {
        var number = verb.Text("--object", "The number of what they are about.");
        var state = verb.Text("--state", "Such as running.");
        var template = verb.Text("--workflow", "Their template.");
        var team = verb.Text("--team", "Their team template.");
        var member = verb.Text("--member", "A principal in one of their roles.");
        var incidents = verb.Flag("--incidents", "Only those that are stuck.");
        return async run =>
        {
            var all = await FindAsync(
                run,
                new()
                {
                    Object = run.Has(number) ? new() { Number = run[number] } : null,
                    State = run[state],
                    Template = run[template],
                    Team = run[team],
                    Member = run[member],
                    OnlyIncidents = run[incidents],
                });
            run.Table(
                new ListProcessesResponse { Processes = { all } }, all, "ID,WORKFLOW,OBJECT,STATE,PROGRESS",
                one => [one.Id, one.Template, one.ObjectNumber, one.State, Progress(one)]);
        };
    }

    private static Func<Run, Task> Show(Verb verb)
    {
        verb.Formats("text", "json", "mermaid");
        var objects = verb.Objects(optional: true);
        var id = verb.Number("--id", "Or one process's id.");
        return async run =>
        {
            var all = (objects(run), run[id]) switch
            {
                ([var about], null) => await FindAsync(run, new() { Object = about }),
                ([], { } given) => [(await run.Server.Processes.GetProcessAsync(new() { Id = given })).Process],
                _ => throw new UsageException("Give either one object's number or --id."),
            };
            if (all.Count == 0)
            {
                run.Tell("This revision has no process. --revision names another.");
            }

            if (run.Format != "mermaid")
            {
                run.Show(
                    new ListProcessesResponse { Processes = { all } }, () => all.ForEach(one => Print(run.Out, one)));
            }
            else if ((all.FindLast(one => one.ParentId == 0) ?? all.LastOrDefault()) is { } newest)
            {
                run.Out.Raw((await run.Server.Processes.GetProcessAsync(new() { Id = newest.Id })).Mermaid);
            }
        };
    }

    private static Func<Run, Task> History(Verb verb)
    {
        var id = verb.Argument("ID", "The process's id.");
        return async run =>
        {
            var steps = await Pages.CollectAsync(
                new ListProcessStepsRequest { Id = run.Id(id) }, run.Server.Processes.ListProcessStepsAsync,
                page => page.Steps);
            run.Table(new ListProcessStepsResponse { Steps = { steps } }, steps, "TIME,BY,NODE,WHAT,DETAILS", step =>
                [
                    step.Time, step.Actor, step.Node, step.Name,
                    step.Details.Select(detail => $"{detail.Key}={detail.Value}"),
                ]);
        };
    }

    private static Func<Run, Task> Set(Verb verb)
    {
        var id = verb.Argument("ID", "The process's id.");
        var team = verb.Roles();
        var variables = verb.Pairs("--set", "A variable, as NAME=VALUE.");
        var number = verb.Text("--object", "The number of its new object.");
        return async run =>
        {
            var answer = await run.Server.Processes.UpdateProcessAsync(new()
            {
                Id = run.Id(id),
                Variables = { variables(run) },
                Roles = { team(run) },
                Object = run.Has(number) ? new() { Number = run[number] } : null,
            });
            run.Confirm(answer, Headline(answer.Process));
        };
    }

    private static Func<Run, Task> Control(Verb verb, ProcessOrder order)
    {
        var id = verb.Argument("ID", "The process's id.");
        var node = verb.Text("--node", "The node. By default the whole process.");
        var given = order == ProcessOrder.Skip ? verb.Text("--event", "The event that it gives.") : null;
        var events = order == ProcessOrder.Complete ? verb.Texts("--event", "An event that it gives.") : null;
        var endsBranch = order is ProcessOrder.Skip or ProcessOrder.Complete
            ? verb.Flag("--no-propagate", "Follow none of its links, so that its branch ends there.")
            : null;
        var time = verb.Time("--at", "When. By default now.");
        return async run =>
        {
            var answer = await run.Server.Processes.ControlProcessAsync(new()
            {
                Id = run.Id(id),
                Order = order,
                Node = run[node],
                Event = given is null ? "" : run[given],
                Events = { events is null ? [] : run[events] },
                NoPropagate = endsBranch is not null && run[endsBranch],
                Time = time(run),
            });
            run.Confirm(answer, Headline(answer.Process));
            if (answer.Process is { State: "terminated", ParentId: 0 })
            {
                var about = run.Server.Objects.GetObjects(
                    new() { Objects = { ObjectRef.ToVersion(answer.Process.VersionId) }, AllowMissing = true });
                if (await about.CollectAsync(part => part.Objects) is [{ Lifecycle.Locked: true } held])
                {
                    run.Tell(
                        $"Warning: {held.Number} stays {held.Lifecycle.Standing()}, with nothing to move it on. `plm "
                            + $"state {(held.Lifecycle.AtGate ? "deny" : "set")}` frees it.");
                }
            }
        };
    }

    private static string Headline(Process process) =>
        $"Process {process.Id} ({process.Template} {process.TemplateVersion}) is {process.State}. {Progress(process)}";

    private static void Print(Terminal output, Process process)
    {
        output.Line(Headline(process));
        output.Facts(
            [
                ("At", process.Nodes.Where(node => node.Open).Select(node => node.Node.Name)),
                ("Result", process.Result), .. process.Variables.Select(one => (one.Key, (object?)one.Value)),
            ]);
        output.Table(
            "ID,TASK,ASSIGNEE,STATE,DUE,VOTE,COMMENT",
            process.WorkItems.Select(
                item => new object[]
                {
                    item.Id,
                    item.Task,
                    item.Assignee,
                    item.State,
                    item.DueTime,
                    item.Vote,
                    item.Comment,
                }));
    }
}
