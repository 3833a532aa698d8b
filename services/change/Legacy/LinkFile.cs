using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Google.Protobuf;
using Plm.Platform.Text;

namespace Plm.Change.Legacy;

/// <summary>One row of a file of legacy links, by heading.</summary>
internal sealed record LinkRow(long Line, Dictionary<string, string> Cells)
{
    public string this[string heading] => Cells.GetValueOrDefault(heading, "");
}

internal static class LinkFile
{
    private static readonly string[] Required = ["change", "kind", "number"];

    public static readonly string[] Known =
    [
        .. Required, "revision", "description", "on_order", "in_process", "finished", "target_state", "effectivity",
        "context", "ranges", "modified",
    ];

    public static List<LinkRow> Read(string name, ByteString content)
    {
        var text = TextFile.Decode(name, content.Span, "", "Save it as UTF-8.");
        using var parser = new CsvParser(
            new StringReader(text),
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                DetectDelimiter = true,
                TrimOptions = TrimOptions.Trim,
            });
        var rows = new List<LinkRow>();
        var faults = new List<string>();
        try
        {
            var headings = parser.Read()
                ? parser.Record!.Column(cell => cell.ToLowerInvariant().Replace(' ', '_'))
                : [];
            if (Required.Except(headings).Any() || headings.Distinct().Count() < headings.Length)
            {
                throw Refuse.File(name, ["line 1: the headings must differ, and include change, kind and number."]);
            }

            while (parser.Read())
            {
                if (parser.Record!.Skip(headings.Length).Any(cell => cell.Length > 0))
                {
                    faults.Add($"line {parser.RawRow}: it has more cells than there are headings.");
                }
                else if (parser.Record!.Any(cell => cell.Length > 0))
                {
                    rows.Add(new(parser.RawRow, headings.Zip(parser.Record!).ToDictionary()));
                }
            }
        }
        catch (BadDataException)
        {
            faults.Add($"line {parser.RawRow}: a quote is out of place.");
        }

        return faults.Count == 0 ? rows : throw Refuse.File(name, faults);
    }
}
