using Grpc.Core;
using Plm.Standalone.Local;

namespace Plm.Cli.Shell;

/// <summary>A command being defined. Each method adds one input, which the running command then looks up.</summary>
internal sealed class Verb(Command command)
{
    private string[] _formats = ["text", "json"];

    public Command Command { get; } = command;

    public static Command Group(Command parent, string name, string description)
    {
        var group = new Command(name, description);
        parent.Add(group);
        return group;
    }

    /// <summary>Adds a command. The definition adds its inputs, and returns what it does.</summary>
    public static void Add(Command parent, string name, string description, Func<Verb, Func<Run, Task>> define)
    {
        var verb = new Verb(Group(parent, name, description));
        var action = define(verb);
        var format = verb.Add(
            new Option<string>("--format") { DefaultValueFactory = _ => verb._formats[0] }, "The form of the output.");
        format.AcceptOnlyFromAmong(verb._formats);
        verb.Command.SetAction((parsed, _) =>
            ExecuteAsync(new(parsed, (Invocation)parsed.InvocationConfiguration, parsed.GetValue(format)!), action));
    }

    public void Formats(params string[] formats) => _formats = formats;

    public Argument<string> Argument(string name, string description, bool optional = false) => Add(
        new Argument<string>(name) { Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne },
        description);

    public Argument<string[]> Arguments(string name, string description, bool optional = false) => Add(
        new Argument<string[]>(name) { Arity = optional ? ArgumentArity.ZeroOrMore : ArgumentArity.OneOrMore },
        description);

    public Option<string> Text(string name, string description, bool required = false) =>
        Add(new Option<string>(name) { Required = required }, description);

    public Option<string[]> Texts(string name, string description) =>
        Add(new Option<string[]>(name), $"{description} May be repeated.");

    /// <summary>An option that takes NAME=VALUE, once for each name.</summary>
    public Func<Run, Dictionary<string, string>> Pairs(string name, string description)
    {
        var option = Texts(name, description);
        return run => run[option].Select(text => text.Split('=', 2)).ToList() is var pairs
            && pairs.TrueForAll(pair => pair.Length == 2) && pairs.DistinctBy(pair => pair[0]).Count() == pairs.Count
                ? pairs.ToDictionary(pair => pair[0], pair => pair[1])
                : throw new UsageException($"{name} takes NAME=VALUE, once for each name.");
    }

    /// <summary>An option that takes a count or an iteration's number, and is 0 when absent.</summary>
    public Func<Run, int> Count(string name, string description)
    {
        var option = Number(name, description);
        return run => run[option] is null or (> 0 and <= int.MaxValue)
            ? (int)(run[option] ?? 0)
            : throw new UsageException($"{name} takes a whole number from 1.");
    }

    public Option<bool> Flag(string name, string description) =>
        Add(new Option<bool>(name) { Arity = ArgumentArity.Zero }, description);

    public Option<long?> Number(string name, string description) => Add(new Option<long?>(name), description);

    /// <summary>The usual way to name objects: their numbers, and perhaps a revision.</summary>
    public Func<Run, ObjectRef[]> Objects(bool optional = false)
    {
        var numbers = Arguments("NUMBER", "The objects' numbers.", optional);
        var reference = Reference();
        return run => [.. run[numbers].Select(number => reference(run, number))];
    }

    public Func<Run, ObjectRef> Object()
    {
        var number = Argument("NUMBER", "The object's number.");
        var reference = Reference();
        return run => reference(run, run[number]);
    }

    /// <summary>One option serves both for naming an object and for the configuration below it.</summary>
    public Option<string> View(string prefix = "") => Shared($"--{prefix}view", "The view, such as Manufacturing.");

    public Option<string> Sandbox(string prefix = "") => Shared($"--{prefix}sandbox", "Use the work in this sandbox.");

    public Option<string> Change(string prefix = "") =>
        Shared($"--{prefix}change", "Use the drafts of this change notice.");

    private Func<Run, string, ObjectRef> Reference()
    {
        var revision = Text("--revision", "The revision. By default the latest.");
        var etag = Text("--etag", "Refuse a write unless the version still has this etag.");
        var view = View();
        var sandbox = Command.Parents.Any(parent => parent.Name == "sandbox") ? null : Sandbox();
        var change = Change();
        return (run, number) => new ObjectRef
        {
            Number = number,
            Revision = run[revision],
            Etag = run[etag],
            View = run[view],
            Sandbox = sandbox is null ? "" : run[sandbox],
            Change = run[change],
        };
    }

    private Option<string> Shared(string name, string description) =>
        Command.Options.OfType<Option<string>>().FirstOrDefault(option => option.Name == name)
            ?? Text(name, description);

    private static async Task<int> ExecuteAsync(Run run, Func<Run, Task> action)
    {
        try
        {
            using (run)
            {
                await action(run);
                return run.ExitCode;
            }
        }
        catch (RpcException refusal)
        {
            var unreachable = refusal.StatusCode == StatusCode.Unavailable
                && refusal.Reason() == ErrorReason.Unspecified;
            run.Tell(unreachable ? "The server cannot be reached. Is `plm serve` running?" : refusal.Status.Detail);
            refusal.Problems().ToList().ForEach(problem => run.Tell($"  {problem}"));
            SuggestedOptions.For(run.Command, refusal.Suggestions()).ToList().ForEach(run.Tell);
            if (refusal.Status.Detail.StartsWith("The call carries no token", StringComparison.Ordinal))
            {
                run.Tell("Run `plm login`, or set PLM_TOKEN.");
            }

            return 1;
        }
        catch (Exception failure)
            when (failure is UsageException or StartupException or IOException or UnauthorizedAccessException
                or InvalidDataException)
        {
            failure.Message.Split('\n').ToList().ForEach(run.Tell);
            return failure is UsageException ? Usage.ExitCode : 1;
        }
    }

    private Option<T> Add<T>(Option<T> option, string description)
    {
        option.Description = description;
        Command.Add(option);
        return option;
    }

    private Argument<T> Add<T>(Argument<T> argument, string description)
    {
        argument.Description = description;
        Command.Add(argument);
        return argument;
    }
}
