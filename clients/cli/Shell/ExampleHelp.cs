using System.CommandLine.Invocation;

namespace Plm.Cli.Shell;

/// <summary>Adds a command's examples to its help.</summary>
internal sealed class ExampleHelp(SynchronousCommandLineAction help) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static string PathOf(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent ? $"{PathOf(parent)} {command.Name}" : "plm";

    public static List<string> ExamplesOf(Command command)
    {
        using var reader = new StreamReader(typeof(ExampleHelp).Assembly.GetManifestResourceStream("examples.txt")!);
        return
        [
            .. reader.ReadToEnd().Split('\n').Where(line =>
                command.Subcommands.Count == 0
                    && $"{line} ".StartsWith($"{PathOf(command)} ", StringComparison.Ordinal)),
        ];
    }

    public override int Invoke(ParseResult parseResult)
    {
        var code = help.Invoke(parseResult);
        if (ExamplesOf(parseResult.CommandResult.Command) is [_, ..] examples)
        {
            parseResult.InvocationConfiguration.Output.WriteLine($"Examples:\n  {string.Join("\n  ", examples)}");
        }

        return code;
    }
}
