using System.Text;
using Google.Protobuf;
using Plm.Platform.Errors;
using Plm.Platform.Hosting;
using Plm.Versioning.Import;
using Plm.Versioning.V1;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Plm.Tests.Import;

/// <summary>Reads files without a server. A result reads "parent>child quantity".</summary>
public static class SampleBom
{
    public static ImportBomRequest Request(string text) => Request(Encoding.UTF8.GetBytes(text));

    public static ImportBomRequest Request(byte[] bytes) =>
        new() { FileName = "top.csv", Content = ByteString.CopyFrom(bytes) };

    public static IReadOnlyList<string> Faults(ImportBomRequest request) =>
        Assert.Throws<RefusalException>(() => Read(request)).Problems;

    public static List<string> Warnings(ImportBomRequest request)
    {
        var findings = new Findings(request.FileName);
        BomFile.Read(request, findings, new Limits());
        return [.. findings.Warnings];
    }

    public static string Read(ImportBomRequest request, Limits limits = null)
    {
        var file = BomFile.Read(request, new Findings(request.FileName), limits ?? new Limits());
        return string.Join("; ", file.Tops.Union(file.Parts.Values).SelectMany(
            part => part.Children,
            (part, row) => $"{part.Number}>{row.Number} {row.Line.Amount}{(row.Line.NotFitted ? " off" : "")}"));
    }

    /// <summary>A cell is text, a number, or a number with its format.</summary>
    public static async Task<byte[]> WorkbookAsync(params (string Name, object[][] Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        await using var book = await Spreadsheet.CreateNewAsync(bytes);
        foreach (var (name, rows) in sheets)
        {
            var visibility = name == "hidden" ? WorksheetVisibility.Hidden : WorksheetVisibility.Visible;
            await book.StartWorksheetAsync(name, new() { Visibility = visibility });
            foreach (var row in rows)
            {
                await book.AddRowAsync(Array.ConvertAll(row, cell => cell switch
                {
                    (double number, string format) =>
                        new StyledCell(number, book.AddStyle(new Style { Format = NumberFormat.Custom(format) })),
                    double or int => new StyledCell(Convert.ToDouble(cell, null), null),
                    _ => new StyledCell((string)cell, null),
                }));
            }

            book.MergeCells(name == "merged" ? "A2:A3" : "Y1:Z1");
        }

        await book.FinishAsync();
        return bytes.ToArray();
    }
}
