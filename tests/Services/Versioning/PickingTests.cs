using System.IO.Compression;
using System.Text.Json;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

/// <summary>T uses A, and A uses X and Y. All are released.</summary>
public sealed class PickingTests
{
    private const string OnSerial = "assumed: it depends on the serial of T";

    [Fact]
    public async Task A_change_from_a_later_date_is_not_in_a_serial_today_and_the_pick_says_that_it_is_assumed()
    {
        var scene = await ReleasedAsync();
        await ReleaseAsync(scene, "X", "--date 2099-03-01..");

        var today = await scene.TryAsync("bom ~T --context ~T --serial 1 --format csv");

        Assert.Equal(("A", "assumed: it depends on the build date"), PickOf(scene, today, "X"));
        Assert.Contains("X is assumed: it depends on the build date", scene.Plain(today.Errors));
    }

    [Theory, InlineData("2099-02-28", "A"), InlineData("2099-04-01", "B")]
    public async Task A_serial_and_a_date_are_asked_together(string date, string revision)
    {
        var scene = await ReleasedAsync();
        await ReleaseAsync(scene, "X", "--date 2099-03-01..");

        var answer = await scene.TryAsync($"bom ~T --context ~T --serial 1 --date {date} --format csv");

        Assert.Equal("", answer.Errors);
        Assert.Equal((revision, ""), PickOf(scene, answer, "X"));
    }

    [Fact]
    public async Task With_no_end_item_given_the_top_is_the_end_item()
    {
        var scene = await ReleasedAsync();
        await ReleaseAsync(scene, "Y", "--context ~T --date 2099-03-01..");
        await ReleaseAsync(scene, "X", "--context ~T --serial 100-");

        var byDate = await scene.TryAsync("bom ~T --date 2099-02-28 --format csv");
        var bySerial = await scene.TryAsync("bom ~T --serial 99 --format csv");

        Assert.Equal(("A", ""), PickOf(scene, byDate, "Y"));
        Assert.Equal(("B", OnSerial), PickOf(scene, byDate, "X"));
        Assert.Equal(("A", ""), PickOf(scene, bySerial, "X"));
    }

