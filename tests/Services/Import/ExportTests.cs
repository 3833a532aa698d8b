using System.IO.Compression;
using System.Text;
using System.Xml.Linq;
using Plm.Client;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Import;

public sealed class ExportTests
{
    private const string Awkward = """"
        Level,PN,Name,Qty,Unit,Find,Designator,name,Note,DNP,Alt
        0,~T,"Top, ""big""",1,,,,,,,
        1,=~A,=1+1,2,,1.10,,x,"two
        lines",,~S
        2,~007,'@Düse,0.12345678901234567,m,,,,-5 V,,
        1,~Total,Total,1.125,,2,"R1, R2",,DNP,x,
        """";

    [Theory, InlineData("csv"), InlineData("xlsx"), InlineData("json")]
    public async Task An_export_imported_where_none_of_its_parts_exist_is_the_same_bom(string format)
    {
        var scene = await Scene.OnAsync();
        var file = new ImportBomRequest(scene.File(Awkward)) { Mapping = { ["substitutes"] = "Alt", ["name"] = "3" } };
        await scene.Admin.Imports.ImportBomAsync(file);
        var before = await ContentAsync(scene);
        var export = Path.Combine(scene.Server.Workspace.Home, $"~bom.{format}");

        await scene.RunAsync($"bom ~T --output '{export}'");
        await scene.Admin.Objects.DeleteObjectsAsync(new()
        {
            Objects = { "~T =~A ~007 ~Total ~S".Split(' ').Select(number => new ObjectRef { Number = scene[number] }) },
        });
        await scene.RunAsync($"import '{export}'");

        Assert.Equal(before, await ContentAsync(scene));
        Assert.Equal([0, 1, 2, 1], before.Select(row => row.Level));
        Assert.True(before[3].NotFitted && before[1].Substitutes.Count == 1 && before[1].Attributes.Count == 2);
    }

    [Fact]
    public async Task A_workbook_is_outlined_under_a_frozen_header_and_no_export_has_a_formula()
    {
        var scene = await Scene.OnAsync();
        await scene.Admin.Imports.ImportBomAsync(scene.File(Awkward));

        var bytes = await ExportAsync(scene.Admin,
          new() { Structure = new() { Top = scene.Ref("T") }, Format = FileFormat.Xlsx });
        using var archive = new ZipArchive(new MemoryStream(bytes));
        var sheet = XDocument.Load(archive.GetEntry("xl/worksheets/sheet1.xml").Open()).Descendants()
            .ToLookup(element => element.Name.LocalName);

        Assert.Equal("frozen", sheet["pane"].Single().Attribute("state").Value);
        Assert.Equal([null, null, "1", "2", "1"], sheet["row"].Select(row => row.Attribute("outlineLevel")?.Value));
        Assert.Empty(sheet["f"]);
        Assert.Contains("=1+1", sheet["t"].Select(text => text.Value));
        Assert.Equal("'=1+1", Csv(await scene.RunAsync("bom ~T --format csv"))[1]["name"]);
    }

    [Theory, BothWays]
    public async Task Totals_and_comparisons_export_and_a_hidden_line_gives_nothing_away(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.Admin.Imports.ImportBomAsync(
            scene.File("parent,pn,qty,classified\n~A,~B,2,\n~A,~Secret,1,x\n~Z,~B,3,\n"));
        await scene.HideAsync("Secret");
        var (a, z) = (new Structure { Top = scene.Ref("A") }, new Structure { Top = scene.Ref("Z") });
        async Task<string> TextAsync(ExportBomRequest request) => scene.Plain(
            Encoding.UTF8.GetString(await ExportAsync(viewer.Client, new(request) { Format = FileFormat.Csv })));

        Assert.EndsWith(
            "remark\nB,B,A,1,in-work,2,ea,the list is incomplete\n",
            await TextAsync(new() { Structure = a, Flat = true }));
        Assert.EndsWith(
            "remark\nquantity,Z,B,2 ea,3 ea,the list is incomplete\n",
            await TextAsync(new() { Before = a, Structure = z }));
        Assert.DoesNotMatch("Secret|classified", await TextAsync(new() { Structure = a }));
        Assert.Contains("incomplete", (await scene.TryAsync("bom ~A --format csv", viewer.Token)).Errors);
    }

    private static async Task<byte[]> ExportAsync(PlmClient by, ExportBomRequest request) =>
        [.. await by.Exports.ExportBom(request).CollectAsync(part => part.Data)];

    private static async Task<List<BomRow>> ContentAsync(Scene scene) =>
        (await scene.RowsAsync("T")).ConvertAll(row => new BomRow(row) { VersionId = 0, LineId = 0 });
}
