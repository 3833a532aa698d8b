using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using Plm.Versioning.Exchange.Incoming;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>Reads one sheet of an Excel workbook.</summary>
internal sealed class Workbook(
    HeaderFinder headers, Findings findings, Limits limits, SheetBounds bounds, Action<long> takeMemory)
{
    // Empty cells take work too, so this many count as one byte.
    private const int CellsPerByte = 16;

    // The library keeps all of an XLS file.
    private const long BytesPerByteKept = 4;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Recognizes(ReadOnlySpan<byte> bytes) => IsXlsx(bytes) || IsXls(bytes);

    public Sheet Read(byte[] bytes, string wantedSheet)
    {
        try
        {
            if (IsXlsx(bytes))
            {
                new WorkbookMeter(limits, takeMemory).Measure(bytes);
            }
            else
            {
                takeMemory(BytesPerByteKept * bytes.Length);
            }

            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var chosen = SheetChoice.Choose(ListSheets(reader), wantedSheet.Trim(), findings);
            reader.Reset();
            for (var position = 1; position < chosen.Position; position++)
            {
                reader.NextResult();
            }

            return ReadSheet(reader);
        }
        catch (InvalidPasswordException)
        {
            throw findings.Fatal("the workbook has a password. Save it without one.");
        }
        catch (Exception failure) when (failure is not (RefusalException or OutOfMemoryException))
        {
            // The library meets a damaged file with whatever exception comes first.
            throw findings.Fatal("this is not an Excel workbook, or it is damaged. Save it as XLSX or CSV.");
        }
    }

    private static bool IsXlsx(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    private static bool IsXls(ReadOnlySpan<byte> bytes) => bytes is [0xD0, 0xCF, 0x11, 0xE0, ..];

    private void RequireWithinLimit(long bytes)
    {
        if (bytes > limits.ImportBytes)
        {
            throw Refuse.Limit(nameof(limits.ImportBytes), limits.ImportBytes);
        }
    }

    private List<SheetSummary> ListSheets(IExcelDataReader reader)
    {
        var sheets = new List<SheetSummary>();
        do
        {
            var header = headers.Find(ReadRows(reader));
            sheets.Add(new SheetSummary(sheets.Count + 1, reader.Name, reader.VisibleState == "visible", header));
        }
        while (reader.NextResult());
        return sheets;
    }

    private Sheet ReadSheet(IExcelDataReader reader)
    {
        var rows = new List<SheetRow>();
        var hiddenLines = new List<int>();
        foreach (var row in ReadRows(reader))
        {
            // Formatting often runs on far below the last row, and such rows do not count.
            if (rows.Count <= limits.ImportLines + HeaderFinder.RowsSearched)
            {
                rows.Add(bounds.Admit(row));
            }
            else if (!row.IsEmpty)
            {
                throw Refuse.Limit(nameof(limits.ImportLines), limits.ImportLines);
            }

            if (!row.IsEmpty && reader.RowHeight == 0)
            {
                hiddenLines.Add(row.Line);
            }
        }

        if (hiddenLines is [var first, ..])
        {
            findings.Warn($"{hiddenLines.Count} hidden rows were read like the others. The first is line {first}.");
        }

        var end = rows.FindLastIndex(row => !row.IsEmpty) + 1;
        var merged = (reader.MergeCells ?? [])
            .Select(range => new MergedCell(range.FromColumn, range.FromRow, range.ToRow));
        return new Sheet(rows[..end], DecimalMark: null) { MergedCells = [.. merged] };
    }

    private IEnumerable<SheetRow> ReadRows(IExcelDataReader reader)
    {
        // A cell may only point at its text, so a small file can stand for a vast one.
        var size = 0L;
        for (var line = 1; reader.Read(); line++)
        {
            var columns = Enumerable.Range(0, FilledWidth(reader));
            var texts = columns.Select(column => CellText.Of(reader, column)).ToArray();
            size += (reader.FieldCount / CellsPerByte) + texts.Sum(text => text.Length + 1L);
            RequireWithinLimit(size);
            yield return new SheetRow(line, Array.ConvertAll(texts, text => text.Trim()))
            {
                Untrimmed = texts.Any(text => text.StartsWith(' ')) ? string.Join('\t', texts) : null,
                Numeric = [.. columns.Select(column => reader.GetValue(column) is double or int)],
            };
        }
    }

    private static int FilledWidth(IExcelDataReader reader)
    {
        var width = reader.FieldCount;
        while (width > 0 && reader.IsDBNull(width - 1))
        {
            width--;
        }

        return width;
    }
}
