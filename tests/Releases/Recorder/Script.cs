using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Plm.Cli;
using Plm.Cli.Shell;

namespace Plm.Recorder;

/// <summary>What one step of a script printed. The command is its name, and the step its whole line.</summary>
internal sealed record Answer(string Step, string Command, string Format, string Text);

/// <summary>Runs a release's steps against a server. The head of Next/tour.steps describes their forms.</summary>
internal sealed partial class Script(string dataFolder)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(1);

    private readonly Tool _tool = new(dataFolder);

    public Dictionary<string, string> Variables { get; } = [];

    public List<Answer> Answers { get; } = [];

    public async Task RunAsync(string path)
    {
        var scratch = Directory.CreateTempSubdirectory("plm-script");
        Variables["here"] = Path.GetDirectoryName(path)!;
        Variables["scratch"] = scratch.FullName;
        try
        {
            foreach (var (index, line) in File.ReadLines(path).Index().Where(line => line.Item is [not '#', ..]))
            {
                await RunLineAsync(line, place: $"{Release.NameOf(path)}:{index + 1}");
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>Waits until two looks in a row find no event to follow and no job that is due.</summary>
    public async Task SettleAsync()
    {
        var waited = Stopwatch.StartNew();
        using var poll = new PeriodicTimer(TimeSpan.FromMilliseconds(50));
        var quietLooks = 0;
        while (quietLooks < 2 && await poll.WaitForNextTickAsync())
        {
            var status = JsonNode.Parse(await _tool.RunAsync("status", "--format", "json"));
            var owed = JsonField.AllIn(status)
                .FirstOrDefault(field => field.IsFilled && OwedWork().IsMatch(field.Path));
            quietLooks = owed is null ? quietLooks + 1 : 0;
            if (owed is not null && waited.Elapsed > Timeout)
            {
                throw new InvalidDataException($"The server does not come to rest: {owed.Path} is {owed.Value}.");
            }
        }
    }

    private async Task RunLineAsync(string line, string place)
    {
        try
        {
            var words = Word().Matches(line).Select(word => Expand(word.Value.Trim('\''))).ToArray();
            await RunStepAsync(line, words, new(Token: null, Input: "", ExitCode: 0));
        }
        catch (InvalidDataException failure)
        {
            throw new InvalidDataException($"{place}: {line}\n  {failure.Message}");
        }
    }

    private string Expand(string word) => Variable().Replace(word, name => Variables[name.Groups[1].Value]);

    private Task RunStepAsync(string step, string[] words, Manner manner) => words switch
    {
        ["as", var token, .. var rest] => RunStepAsync(step, rest, manner with { Token = token }),
        ["typing", var input, .. var rest] => RunStepAsync(step, rest, manner with { Input = input }),
        ["refused", .. var rest] => RunStepAsync(step, rest, manner with { ExitCode = 1 }),
        ["plm", .. var arguments] => RunToolAsync(step, arguments, manner),
        ["GET" or "POST", var address, .. var body] => CallAsync(step, new(words[0]), address, string.Concat(body)),
        ["keep", var name, var path] => KeepAsync(name, path),
        ["expect", var path, var value] => ExpectAsync(path, value),
        ["wait"] => SettleAsync(),
        _ => throw new InvalidDataException("This is not a step."),
    };

    private async Task RunToolAsync(string step, string[] arguments, Manner manner)
    {
        string? ValueOf(string option) => arguments.SkipWhile(word => word != option).ElementAtOrDefault(1);

        var format = ValueOf("--format");
        var outcome = await _tool.TryAsync(
            format is null ? [.. arguments, "--format", "json"] : arguments, manner.Token, manner.Input);
        if (outcome.ExitCode != manner.ExitCode)
        {
            throw new InvalidDataException(
                $"It exited {outcome.ExitCode}, not {manner.ExitCode}. {outcome.Errors}{outcome.Output}");
        }

        var command = ExampleHelp.PathOf(CommandTree.Parse(arguments).CommandResult.Command);
        if (arguments.Contains("--flat"))
        {
            // It is another table, with other columns.
            command += " --flat";
        }

        Answers.Add(new(step, command, format ?? "json", outcome.Output));
        if (ValueOf("--output") is { } file)
        {
            Answers.Add(new(step, $"{command} --output", format ?? "bytes", await File.ReadAllTextAsync(file)));
        }
    }

    private async Task CallAsync(string step, HttpMethod method, string address, string body)
    {
        using var http = RouteSurvey.ClientOf(_tool.Url);
        using var request = new HttpRequestMessage(method, address)
        {
            Headers = { Authorization = new("Bearer", _tool.AdminToken) },
            Content = body.Length > 0 ? new StringContent(body, null, "application/json") : null,
        };
        using var response = await http.SendAsync(request);
        var call = $"{method} {address.Split('?')[0]} answering {(int)response.StatusCode}";
        var text = await response.Content.ReadAsStringAsync();
        var isStream = response.Content.Headers.ContentType?.MediaType != "application/json";
        var messages = isStream ? text.Split('\n', StringSplitOptions.RemoveEmptyEntries) : [text];
        Answers.AddRange(messages.Select(message => new Answer(step, call, "json", message)));
    }

    private Task KeepAsync(string name, string path)
    {
        Variables[name] = LastValuesAt(path).FirstOrDefault()
            ?? throw new InvalidDataException($"The answer of {Answers[^1].Command} has no {path}.");
        return Task.CompletedTask;
    }

    private Task ExpectAsync(string path, string expected)
    {
        var found = string.Join(',', LastValuesAt(path));
        return found == expected
            ? Task.CompletedTask
            : throw new InvalidDataException($"{Answers[^1].Step} gave '{found}'.");
    }

    private IEnumerable<string> LastValuesAt(string path) => JsonField.AllIn(JsonNode.Parse(Answers[^1].Text))
        .Where(field => field.Path == path)
        .Select(field => $"{field.Value}");

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\$(\w+)")]
    private static partial Regex Variable();

    [GeneratedRegex(@"\.(events_unpublished|events_unfollowed|moves_untold|jobs_due)$")]
    private static partial Regex OwedWork();

    private sealed record Manner(string? Token, string Input, int ExitCode);
}
