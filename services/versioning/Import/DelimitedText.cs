using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Plm.Versioning.Import;

/// <summary>Splits text into cells at whichever separator gives the best header.</summary>
internal static partial class DelimitedText
{
    private static readonly string[] Separators = [",", ";", "\t", "|"];

    public static Sheet Read(string text, HeaderFinder headers, Findings findings, Limits limits)
    {
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        var separator = Declaration().Match(text) is { Success: true } declared
            ? declared.Groups[1].Value
            : Separators.MaxBy(candidate => headers.Best(Split(text, candidate, _ => { })).Score)!;
        var rows = Split(text, separator, line => findings.Fault(line, "a quote is not closed, or text follows it."))
            .Take(limits.ImportLines + HeaderFinder.RowsSearched + 1)
            .ToList();
        findings.ThrowIfFaulty();
        foreach (var row in rows.Where(row =>
            row.Cells.Length > 2
                && row.Cells.Any(cell =>
                    cell.Split('\n') is [_, _, ..] lines
                        && lines[1..].Any(line => line.Split(separator).Length == row.Cells.Length))))
        {
            findings.Warn($"line {row.Line} has a quoted cell that seems to hold whole rows. A quote may be astray.");
        }

        return new Sheet(rows, separator == "," ? '.' : null);
    }

    /// <summary>Such a cell is written with one more apostrophe before it, and read with one less.</summary>
    public static bool LooksLikeFormula(string cell) =>
        cell.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];

    private static IEnumerable<SheetRow> Split(string text, string separator, Action<int> onBadQuote)
    {
        var line = 1;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,

            // An inch mark inside a plain cell is only a character.
            BadDataFound = bad =>
            {
                if (bad.Field.TrimStart().StartsWith('"'))
                {
                    onBadQuote(line);
                }
            },
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        while (parser.Read())
        {
            yield return new SheetRow(line, parser.Record!.Column(Clean))
            {
                Raw = parser.RawRecord is var raw && raw.Contains("  ", StringComparison.Ordinal) ? raw : null,
            };
            line = parser.RawRow + 1;
        }
    }

    /// <summary>
    /// Takes off padding, and the wrappings that keep a spreadsheet from reading text as something else.
    /// </summary>
    private static string Clean(string cell) => cell.Trim().Trim('\uFEFF', '\u200B') switch
    {
        ['=', '"', .. var text, '"'] when !text.Contains('"') => text,
        ['\'', .. var guarded] when LooksLikeFormula(guarded) => guarded,
        var text => text,
    };

    [GeneratedRegex("^\"?sep=(.)\"?\n", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();
}
