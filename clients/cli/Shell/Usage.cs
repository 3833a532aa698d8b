using System.CommandLine.Parsing;

namespace Plm.Cli.Shell;

/// <summary>Wrong usage that only a command itself can see.</summary>
internal sealed class UsageException(string message) : Exception(message);

internal static class Usage
{
    public const int ExitCode = 2;

    /// <summary>What is wrong with a command line and where to read on, or nothing when it is right.</summary>
    public static List<string> FaultsOf(ParseResult parsed, string[] args)
    {
        // The parser would take a misspelt option for one more part number.
        var arguments = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens);
        var unknown = arguments.Select(token => token.Value)
            .Where(value => value.StartsWith("--", StringComparison.Ordinal))
            .Intersect(args.TakeWhile(argument => argument != "--"))
            .Select(option => $"Unknown option '{option}'.");
        var errors = unknown.Concat(parsed.Errors.Select(error => error.Message)).ToList();
        if (errors.Count == 0)
        {
            return [];
        }

        var command = parsed.CommandResult.Command;
        var path = command.Parents.Where(parent => parent is not RootCommand).Append(command).Select(one => one.Name);
        var commands = command.Subcommands.Count > 0
            ? $"Choose from: {string.Join(", ", command.Subcommands.Select(c => c.Name))}. "
            : "";
        var words = command is RootCommand ? "" : $"{string.Join(' ', path)} ";
        return [.. errors, $"{commands}See `plm {words}--help`."];
    }
}
