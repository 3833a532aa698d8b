using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Notation;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>Splits text into cells at whichever separator gives the best header.</summary>
internal static partial class DelimitedText
{
    private const char ByteOrderMark = '\uFEFF';
    private const char ZeroWidthSpace = '\u200B';

    private static readonly string[] Separators = [",", ";", "\t", "|"];

    public static Sheet Read(string text, HeaderFinder headers, Findings findings, Limits limits, SheetBounds bounds)
    {
        void OnBadQuote(int line) => findings.Fault(new Origin(line), "a quote is not closed, or text follows it.");

        text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        var separator = SeparatorOf(text, headers, bounds);

        // Enough to see that the limit is passed, wherever the header is.
        var mostRows = limits.ImportLines + HeaderFinder.RowsSearched + 1;
        var rows = Split(text, separator, bounds, OnBadQuote).Take(mostRows).Select(bounds.Admit).ToList();
        findings.ThrowIfFaulty();
        foreach (var row in rows.Where(row => SeemsToHoldOtherRows(row, separator)))
        {
            findings.Warn($"line {row.Line} has a quoted cell that seems to hold whole rows. A quote may be astray.");
        }

        return new Sheet(rows, DecimalMark: separator == "," ? '.' : null);
    }

    private static string SeparatorOf(string text, HeaderFinder headers, SheetBounds bounds)
    {
        if (SeparatorDeclaration().Match(text) is { Success: true } declared)
        {
            return declared.Groups[1].Value;
        }

        return Separators.MaxBy(separator =>
        {
            var header = headers.Find(Split(text, separator, bounds, onBadQuote: _ => { }));
            return (header.KnownHeadings, header.Width);
        })!;
    }

    /// <summary>Whether a later line of some cell would split into just as many cells as the row has.</summary>
    private static bool SeemsToHoldOtherRows(SheetRow row, string separator) => row.Cells.Length > 2 && row.Cells
        .Where(cell => cell.Contains('\n'))
        .SelectMany(cell => cell.Split('\n').Skip(1))
        .Any(line => line.Split(separator).Length == row.Cells.Length);

    private static IEnumerable<SheetRow> Split(
        string text, string separator, SheetBounds bounds, Action<int> onBadQuote)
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
        using var metered = new MeteredText(text, bounds.LongestRawRow);
        using var parser = new CsvParser(metered, configuration);
        while (parser.Read())
        {
            if (metered.WasCut)
            {
                throw bounds.TooLong(line);
            }

            metered.StartRowAt(parser.CharCount);
            var cells = bounds.WithoutPadding(Array.ConvertAll(parser.Record!, Clean));
            var untrimmed = parser.RawRecord;
            var mayBeIndented = untrimmed.Contains("  ", StringComparison.Ordinal);
            yield return new SheetRow(line, cells) { Untrimmed = mayBeIndented ? untrimmed : null };
            line = parser.RawRow + 1;
        }
    }

    /// <summary>
    /// Takes off padding, and the wrappings that keep a spreadsheet from reading text as something else.
    /// </summary>
    private static string Clean(string cell) => cell.Trim().Trim(ByteOrderMark, ZeroWidthSpace) switch
    {
        ['=', '"', .. var text, '"'] when !text.Contains('"') => text,
        var text => FormulaGuard.Remove(text),
    };

    [GeneratedRegex("^\"?sep=(.)\"?\n", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorDeclaration();
}
