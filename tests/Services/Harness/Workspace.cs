using System.Diagnostics;
using System.Reflection;
using System.Text;
using Plm.Cli;
using Plm.Cli.Shell;
using Plm.Standalone.Local;

namespace Plm.Tests.Harness;

public sealed record Outcome(int ExitCode, string Output, string Errors);

/// <summary>A temporary data folder, and the plm tool pointed at it.</summary>
public sealed class Workspace : IDisposable
{
    public string[] Tool { get; init; } = ["dotnet", Path.Combine(Repository, "artifacts/tool/plm.dll")];

    public string Home { get; } = Directory.CreateTempSubdirectory("plm test ").FullName;

    public DataFolder Folder { get => field ?? new(Path.Combine(Home, "data")); init; }

    /// <summary>A command to run the tool under.</summary>
    public string[] Wrapper { get; init; } = [];

    /// <summary>Variables that every run of the tool gets.</summary>
    public Dictionary<string, string> Settings { get; init; } = [];

    public Process Start(IEnumerable<string> arguments, Dictionary<string, string> environment = null)
    {
        // A fast run publishes no tool, so it would start a stale one or none.
        Assert.False(
            Assembly.GetEntryAssembly() == typeof(Workspace).Assembly,
            "A test that starts the tool belongs in tests/System.");
        string[] command = [.. Wrapper, .. Tool, .. arguments];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Home,
        };
        start.Environment.Keys.Where(key => key.StartsWith("plm_", StringComparison.OrdinalIgnoreCase)).ToList()
            .ForEach(key => start.Environment.Remove(key));
        start.Environment["PLM_DATA"] = Folder.Root;
        foreach (var (name, value) in Settings.Concat(environment ?? []))
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }

    public async Task<Outcome> RunAsync(
        string[] arguments, Dictionary<string, string> environment = null, string input = "")
    {
        using var process = Start(arguments, environment);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        try
        {
            await process.WaitForExitAsync().WaitAsync(Patience);
        }
        finally
        {
            process.Kill();
        }

        return new(process.ExitCode, await output, await errors);
    }

    /// <summary>Runs a command inside this process, which spares the half second that a start takes.</summary>
    public async Task<Outcome> CallAsync(
        string[] arguments, Dictionary<string, string> environment = null, string input = "")
    {
        using var output = new MemoryStream();
        using var errors = new StringWriter();
        var invocation = new Invocation
        {
            Data = output,
            Output = new StreamWriter(output) { AutoFlush = true },
            Error = errors,
            PipedInput = new StringReader(input),
            Variable = name => name == "PLM_DATA" ? Folder.Root : environment?.GetValueOrDefault(name),
        };
        var exitCode = await CommandTree.RunAsync(arguments, invocation).WaitAsync(Patience);
        return new(exitCode, Encoding.UTF8.GetString(output.ToArray()), $"{errors}");
    }

    public string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(Home, name), text);
        return Path.Combine(Home, name);
    }

    public void Dispose() => Directory.Delete(Home, recursive: true);
}
