using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using ExcelNumberFormat;
using Plm.Versioning.Structures;

namespace Plm.Versioning.Import;

/// <summary>Reads one sheet of an Excel workbook.</summary>
internal sealed partial class Workbook(HeaderFinder headers, Findings findings, Limits limits)
{
    // From here on a number cell cannot hold every digit that was typed.
    private const double Inexact = 1e15;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsOne(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public Sheet Read(byte[] bytes, string wanted)
    {
        try
        {
            RequireBounded(bytes);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var place = Choose(Survey(reader), wanted.Trim());
            reader.Reset();
            for (var skipped = 1; skipped < place; skipped++)
            {
                reader.NextResult();
            }

            return ReadSheet(reader);
        }
        catch (InvalidPasswordException)
        {
            throw findings.Fatal(1, "the workbook has a password. Save it without one.");
        }
        catch (Exception failure) when (failure is not (RefusalException or OutOfMemoryException))
        {
            // The library meets a damaged file with whatever exception comes first.
            throw findings.Fatal(1, "this is not an Excel workbook, or it is damaged. Save it as XLSX or CSV.");
        }
    }

    /// <summary>Counts what really comes out, since the sizes that an archive declares may be false.</summary>
    private void RequireBounded(byte[] bytes)
    {
        if (bytes[0] != 'P')
        {
            return;
        }

        using var archive = new ZipArchive(new MemoryStream(bytes));
        var (buffer, unpacked) = (new byte[1 << 16], 0L);
        foreach (var entry in archive.Entries)
        {
            using var content = entry.Open();
            while (content.Read(buffer) is > 0 and var length)
            {
                RequireWithinBytes(unpacked += length);
            }
        }
    }

    private void RequireWithinBytes(long size)
    {
        if (size > limits.ImportBytes)
        {
            throw Refuse.Limit(nameof(limits.ImportBytes), limits.ImportBytes);
        }
    }

    private List<Tab> Survey(IExcelDataReader reader)
    {
        var tabs = new List<Tab>();
        do
        {
            var (known, width) = headers.Best(Rows(reader).Take(HeaderFinder.RowsSearched)).Score;
            tabs.Add(new(tabs.Count + 1, reader.Name, known, reader.VisibleState == "visible" && width > 0));
        }
        while (reader.NextResult());
        return tabs;
    }

    private int Choose(List<Tab> tabs, string wanted)
    {
        if (wanted.Length > 0)
        {
            var named = tabs.Find(tab => tab.Name.Trim().Equals(wanted, StringComparison.OrdinalIgnoreCase))
                ?? tabs.Find(tab => $"{tab.Place}" == wanted);
            return named?.Place
                ?? throw Refuse.Field("the sheet", $"one of {string.Join(", ", tabs.Select(tab => tab.Name))}", wanted);
        }

        var shown = tabs.FindAll(tab => tab.IsShown);
        var likely = shown.FindAll(tab => tab.KnownHeadings >= 2) is { Count: > 0 } boms ? boms : shown;
        if (likely.Count > 1)
        {
            var options = string.Join(" or ", likely.Select(tab => $"--sheet \"{tab.Name}\""));
            throw findings.Fatal(1, $"several sheets could be the BOM. Add {options}.");
        }

        var chosen = likely.FirstOrDefault() ?? tabs[0];
        if (tabs.Count > 1)
        {
            findings.Warn($"Only the sheet '{chosen.Name}' was read.");
        }

        return chosen.Place;
    }

    private Sheet ReadSheet(IExcelDataReader reader)
    {
        var (rows, hidden) = (new List<SheetRow>(), new List<int>());
        foreach (var row in Rows(reader))
        {
            // Formatting often runs on far below the last row, and such rows do not count.
            if (rows.Count <= limits.ImportLines + HeaderFinder.RowsSearched)
            {
                rows.Add(row);
            }
            else if (row.FilledCells > 0)
            {
                throw Refuse.Limit(nameof(limits.ImportLines), limits.ImportLines);
            }

            hidden.AddRange(row.FilledCells > 0 && reader.RowHeight == 0 ? [row.Line] : []);
        }

        if (hidden.Count > 0)
        {
            findings.Warn($"{hidden.Count} hidden rows were read like the others. The first is line {hidden[0]}.");
        }

        return new Sheet(rows[..(rows.FindLastIndex(row => row.FilledCells > 0) + 1)], null)
        {
            Merges = [.. (reader.MergeCells ?? []).Select(cells => (cells.FromColumn, cells.FromRow, cells.ToRow))],
        };
    }

    private IEnumerable<SheetRow> Rows(IExcelDataReader reader)
    {
        // A cell may only point at its text, so a small file can stand for a vast one.
        var size = 0L;
        for (var line = 1; reader.Read(); line++)
        {
            var width = reader.FieldCount;
            while (width > 0 && reader.IsDBNull(width - 1))
            {
                width--;
            }

            var texts = Enumerable.Range(0, width).Column(column => TextOf(reader, column));
            RequireWithinBytes(size += (reader.FieldCount / 16) + texts.Sum(text => text.Length + 1L));
            yield return new SheetRow(line, texts.Column(text => text.Trim()))
            {
                Raw = texts.Any(text => text.StartsWith(' ')) ? string.Join('\t', texts) : null,
                Numeric = Enumerable.Range(0, width).Column(column => reader.GetValue(column) is double or int),
            };
        }
    }

    private static string TextOf(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        string text => text.Replace("\0", "", StringComparison.Ordinal).ReplaceLineEndings("\n"),
        bool flag => flag ? "yes" : "no",
        DateTime time => time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        int number => Shown(number, reader.GetNumberFormatString(column)),
        double number => Shown(number, reader.GetNumberFormatString(column)),
        var other => $"{other}",
    };

    /// <summary>As the sheet shows it, with its leading zeros or its unit, unless that would round it.</summary>
    private static string Shown(double number, string? format)
    {
        if (!(Math.Abs(number) < Inexact))
        {
            return number.ToString("0.#####E+00", CultureInfo.InvariantCulture);
        }

        var plain = ((decimal)number).ToString(CultureInfo.InvariantCulture);
        if (format is null || number < 0 || PlainFormat().Match(format) is not { Success: true } parts)
        {
            return plain;
        }

        var unit = parts.Groups["unit"].Value.Trim();
        var shown = new NumberFormat(parts.Groups["digits"].Value).Format(number, CultureInfo.InvariantCulture);
        var isExact = decimal.TryParse(
            string.Concat(shown.Where(c => char.IsAsciiDigit(c) || c == '.')),
            CultureInfo.InvariantCulture,
            out var seen)
            && seen == (decimal)number;
        return (isExact && !shown.Contains(',') ? shown : plain) + (Units.IsKnown(unit) ? $" {unit}" : "");
    }

    [GeneratedRegex(@"^(?<digits>General|(""[^""]*"")?[0#][-0#.,\\ ]*?)[\\ ]*(""(?<unit>[^""]*)"")?$")]
    private static partial Regex PlainFormat();

    private sealed record Tab(int Place, string Name, int KnownHeadings, bool IsShown);
}
