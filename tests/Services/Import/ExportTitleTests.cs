using System.IO.Compression;
using System.Xml.Linq;
using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Tests.Import;

public sealed class ExportTitleTests
{
    [Fact]
    public async Task A_files_name_tells_the_top_and_the_question()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        var latest = new Structure { Top = scene.Ref("A") };
        var unit = new Structure(latest) { Configuration = new() { Effectivity = scene.Serial("A", "100") } };
        async Task<string> NameAsync(ExportBomRequest request) =>
            scene.Plain((await ExportAsync(scene, request))[0].FileName);

        Assert.Equal(
            "BOM of A A with the latest revisions.csv",
            await NameAsync(new() { Structure = latest, Format = FileFormat.Csv }));
        Assert.Equal(
            "Totals of A A for serial 100 of A.json",
            await NameAsync(new() { Structure = unit, Flat = true, Format = FileFormat.Json }));
        Assert.Equal(
            "BOM of A for serial 100 of A compared with A with the latest revisions.xlsx",
            await NameAsync(new() { Structure = unit, Before = latest, Format = FileFormat.Xlsx }));
    }

    [Theory, InlineData("../a\\b:\"c\"", 1), InlineData("軸", 90)]
    public async Task A_files_name_is_one_that_a_file_system_takes_whatever_the_number(string text, int times)
    {
        var scene = await Scene.OnAsync();
        var number = string.Concat(Enumerable.Repeat(text, times));
        await scene.CreateAsync(number);

        var parts =
            await ExportAsync(scene, new() { Structure = new() { Top = scene.Ref(number) }, Format = FileFormat.Csv });

        Assert.Matches(@"^BOM of [\w -]+\.csv$", parts[0].FileName);
        Assert.InRange(System.Text.Encoding.UTF8.GetByteCount(parts[0].FileName), 1, 255);
    }

    [Fact]
    public async Task A_workbooks_last_sheet_says_what_was_exported_and_an_import_passes_over_it()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        var structure = new Structure { Top = scene.Ref("A"), Configuration = new() { State = "released" } };

        var parts = await ExportAsync(scene, new() { Structure = structure, Format = FileFormat.Xlsx });

        byte[] bytes = [.. parts.SelectMany(part => part.Data)];
        using var archive = new ZipArchive(new MemoryStream(bytes));
        XElement Entry(string name) => XDocument.Load(archive.GetEntry($"xl/{name}.xml").Open()).Root;
        var last = Entry("workbook").Descendants().Last(element => element.Name.LocalName == "sheet");
        Assert.Equal("About this export", last.Attribute("name").Value);
        Assert.Equal("BOM of A A in the state released", scene.Plain(Entry("worksheets/sheet2").Value));
        var read = await scene.Admin.Imports.ImportBomAsync(
            new() { FileName = parts[0].FileName, Content = ByteString.CopyFrom(bytes), DryRun = true });
        Assert.Equal(["A", "B"], read.Rows.Select(row => scene.Plain(row.Number)));
        Assert.DoesNotContain(read.Warnings, warning => warning.Contains("sheet", StringComparison.Ordinal));
    }

    private static Task<List<ExportBomResponse>> ExportAsync(Scene scene, ExportBomRequest request) =>
        scene.Admin.Exports.ExportBom(request).CollectAsync(part => new[] { part });
}
