namespace Plm.Cli.Shell;

/// <summary>The streams and variables that a command runs with. Messages go to the inherited <c>Error</c>.</summary>
internal sealed class Invocation : InvocationConfiguration
{
    /// <summary>Standard output.</summary>
    public required Stream Data { get; init; }

    /// <summary>Standard input, or null when that is a keyboard.</summary>
    public required TextReader? PipedInput { get; init; }

    public required Func<string, string?> Variable { get; init; }

    public bool IsOutputTerminal { get; init; }

    public bool IsErrorTerminal { get; init; }

    public static Invocation OfProcess() => new()
    {
        Data = Console.OpenStandardOutput(),
        PipedInput = Console.IsInputRedirected ? Console.In : null,
        Variable = Environment.GetEnvironmentVariable,
        IsOutputTerminal = !Console.IsOutputRedirected,
        IsErrorTerminal = !Console.IsErrorRedirected,
    };

    public void Tell(string message) => Error.WriteLine(Terminal.Plain(message));
}
