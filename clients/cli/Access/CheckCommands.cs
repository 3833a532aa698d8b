using Grpc.Core;
using Plm.Access.V1;

namespace Plm.Cli.Access;

internal static class CheckCommands
{
    public static void AddTo(Command root)
    {
        var access = Verb.Group(root, "access", "Ask who may do what, and why.");
        Verb.Add(access, "check", "Say whether a user has a permission on all the objects. Exits 1 if not.", Check);
        Verb.Add(
            access, "explain", "Give the rule that decides, how it reaches the user, and what it overrode.", verb =>
        {
            var question = Question(verb, verb.Argument("USER", "The user."));
            return async run =>
            {
                var answer = await run.Server.Checks.ExplainAccessAsync(new() { Question = question(run) });
                run.Show(answer, () => Print(run.Out, answer));
            };
        });
        Verb.Add(access, "filter", "Print the objects on which a user has a permission.", verb =>
        {
            var question = Question(verb, verb.Argument("USER", "The user."));
            return async run =>
            {
                var answer = await run.Server.Checks.FilterObjectsAsync(new() { Question = question(run) });
                run.Show(
                    answer, () => answer.Objects.ToList().ForEach(reference => run.Out.Line(reference.Describe())));
            };
        });
        Verb.Add(access, "list", "List all the permissions that a user has on an object.", verb =>
        {
            var user = verb.Argument("USER", "The user.");
            var reference = verb.Object();
            return async run =>
            {
                var answer = await run.Server.Checks.ListPermissionsAsync(
                    new() { User = run[user], Objects = { reference(run) } });
                run.Show(answer, () => answer.Held[0].Permissions.ToList().ForEach(run.Out.Line));
            };
        });
        Verb.Add(access, "who", "List the users who have a permission on an object.", Who);
        Verb.Add(access, "report", "Log what another system has refused or allowed a user.", Report);
        Verb.Add(access, "facts", "List what about an object of a type decides who has access.", Facts);
    }

    private static Func<Run, Question> Question(Verb verb, Argument<string>? user)
    {
        var permission = verb.Argument("PERMISSION", "Such as read or modify.");
        var objects = verb.Objects(optional: true);
        var selector = RuleCommands.Selector(verb, required: false);
        return run => (objects(run).Length == 0) == (selector(run) is null)
            ? throw new UsageException("Give either numbers, or a class of objects with --domain, --type and --state.")
            : new()
            {
                User = user is null ? "" : run[user],
                Permission = run[permission],
                Objects = { objects(run) },
                Selector = selector(run),
            };
    }

    private static Func<Run, Task> Check(Verb verb)
    {
        var question = Question(verb, verb.Argument("USER", "The user."));
        return async run =>
        {
            try
            {
                await run.Server.Checks.CheckAccessAsync(new() { Question = question(run) });
            }
            catch (RpcException refusal) when (refusal.Reason() == ErrorReason.NotAuthorized)
            {
                // This throws again if what is refused is the asking.
                await run.Server.Checks.HasAccessAsync(new() { Question = question(run) });
                run.Tell(refusal.Status.Detail);
                run.ExitCode = 1;
            }

            run.Show(new HasAccessResponse { Allowed = run.ExitCode == 0 }, () =>
                run.Out.Line(run.ExitCode == 0 ? "allowed" : "refused"));
        };
    }

    private static Func<Run, Task> Report(Verb verb)
    {
        var question = Question(verb, verb.Argument("USER", "The user."));
        var name = verb.Text("--name", "What happened. By default not-authorized.");
        var comment = verb.Text("--comment", "What the user was told.");
        return async run =>
        {
            var answer = await run.Server.Checks.ReportAccessAsync(
                new() { Question = question(run), Name = run[name], Comment = run[comment] });
            run.Confirm(answer, $"Logged {answer.Event}.");
        };
    }

    private static Func<Run, Task> Facts(Verb verb)
    {
        var type = verb.Argument("TYPE", "Such as part or folder.");
        return async run =>
        {
            var answer = await run.Server.Checks.ListDecidingFactsAsync(new() { Type = run[type] });
            run.Table(answer, answer.Facts, "FACT,FIELD,DECIDES", fact => [fact.Name, fact.Field, fact.Description]);
        };
    }

    private static Func<Run, Task> Who(Verb verb)
    {
        var question = Question(verb, null);
        return async run =>
        {
            var asked = question(run) is { Objects.Count: <= 1 } one
                ? one
                : throw new UsageException("Give one number.");
            var holders = await Pages.CollectAsync(
                new WhoCanRequest
                {
                    Permission = asked.Permission,
                    Object = asked.Objects.FirstOrDefault(),
                    Selector = asked.Selector,
                },
                run.Server.Checks.WhoCanAsync, page => page.Holders);
            run.Table(new WhoCanResponse { Holders = { holders } }, holders, "USER,BECAUSE", holder =>
                [holder.User, holder.Reason]);
        };
    }

    private static void Print(Terminal output, ExplainAccessResponse answer)
    {
        static string Through(Ground ground) => string.Join(" > ", ground.Path);

        output.Line(answer.Summary);
        output.Facts(
        [
            ("  Through", answer.Deciding is null ? "" : Through(answer.Deciding)),
            .. answer.Overridden.Select(
                ground => ("  Overrides", (object?)$"{ground.Description} ({Through(ground)})")),
            .. answer.Agreeing.Select(ground => ("  Also", (object?)$"{ground.Description} ({Through(ground)})")),
        ]);
    }
}
