using System.CommandLine;
using System.CommandLine.Completions;
using Plm.Cli;
using Plm.Cli.Shell;

namespace Plm.Recorder;

/// <summary>The tool's commands, aliases, arguments and flags, as its parser has them.</summary>
public static class CommandSurvey
{
    public static IEnumerable<Fact> Take() => Below(CommandTree.Create())
        .SelectMany(command => ClaimsOf(command).Select(claim => new Fact(ExampleHelp.PathOf(command), claim)));

    private static IEnumerable<Command> Below(Command command) =>
        command.Subcommands.SelectMany(Below).Prepend(command);

    private static IEnumerable<string> ClaimsOf(Command command) =>
    [
        command.Action is null ? "groups commands" : "runs",
        .. command.Aliases.Select(alias => $"has the alias {alias}"),
        .. command.Arguments.SelectMany((argument, index) => ClaimsOf(argument, $"argument {index + 1}")),
        .. command.Options.SelectMany(ClaimsOf),
    ];

    private static IEnumerable<string> ClaimsOf(Argument argument, string place)
    {
        yield return $"{place} is {argument.Name}, {KindOf(argument.ValueType)}";
        if (argument.Arity.MaximumNumberOfValues > 1)
        {
            yield return $"{place} may be repeated";
        }

        if (argument.Arity.MinimumNumberOfValues > 0)
        {
            yield return Fact.Requires + place;
        }
    }

    private static IEnumerable<string> ClaimsOf(Option option)
    {
        var name = option.Name;
        var isFlag = option.Arity.MaximumNumberOfValues == 0;
        yield return $"{name} takes {(isFlag ? "no value" : KindOf(option.ValueType))}";
        foreach (var alias in option.Aliases)
        {
            yield return $"{name} has the alias {alias}";
        }

        foreach (var choice in isFlag ? [] : option.GetCompletions(CompletionContext.Empty))
        {
            yield return $"{name} may be {choice.Label}";
        }

        if (option.Arity.MaximumNumberOfValues > 1)
        {
            yield return $"{name} may be repeated";
        }

        if (option.Recursive)
        {
            yield return $"{name} is for every command";
        }

        if (!isFlag && option.HasDefaultValue)
        {
            yield return $"{name} is by default {option.GetDefaultValue()}";
        }

        if (option.Required)
        {
            yield return Fact.Requires + name;
        }
    }

    private static string KindOf(Type type) => (type.GetElementType() ?? Nullable.GetUnderlyingType(type) ?? type).Name;
}