    [Theory]
    [InlineData("bom ~A --context ~A --serial 99", true)]
    [InlineData("bom ~A --context ~A --serial 99 --format csv", true)]
    [InlineData("bom ~A --context ~A --serial 99 --format json", true)]
    [InlineData("bom ~A --context ~A --serial 99 --flat", true)]
    [InlineData("bom ~A --context ~A --serial 99 --flat --format csv", true)]
    [InlineData("bom ~A --context ~A --serial 99 --flat --format json", true)]
    [InlineData("diff ~A --context ~A --from-serial 98 --to-serial 99", false)]
    [InlineData("diff ~A --context ~A --from-serial 98 --to-serial 99 --format csv", false)]
    [InlineData("diff ~A --context ~A --from-serial 98 --to-serial 99 --format json", true)]
    [InlineData("sum mass ~A --context ~A --serial 99 --format json", true)]
    [InlineData("baseline create ~built ~A --context ~A --serial 99", false)]
    public async Task A_pick_that_depends_on_another_end_items_serial_is_flagged_in_every_answer(
        string command, bool isInTheData)
    {
        var scene = await ReleasedAsync();
        await scene.ApplyAsync(TypeTests.Gears);
        await ReleaseAsync(scene, "X", "--context ~T --serial 100-");

        var answer = await scene.TryAsync(command);

        Assert.Equal(0, answer.ExitCode);
        Assert.Contains($"X is {OnSerial}", scene.Plain(answer.Errors));
        Assert.Equal(isInTheData, scene.Plain(answer.Output).Contains(OnSerial, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_total_or_a_difference_below_an_assumed_pick_says_so_and_a_workbook_has_the_warning()
    {
        var scene = await ReleasedAsync();
        await ReleaseAsync(scene, "A", "--context ~T --serial 100-");
        var structure = new Structure { Top = scene.Ref("T"), Configuration = new() { Date = "2099-01-01" } };

        var flat = await scene.TryAsync("bom ~T --date 2099-01-01 --flat --format csv");
        var diff = await scene.TryAsync("diff ~T --from-serial 99 --to-date 2099-01-01 --format csv");
        var parts = await scene.Admin.Exports.ExportBom(new() { Structure = structure, Format = FileFormat.Xlsx })
            .CollectAsync(part => new[] { part });

        Assert.Equal(("A", OnSerial), PickOf(scene, flat, "X"));
        Assert.Equal(OnSerial, Assert.Single(Csv(scene.Plain(diff.Output)))["remark"]);
        Assert.True(parts[0].Assumed);
        using var book = new ZipArchive(new MemoryStream([.. parts.SelectMany(part => part.Data)]));
        using var sheet = new StreamReader(await book.GetEntry("xl/worksheets/sheet2.xml").OpenAsync());
        Assert.Contains($"A is {OnSerial}", scene.Plain(await sheet.ReadToEndAsync()));
    }

    [Fact]
    public async Task Where_used_warns_when_the_revision_that_it_assumed_lacks_the_part()
    {
        var scene = await ReleasedAsync();
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A", scene.Serial("T", "100-"));
        await scene.EditAsync("A", LineOperation.Remove, "X");
        await scene.ApproveAsync("CN");

        var byDate = await scene.TryAsync("where-used ~X --date 2099-01-01");
        var bySerial = await scene.TryAsync("where-used ~X --context ~T --serial 99 --date 2099-01-01");

        Assert.Contains($"A is {OnSerial}", scene.Plain(byDate.Errors));
        Assert.Equal("", bySerial.Errors);
        Assert.Matches(@"
1 +A +A +A ", scene.Plain(bySerial.Output));
    }

    [Fact]
    public async Task With_no_date_given_a_question_about_the_past_takes_the_as_of_day()
    {
        var scene = await ReleasedAsync();
        await ReleaseAsync(scene, "X", "--date 2099-03-01..");

        var answer = await scene.TryAsync("bom ~T --serial 1 --as-of 2099-04-01T00:00Z --format csv");

        Assert.Equal(("B", "assumed: it depends on the build date"), PickOf(scene, answer, "X"));
    }

    [Theory]
    [InlineData("2099-01-01", "2099-01-02", "A question has one date")]
    [InlineData("2099-01-01", "soon", "soon")]
    [InlineData("2099-01-01", "2099-01-01..", "one value")]
    public async Task A_question_has_one_well_formed_date(string inEffectivity, string date, string refusal)
    {
        var scene = await ReleasedAsync();
        var question = new Configuration
        {
            Effectivity = new() { Kind = EffectivityKind.Date, Ranges = inEffectivity },
            Date = date,
        };

        var refused = await RefusedAsync(ErrorReason.InvalidField, scene.RowsAsync("T", question));

        Assert.Contains(refusal, refused.Status.Detail);
    }

    [Fact]
    public async Task A_hidden_top_that_stands_in_as_the_end_item_is_refused_as_a_missing_one_is()
    {
        var scene = await ReleasedAsync();
        var reader = await scene.UserAsync("reader", "viewers");
        await scene.HideAsync("T");

        var hidden = await scene.TryAsync("bom ~T --serial 1", reader.Token);
        var missing = await scene.TryAsync("bom ~U --serial 1", reader.Token);

        Assert.Equal(1, hidden.ExitCode);
        Assert.Equal(missing.Errors.Replace(scene["~U"], scene["~T"], StringComparison.Ordinal), hidden.Errors);
    }

    [Fact]
    public async Task An_assumed_pick_names_no_end_item_that_the_caller_may_not_read()
    {
        var scene = await ReleasedAsync();
        var reader = await scene.UserAsync("reader", "viewers");
        await ReleaseAsync(scene, "X", "--context ~T --serial 100-");
        await scene.HideAsync("T");

        var answer = await scene.TryAsync("bom ~A --context ~A --serial 99 --explain --format json", reader.Token);

        using var json = JsonDocument.Parse(answer.Output);
        Assert.Contains("serial of a restricted end item", json.RootElement.GetProperty("warnings")[0].GetString());
        Assert.DoesNotContain(scene["~T"], answer.Output + answer.Errors);
    }

    [Theory, InlineData("U Y 1", ""), InlineData("T U 1", "the serial of U")]
    public async Task A_range_for_this_very_unit_is_not_doubted_for_an_unrelated_products(string use, string unsaid)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1", "U X 1", use);
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "X", scene.Serial("T", "100-"));
        await scene.AddAsync("CN", "X", scene.Serial("U", "20-"));
        await scene.ApproveAsync("CN");

        var rows = await scene.RowsAsync("T", new() { Effectivity = scene.Serial("T", "150") });

        var row = rows.First(one => one.Number == scene["~X"]);
        Assert.Equal(("B", unsaid), (row.Revision, scene.Plain(string.Concat(row.DependsOn))));
    }

    [Fact]
    public async Task A_revision_that_is_released_after_a_one_off_reaches_its_units()
    {
        var scene = await ReleasedAsync();
        await scene.ReviseAsync("A", oneOff: true);
        await ReleaseAsync(scene, "A", "--revision A-1 --context ~T --serial 105-");
        await ReleaseAsync(scene, "A", "--context ~T --serial 120-");

        Assert.StartsWith("T/A.1 A/B.1", await scene.BomAsync("T", "125"));
        Assert.StartsWith("T/A.1 A/A-1.1", await scene.BomAsync("T", "119"));
        Assert.StartsWith("T/A.1 A/A.1", await scene.BomAsync("T", "104"));
    }

    private static Task<Scene> ReleasedAsync() =>
        ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1", "A X 1", "A Y 1");

    private static async Task ReleaseAsync(Scene scene, string part, string options)
    {
        var notice = $"CN{Guid.NewGuid():N}";
        await scene.OpenAsync(notice);
        await scene.RunAsync($"change add ~{notice} ~{part} {options}");
        await scene.ApproveAsync(notice);
    }

    private static (string Revision, string Remark) PickOf(Scene scene, Outcome csv, string part)
    {
        Assert.True(csv.ExitCode == 0, csv.Errors);
        var row = Csv(scene.Plain(csv.Output)).Single(row => row["number"] == part);
        return (row["revision"], row["remark"]);
    }
}
