using System.Text;
using Plm.Cli;
using Plm.Cli.Shell;
using Plm.Platform.Errors;
using Plm.Platform.Settings;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Plm.Tests.Import;

/// <summary>Reads files without a server. A result reads "parent>child quantity".</summary>
internal static class SampleBom
{
    public static SampleFile Request(string text) => Request(Encoding.UTF8.GetBytes(text));

    public static SampleFile Request(byte[] bytes) => new(bytes, new() { FileName = "top.csv" });

    public static IReadOnlyList<string> Faults(SampleFile file) =>
        Assert.Throws<RefusalException>(() => file.Read()).Problems;

    /// <summary>The file's one fault, followed by the options that the tool suggests for it.</summary>
    public static string FaultWithOptions(SampleFile file)
    {
        var refusal = Assert.Throws<RefusalException>(() => file.Read()).ToRpcException();
        var import = CommandTree.Create().Subcommands.Single(command => command.Name == "import");
        var options = SuggestedOptions.For(import, refusal.Suggestions());
        return string.Join(' ', options.Prepend(Assert.Single(refusal.Problems())));
    }

    public static IReadOnlyList<string> Warnings(SampleFile file) => file.Read().Warnings;

    public static string Read(SampleFile file, Limits limits = null)
    {
        var structure = file.Read(limits);
        return string.Join("; ", structure.Hierarchy.Tops.Union(structure.Parts.Values).SelectMany(
            part => part.Lines,
            (part, line) => $"{part.Number}>{line.Child} {line.Quantity} {line.Unit}{(line.NotFitted ? " off" : "")}"));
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
