using System.Globalization;
using System.Text;
using System.Text.Json;
using CsvHelper;
using CsvHelper.Configuration;
using Google.Protobuf;
using Plm.Versioning.Exchange.Notation;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Plm.Versioning.Exchange.Exporting;

/// <summary>Writes a table a row at a time. No cell of it can act as a formula.</summary>
internal static class TableWriter
{
    public const int WorkbookRows = 1_048_575;

    private const int DeepestOutline = 7;
    private const int LongestCell = 32_767;
    private const int ExactDigits = 15;

    public static async Task CsvAsync(BomTable table, Stream output)
    {
        await using var csv = new CsvWriter(
            new StreamWriter(output, new UTF8Encoding(false), 1 << 16, leaveOpen: true),
            new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" });
        foreach (var cells in table.Rows.Select(row => row.Cells).Prepend(table.Headings))
        {
            Array.ForEach(cells, cell => csv.WriteField(FormulaGuard.Add(cell)));
            await csv.NextRecordAsync();
        }
    }

    public static async Task WorkbookAsync(
        BomTable table, Stream output, int depth, List<string> warnings, string title)
    {
        await using var book = await Spreadsheet.CreateNewAsync(output);
        var options = new WorksheetOptions
        {
            FrozenRows = 1,
            MaxRowOutlineLevel = depth > 0 ? Math.Min(depth, DeepestOutline) : null,
            OutlineOptions = new() { SummaryBelow = false },
        };
        foreach (var (index, heading) in table.Headings.Index())
        {
            options.Column(index + 1).Width = heading is "number" or "name" or "parent" ? 32 : 14;
        }

        await book.StartWorksheetAsync("BOM", options);
        await book.AddHeaderRowAsync(table.Headings, book.AddStyle(new Style { Font = { Bold = true } }));

        // The text format keeps a cell text even after someone edits it.
        var text = book.AddStyle(new Style { Format = NumberFormat.Standard(StandardNumberFormat.Text) });
        foreach (var row in table.Rows)
        {
            var cells = row.Cells.Zip(table.Headings, (cell, heading) => CellOf(cell, heading, text)).ToArray();
            await book.AddRowAsync(
                cells, new RowOptions { OutlineLevel = row.Depth > 0 ? Math.Min(row.Depth, DeepestOutline) : null });
        }

        if (warnings.Count > 0)
        {
            await book.StartWorksheetAsync("Warnings");
            foreach (var warning in warnings)
            {
                await book.AddRowAsync(new[] { CellOf(warning, "warning", text) });
            }
        }

        await book.StartWorksheetAsync(ExportColumns.TitleSheet);
        await book.AddRowAsync(new[] { CellOf(title, "title", text) });
        await book.FinishAsync();
    }

    public static async Task JsonAsync(
        string name, IEnumerable<IMessage> items, bool incomplete, List<string> warnings, Stream output)
    {
        var formatter = new JsonFormatter(
            JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));
        await using var writer = new StreamWriter(output, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        await writer.WriteAsync($"{{ \"{name}\": [");
        foreach (var (index, item) in items.Index())
        {
            await writer.WriteAsync((index > 0 ? ",\n" : "\n") + formatter.Format(item));
        }

        var listed = JsonSerializer.Serialize(warnings);
        await writer.WriteAsync($"\n], \"incomplete\": {(incomplete ? "true" : "false")}, \"warnings\": {listed} }}\n");
    }

    private static StyledCell CellOf(string cell, string heading, StyleId text) => cell.Length switch
    {
        > 0 and <= ExactDigits when heading is "level" or "iteration" or "quantity" =>
            new(decimal.Parse(cell, CultureInfo.InvariantCulture), null),
        > LongestCell => throw Refuse.Invalid($"A workbook cannot hold a {heading} that long. Export CSV."),
        _ => new(cell.Length > 0 ? cell : null, text),
    };
}
