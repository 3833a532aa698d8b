using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Plm.Cli.Shell;

/// <summary>Writes data to standard output. Users' text never acts on a terminal or sheet.</summary>
internal sealed class Terminal(Stream output) : IDisposable
{
    public static readonly JsonFormatter Formatter =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));

    private readonly StreamWriter _output = new(output, new UTF8Encoding(false), 1 << 16);

    public static string Plain(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public void Line(string text = "") => _output.WriteLine(Plain(text).TrimEnd());

    /// <summary>For the text of a file.</summary>
    public void Raw(string text) => _output.Write(text);

    public void Json(IMessage message) => _output.WriteLine(Formatter.Format(message));

    /// <summary>Writes an object with one list, an item at a time, and then its other fields.</summary>
    public async Task JsonListAsync(
        string name, IAsyncEnumerable<IMessage> items, params (string Name, object Value)[] fields)
    {
        var opening = $"{{ \"{name}\": [\n";
        var written = false;
        await foreach (var item in items)
        {
            await _output.WriteAsync((written ? ",\n" : opening) + Formatter.Format(item));
            written = true;
        }

        await _output.WriteAsync($"{(written ? "\n" : opening)}]");
        foreach (var field in fields)
        {
            await _output.WriteAsync($", \"{field.Name}\": ");
            Formatter.WriteValue(_output, field.Value);
        }

        await _output.WriteLineAsync(" }");
    }

    /// <summary>Writes nothing until the first row is there, so that a refusal leaves no header behind.</summary>
    public async Task CsvAsync(string headings, IAsyncEnumerable<object[]> rows)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            InjectionOptions = InjectionOptions.Escape,
            NewLine = "\n",
        };
        await using var csv = new CsvWriter(_output, settings, leaveOpen: true);
        await using var pending = rows.GetAsyncEnumerator();
        var more = await pending.MoveNextAsync();
        await _output.WriteLineAsync(headings);
        for (; more; more = await pending.MoveNextAsync())
        {
            Array.ForEach(pending.Current, cell => csv.WriteField(TextOf(cell)));
            await csv.NextRecordAsync();
        }
    }

    /// <summary>
    /// Writes aligned columns under headings that are joined by commas, or nothing when there are no rows.
    /// </summary>
    public void Table(string headings, IEnumerable<object[]> rows)
    {
        List<string[]> lines = [headings.Split(','), .. rows.Select(row => Array.ConvertAll(row, TextOf))];
        var widths = lines[0].Select((_, column) => lines.Max(line => line[column].Length)).ToArray();
        foreach (var line in lines.Where(_ => lines.Count > 1))
        {
            Line(string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))));
        }
    }

    /// <summary>Writes the facts that have a value, one on each line.</summary>
    public void Facts(params (string Name, object? Value)[] facts)
    {
        foreach (var (name, value) in facts.Where(fact => TextOf(fact.Value).Length > 0))
        {
            Line($"{name.PadRight(facts.Max(fact => fact.Name.Length))}  {TextOf(value)}");
        }
    }

    public void Flush() => _output.Flush();

    public void Dispose() => _output.Dispose();

    private static string TextOf(object? value) => value switch
    {
        bool flag => flag ? "yes" : "",
        Timestamp time => time.ToDateTime().ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        IEnumerable<string> items => string.Join(", ", items),
        _ => $"{value}",
    };
}
