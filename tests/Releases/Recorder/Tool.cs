using System.Text;
using System.Text.Json.Nodes;
using Plm.Cli;
using Plm.Cli.Shell;

namespace Plm.Recorder;

internal sealed record ToolOutcome(int ExitCode, string Output, string Errors);

/// <summary>The plm tool, run inside this process against the server of a data folder.</summary>
internal sealed class Tool(string dataFolder)
{
    public string Url => $"{JsonNode.Parse(File.ReadAllText(Path.Combine(dataFolder, "server.json")))!["url"]}";

    public string AdminToken => File.ReadAllText(Path.Combine(dataFolder, "admin.token")).Trim();

    /// <summary>Without a token, it uses the data folder's.</summary>
    public async Task<ToolOutcome> TryAsync(string[] arguments, string? token = null, string input = "")
    {
        using var output = new MemoryStream();
        using var errors = new StringWriter();
        var variables = new Dictionary<string, string?> { ["PLM_DATA"] = dataFolder, ["PLM_TOKEN"] = token };
        var exitCode = await CommandTree.RunAsync(arguments, new Invocation
        {
            Data = output,
            Error = errors,
            PipedInput = new StringReader(input),
            Variable = variables.GetValueOrDefault,
        });
        return new(exitCode, Encoding.UTF8.GetString(output.ToArray()), $"{errors}");
    }

    public async Task<string> RunAsync(params string[] arguments)
    {
        var outcome = await TryAsync(arguments);
        return outcome.ExitCode == 0
            ? outcome.Output
            : throw new InvalidDataException(
                $"plm {string.Join(' ', arguments)} exited {outcome.ExitCode}: {outcome.Errors}");
    }
}
