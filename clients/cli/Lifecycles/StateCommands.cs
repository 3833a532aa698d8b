using Google.Protobuf;
using Grpc.Core;

namespace Plm.Cli.Lifecycles;

internal static class StateCommands
{
    public static void AddTo(Command root)
    {
        var state = Verb.Group(root, "state", "Life-cycle states. Each command moves all its objects, or none.");
        Verb.Add(state, "set", "Set the state.", Set);
        Verb.Add(state, "submit", "Send to the gate.", Submit);
        Move(
            state, "deny", "Send back from the gate.",
            (run, objects, comment) =>
                run.Server.Lifecycle.DenyAsync(new() { Objects = { objects }, Comment = comment }),
            answer => answer.Objects);
        Verb.Add(state, "demote", "Move to the state before.", Demote);
        Move(
            state, "drop", "Take out of the life cycle.",
            (run, objects, comment) =>
                run.Server.Lifecycle.DropAsync(new() { Objects = { objects }, Comment = comment }),
            answer => answer.Objects);
        Verb.Add(state, "promote", "Move on to the next state.", Promote);
        Verb.Add(state, "reassign", "Put into another life cycle, or the latest version of the same.", Reassign);
        Verb.Add(state, "augment", "Add members to a role.", verb =>
        {
            var objects = verb.Objects();
            var role = verb.Roles();
            return async run =>
                Print(
                    run,
                    await run.Server.Lifecycle.AugmentAsync(new()
                    {
                        Objects = { objects(run) },
                        Role = OnlyRole(role(run)),
                    }),
                    answer => answer.Objects);
        });
        Verb.Add(state, "reteam", "Resolve all roles afresh.", Reteam);
        ReviewCommands.AddTo(root, state);
    }

    private static Option<string> Comment(Verb verb) => verb.Text("--comment", "For the history.");

    private static void Move<T>(
        Command state, string name, string description, Func<Run, ObjectRef[], string, AsyncUnaryCall<T>> call,
        Func<T, IEnumerable<ObjectVersion>> moved) where T : IMessage => Verb.Add(state, name, description, verb =>
    {
        var objects = verb.Objects();
        var comment = Comment(verb);
        return async run => Print(run, await call(run, objects(run), run[comment]), moved);
    });

    private static void Print<T>(Run run, T answer, Func<T, IEnumerable<ObjectVersion>> moved) where T : IMessage =>
        run.Table(answer, moved(answer), "NUMBER,VERSION,STATE,LIFE CYCLE,TEAM", one =>
            [one.Number, one.IterationLabel, one.Lifecycle.Standing(), one.Lifecycle.Template, one.Lifecycle.Team]);

    private static Func<Run, Task> Submit(Verb verb)
    {
        var objects = verb.Objects();
        var comment = Comment(verb);
        var preview = new MovePreview(verb);
        return async run =>
        {
            var answer = await run.Server.Lifecycle.SubmitAsync(
                new() { Objects = { objects(run) }, Comment = run[comment], DryRun = preview.IsDryRun(run) });
            preview.Print(run, answer.Preview, () => Print(run, answer, moved => moved.Objects));
        };
    }

    private static Func<Run, Task> Demote(Verb verb)
    {
        var objects = verb.Objects();
        var comment = Comment(verb);
        var preview = new MovePreview(verb);
        return async run =>
        {
            var answer = await run.Server.Lifecycle.DemoteAsync(
                new() { Objects = { objects(run) }, Comment = run[comment], DryRun = preview.IsDryRun(run) });
            preview.Print(run, answer.Preview, () => Print(run, answer, moved => moved.Objects));
        };
    }

    private static Func<Run, Task> Promote(Verb verb)
    {
        var objects = verb.Objects();
        var target = verb.Text("--to", "The state, where there is a choice.");
        var comment = Comment(verb);
        var preview = new MovePreview(verb);
        return async run =>
        {
            var answer = await run.Server.Lifecycle.PromoteAsync(new()
            {
                Objects = { objects(run) },
                State = run[target],
                Comment = run[comment],
                DryRun = preview.IsDryRun(run),
            });
            preview.Print(run, answer.Preview, () => Print(run, answer, moved => moved.Objects));
        };
    }

    private static Func<Run, Task> Set(Verb verb)
    {
        var target = verb.Argument("STATE", "Such as released.");
        var objects = verb.Objects();
        var comment = Comment(verb);
        var recursive = verb.Flag("--recursive", "Include the latest version of everything below them.");
        var terminate = verb.Flag("--terminate-processes", "Also end the processes that were started by hand.");
        var keep = verb.Flag("--keep-processes", "Leave the processes of the phase that ends running.");
        var preview = new MovePreview(verb);
        return async run =>
        {
            var answer = await run.Server.Lifecycle.SetStateAsync(new()
            {
                State = run[target],
                Objects = { objects(run) },
                Recursive = run[recursive],
                TerminateProcesses = run[terminate],
                KeepProcesses = run[keep],
                Comment = run[comment],
                DryRun = preview.IsDryRun(run),
            });
            var message = $"Set {Terminal.Count(answer.Objects.Count, "version")} to {run[target]}.";
            preview.Print(run, answer.Preview, () => run.Confirm(answer, message));
        };
    }

    private static Func<Run, Task> Reassign(Verb verb)
    {
        var lifecycle = verb.Argument("LIFECYCLE", "The template's name.");
        var objects = verb.Objects();
        var comment = Comment(verb);
        var target = verb.Text("--state", "The state. By default the first.");
        var preserve = verb.Flag("--preserve-state", "Keep each one's state, where the template has it.");
        var test = verb.Flag("--working-copy", "Use your working copy of the template, to test it.");
        var preview = new MovePreview(verb);
        return async run =>
        {
            var answer = await run.Server.Lifecycle.ReassignAsync(new()
            {
                Objects = { objects(run) },
                Template = run[lifecycle],
                State = run[target],
                PreserveState = run[preserve],
                WorkingCopy = run[test],
                Comment = run[comment],
                DryRun = preview.IsDryRun(run),
            });
            preview.Print(run, answer.Preview, () => Print(run, answer, moved => moved.Objects));
        };
    }

    private static Func<Run, Task> Reteam(Verb verb)
    {
        var objects = verb.Objects();
        var team = verb.Text("--team", "Another team template.");
        var fromProcesses = verb.Flag("--add-process-roles", "Fill empty roles from the running processes.");
        return async run =>
        {
            var answer = await run.Server.Lifecycle.ReteamAsync(
                new() { Objects = { objects(run) }, Team = run[team], AddProcessRoles = run[fromProcesses] });
            Print(run, answer, moved => moved.Objects);
        };
    }

    private static Role OnlyRole(Role[] roles) =>
        roles is [var only] ? only : throw new UsageException("Give one --role.");
}
