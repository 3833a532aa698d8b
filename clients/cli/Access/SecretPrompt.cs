using System.Text;

namespace Plm.Cli.Access;

/// <summary>Secrets are never arguments, which other users and the shell's history can see.</summary>
internal static class SecretPrompt
{
    /// <summary>For a command that signs.</summary>
    public static Func<Run, string> Option(Verb verb)
    {
        var asked = verb.Flag("--password", "Ask for your password, where the signature needs it.");
        return run => run[asked] ? Read(run, "Your password") : "";
    }

    public static string Read(Run run, string prompt)
    {
        if (run.Invocation.PipedInput is { } input)
        {
            return input.ReadLine() ?? throw new UsageException($"{prompt} was expected on standard input.");
        }

        run.Invocation.Error.Write($"{prompt}: ");
        var secret = new StringBuilder();
        while (Console.ReadKey(intercept: true) is { Key: not ConsoleKey.Enter } key)
        {
            if (key.Key == ConsoleKey.Backspace)
            {
                secret.Length = Math.Max(0, secret.Length - 1);
            }
            else if (!char.IsControl(key.KeyChar))
            {
                secret.Append(key.KeyChar);
            }
        }

        run.Invocation.Error.WriteLine();
        return secret.ToString();
    }
}
