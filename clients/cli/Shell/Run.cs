using Google.Protobuf;
using Plm.Client;
using Plm.Standalone.Local;

namespace Plm.Cli.Shell;

/// <summary>One execution of a command: its inputs, its server and its output.</summary>
internal sealed class Run(ParseResult parsed, Invocation invocation, string format) : IDisposable
{
    public const string DataOption = "--data";

    private PlmClient? _client;

    public string Format { get; } = format;

    public Command Command => parsed.CommandResult.Command;

    public int ExitCode { get; set; }

    public Invocation Invocation { get; } = invocation;

    public Terminal Out { get; } = new(invocation.Data);

    public DataFolder Folder => new(
        parsed.GetValue<string>(DataOption) is { Length: > 0 } given ? given : Connection.DefaultFolder(Invocation));

    public PlmClient Server => _client ??= Connection.Find(Folder, Invocation).Open();

    public string this[Argument<string> argument] => parsed.GetValue(argument) ?? "";

    public string[] this[Argument<string[]> argument] => parsed.GetValue(argument) ?? [];

    public string this[Option<string> option] => parsed.GetValue(option) ?? "";

    public string[] this[Option<string[]> option] => parsed.GetValue(option) ?? [];

    public bool this[Option<bool> option] => parsed.GetValue(option);

    public long? this[Option<long?> option] => parsed.GetValue(option);

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    public long Id(Argument<string> argument) => long.TryParse(this[argument], out var id)
        ? id
        : throw new UsageException($"{argument.Name} must be a whole number, and '{this[argument]}' is not.");

    public void Tell(string message) => Invocation.Tell(message);

    public void Warn(IEnumerable<string> warnings) => warnings.ToList().ForEach(warning => Tell($"Warning: {warning}"));

    /// <summary>Prints an answer as JSON if that was asked for, and otherwise for people.</summary>
    public void Show(IMessage answer, Action forPeople)
    {
        if (Format == "json")
        {
            Out.Json(answer);
        }
        else
        {
            forPeople();
        }
    }

    public void Table<T>(IMessage answer, IEnumerable<T> items, string headings, Func<T, object[]> cells) =>
        Show(answer, () => Out.Table(headings, items.Select(cells)));

    /// <summary>For a write that has no data to give.</summary>
    public void Confirm(IMessage answer, string message) => Show(answer, () => Tell(message));

    /// <summary>
    /// For a read that adds to a command's answer. If the server has no room for it, the command still succeeds.
    /// </summary>
    public async Task<T?> ReadExtraAsync<T>(Func<Task<T>> read, string otherwise)
        where T : class
    {
        try
        {
            return await read();
        }
        catch (PlmException refusal) when (refusal.Reason is ErrorReason.Unavailable or ErrorReason.LimitExceeded)
        {
            Tell($"{otherwise} {refusal.Status.Detail}");
            return null;
        }
    }

    public void Dispose()
    {
        Out.Dispose();
        _client?.Dispose();
    }
}
