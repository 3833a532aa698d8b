using System.Text;
using Plm.Versioning.V1;

namespace Plm.Tests.Import;

public sealed class PreviewTests
{
    [Fact]
    public async Task A_sheet_is_shown_as_it_stands_under_names_that_a_mapping_takes()
    {
        var scene = await Scene.OnAsync();
        var rows = Enumerable.Range(1, 7).Select(index => $"x{index},~P{index},{index},{new string('é', 300)}\n\n");
        var file = scene.File($"Code,Code,Qty,Remark\n{string.Concat(rows)}");

        var columns = await ColumnsAsync(scene, file);

        Assert.Equal(
            ["Code/1", "Code/2", "Qty/Qty", "Remark/Remark"], columns.Select(one => $"{one.Heading}/{one.Name}"));
        Assert.Equal(["1", "2", "3", "4", "5"], columns[2].Cells);
        Assert.Equal(new string('é', 200), columns[3].Cells[0]);
        var read = await scene.Admin.Imports.ImportBomAsync(
            new(file) { Mapping = { ["number"] = columns[1].Name }, DryRun = true });
        Assert.Equal(scene["~P1"], read.Rows[1].Number);
    }

    [Theory]
    [InlineData("Thing,thing,Qty")]
    [InlineData("2,1,Qty")]
    [InlineData("Thing,,Qty")]
    [InlineData("Thing No,Thing-No,Qty")]
    public async Task The_name_of_a_column_maps_that_column_and_no_other(string header)
    {
        var scene = await Scene.OnAsync();
        var file = scene.File($"{header}\n~First,~Second,1\n");

        foreach (var column in (await ColumnsAsync(scene, file)).Take(2))
        {
            var read = await scene.Admin.Imports.ImportBomAsync(
                new(file) { Mapping = { ["number"] = column.Name }, DryRun = true });
            Assert.Equal(column.Cells[0], read.Rows[1].Number);
        }
    }

    [Fact]
    public async Task A_sheet_is_read_only_for_a_user_who_could_import_it()
    {
        // On the shared server, other tests let everyone modify their objects.
        using var workspace = new Workspace();
        await using var server = await Server.HostEmptyAsync(workspace);
        var scene = new Scene(server);
        await scene.ApplyAsync("""
            users: [{ name: ~ann, groups: [viewers] }]
            rules: [{ domain: /, principal: user:~ann, absolute_deny: [create, modify] }]
            """);
        var ann = (await scene.SignInAsync("ann")).Client;

        await RefusedAsync(
            ErrorReason.NotAuthorized,
            ann.Imports.ReadSheetAsync(new() { Content = scene.File("PN,Qty\nA,1").Content }));
    }

    [Fact]
    public async Task A_dry_run_shows_the_first_200_rows_depth_first_and_an_import_shows_none()
    {
        var scene = await Scene.OnAsync();
        var more = Enumerable.Range(0, 250).Select(index => $"~A,~P{index},1,\n");
        var file = scene.File($"parent,number,quantity,unit\n~A,~B,2,\n~A,~C,1,\n~B,~C,0.5,m\n{string.Concat(more)}");

        var rows = (await scene.Admin.Imports.ImportBomAsync(new(file) { DryRun = true })).Rows;

        Assert.Equal(200, rows.Count);
        Assert.Equal(
            ["0 A", "1 B 2 ea", "2 C 0.5 m", "1 C 1 ea"],
            rows.Take(4).Select(row => scene.Plain($"{row.Level} {row.Number} {row.Quantity} {row.Unit}").Trim()));
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("A"));
        Assert.Empty((await scene.ImportAsync("A B 1")).Rows);
    }

    [Fact]
    public async Task A_suggestion_settles_the_doubt_that_it_came_with_and_reaches_a_rest_client()
    {
        var scene = await Scene.OnAsync();
        var file = new ImportBomRequest(scene.File("PN\tQty\n~B\t1,250\n")) { DryRun = true };

        var refusal = await RefusedAsync(ErrorReason.InvalidFile, scene.Admin.Imports.ImportBomAsync(file));

        Assert.Equal(
            ["decimal_mark .", "decimal_mark ,"], refusal.Suggestions().Select(one => $"{one.Field} {one.Value}"));
        var read = await scene.Admin.Imports.ImportBomAsync(new(file) { DecimalMark = refusal.Suggestions()[1].Value });
        Assert.Equal(1.25m, Exact(read.Rows[1].Quantity));
        using var http = scene.Server.Http(scene.Server.AdminToken);
        using var body = new StringContent($"{file}", Encoding.UTF8, "application/json");
        using var answer = await http.PostAsync("/v1/import/import-bom", body);
        Assert.Matches("\"field\": ?\"decimal_mark\"", await answer.Content.ReadAsStringAsync());
    }

    private static async Task<IList<SheetColumn>> ColumnsAsync(Scene scene, ImportBomRequest file) =>
        (await scene.Admin.Imports.ReadSheetAsync(new() { FileName = file.FileName, Content = file.Content })).Columns;
}
