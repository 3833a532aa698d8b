using System.Text;
using Google.Protobuf;
using Plm.Platform.Settings;

namespace Plm.Tests.Change;

public sealed class VarianceTests
{
    [Fact]
    public async Task A_deviation_marks_only_the_units_that_it_covers()
    {
        var scene = await DeviationAsync();
        await scene.RunAsync("change affect ~DV ~X --context ~T --serial 100-119");
        await scene.ApproveAsync("DV");

        Assert.Equal("variance DV for serial 100-119 of T", await RemarkAsync(scene, "T --context ~T --serial 119"));
        Assert.Equal("", await RemarkAsync(scene, "T --context ~T --serial 99"));
        Assert.Equal("", await RemarkAsync(scene, "T --context ~T --serial 120"));
        Assert.Equal("", await RemarkAsync(scene, "U --context ~U --serial 100"));
        Assert.Equal("variance DV for serial 100-119 of T", await RemarkAsync(scene, "T"));
        Assert.Equal("variance DV for serial 100-119 of T", await RemarkAsync(scene, "A --context ~A --serial 5"));
        foreach (var format in new[] { "csv", "json" })
        {
            var bom = $"bom ~T --format {format} --context ~T --serial";
            Assert.Contains("DV", await scene.RunAsync($"{bom} 100"));
            Assert.DoesNotMatch("DV|variance\\b", await scene.RunAsync($"{bom} 1"));
        }
    }

    [Fact]
    public async Task Ranges_that_are_set_on_the_variance_itself_count_and_cannot_move_once_it_is_approved()
    {
        var scene = await DeviationAsync();
        await scene.RunAsync("change affect ~DV ~X");
        await scene.RunAsync("effectivity set ~DV --context ~T --serial 100-119");
        await scene.ApproveAsync("DV");

        Assert.Equal("", await RemarkAsync(scene, "T --context ~T --serial 1"));
        Assert.Contains("variance", await RemarkAsync(scene, "T --context ~T --serial 100"));
        Assert.Contains("serial 100-119 of T", scene.Plain(await scene.RunAsync("change show ~DV")));
        var widened = await scene.TryAsync("effectivity set ~DV --context ~T --serial 1-");
        Assert.Contains("it is approved", widened.Errors);
    }

    [Fact]
    public async Task A_variance_ends_with_its_expiry_and_its_days()
    {
        var scene = await DeviationAsync();
        await scene.RunAsync("change affect ~DV ~X --expires 2099-03-31 --stand-in ~Y");
        await scene.RunAsync("change affect ~DV ~Y --expires 2001-01-01");
        await scene.RunAsync("change affect ~DV ~A --date 2099-01-01..2099-01-31");
        await scene.ApproveAsync("DV");

        Assert.Equal("variance DV until 2099-03-31, stand-in Y", await RemarkAsync(scene, "T --date 2099-03-31"));
        Assert.Equal("", await RemarkAsync(scene, "T --date 2099-04-01"));
        Assert.Equal("", await RemarkAsync(scene, "T --context ~T --serial 1 --date 2099-04-01"));
        Assert.Equal("", await RemarkAsync(scene, "T", "Y"));
        Assert.Equal("", await RemarkAsync(scene, "T --context ~T --serial 1", "A"));
        Assert.Contains("variance", await RemarkAsync(scene, "T --context ~T --serial 1 --date 2099-01-31", "A"));
        var shown = scene.Plain(await scene.RunAsync("change show ~DV"));
        Assert.Contains("until 2099-03-31; stand-in Y", shown);
    }

    [Fact]
    public async Task A_range_leads_to_the_revisions_that_those_units_have()
    {
        var scene = await DeviationAsync();
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "X", scene.Serial("T", "110-"));
        await scene.ApproveAsync("CN");
        await scene.ReviseAsync("X");

        var elsewhere = await scene.TryAsync("change affect ~DV ~X --revision B --context ~T --serial 1-9");
        await scene.RunAsync("change affect ~DV ~X --context ~T --serial 100-119");
        await scene.ApproveAsync("DV");

        Assert.Contains("serial 110- of T", scene.Plain(elsewhere.Errors));
        Assert.Equal("A:variance B:variance", await scene.IndicatorsAsync("X"));
        Assert.Contains("variance", await RemarkAsync(scene, "T --context ~T --serial 100"));
        Assert.Contains("variance", await RemarkAsync(scene, "T --context ~T --serial 119"));
    }

    [Fact]
    public async Task Units_that_are_given_later_take_the_expiry_and_stand_in_to_the_revision_that_they_have()
    {
        var scene = await DeviationAsync();
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "X", scene.Serial("T", "120-"));
        await scene.ApproveAsync("CN");

        await scene.RunAllAsync(
            "change affect ~DV ~X --expires 2099-03-31 --stand-in ~Y",
            "change affect ~DV ~X --context ~T --serial 100-119", "change affect ~DV ~X --description Burred");
        await scene.ApproveAsync("DV");

        Assert.Equal(
            "variance DV for serial 100-119 of T until 2099-03-31, stand-in Y",
            await RemarkAsync(scene, "T --context ~T --serial 100"));
        Assert.Equal("A:variance", await scene.IndicatorsAsync("X"));
    }

    [Fact]
    public async Task An_expiry_and_a_stand_in_are_dropped_and_the_units_stay()
    {
        var scene = await DeviationAsync();
        await scene.RunAsync("change affect ~DV ~X --context ~T --serial 1-5 --expires 2099-03-31 --stand-in ~Y");

        await scene.RunAsync("change affect ~DV ~X --no-expiry --no-stand-in");
        await scene.ApproveAsync("DV");

        Assert.Equal("variance DV for serial 1-5 of T", await RemarkAsync(scene, "T"));
    }

    [Fact]
    public async Task A_variance_warns_of_an_end_item_that_lacks_the_part_and_of_an_unusable_stand_in()
    {
        var scene = await DeviationAsync();
        await scene.RunAllAsync("create ~Old", "state set released ~Old", "state set obsolete ~Old", "create ~New");
        var sound = await scene.TryAsync("change affect ~DV ~X --context ~T --serial 1-5 --stand-in ~Y");
        await scene.RunAllAsync(
            "change affect ~DV ~Y --context ~U --serial 1-5 --stand-in ~Old",
            "change affect ~DV ~A --context ~A --serial 1-5 --stand-in ~New");

        var told = scene.Plain((await scene.TryAsync("change submit ~DV --approver admin")).Errors);

        Assert.DoesNotContain("Warning", sound.Errors);
        Assert.Contains("DV covers Y A in serial 1-5 of U, but U does not contain Y.", told);
        Assert.Contains("Y A has the stand-in Old, which is obsolete.", told);
        Assert.Contains("A A has the stand-in New, which is not released.", told);
        Assert.DoesNotContain("does not contain A", told);
    }

    [Fact]
    public async Task A_mark_names_only_what_the_reader_may_read()
    {
        var scene = await DeviationAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.CreateAsync("Secret");
        await scene.RunAsync("change affect ~DV ~X --context ~T --serial 100-119 --stand-in ~Secret");
        await scene.ApproveAsync("DV");

        await scene.HideAsync("Secret");
        Assert.Equal(
            "variance DV for serial 100-119 of T, stand-in restricted", await RemarkAsync(scene, "T", by: viewer));
        Assert.DoesNotContain("Secret", await scene.RunAsync("change show ~DV --format json", viewer.Token));
        await scene.HideAsync("DV");
        Assert.Equal("variance for serial 100-119 of T", await RemarkAsync(scene, "T", by: viewer));
    }

    [Fact]
    public async Task A_variance_with_no_bounds_marks_every_unit_and_says_so_to_its_submitter_and_reviewers()
    {
        var scene = await DeviationAsync();
        var reviewer = await scene.UserAsync("reviewer", "viewers");
        await scene.RunAsync("change affect ~DV ~X");

        var submitted = await scene.TryAsync("change submit ~DV --approver ~reviewer");
        var shown = await scene.TryAsync("change show ~DV", reviewer.Token);
        var tasks = await scene.TryAsync("task list", reviewer.Token);
        await scene.AnswerAsync(reviewer, "DV", "approve");

        Assert.All(
            [submitted, shown, tasks],
            told => Assert.Contains("DV covers X A in every unit, for good", scene.Plain(told.Errors)));
        Assert.Contains("variance", await RemarkAsync(scene, "T --context ~T --serial 1"));
    }

    [Theory]
    [InlineData("change add ~DV ~X", "A deviation makes no new revisions. Name X as affected instead.")]
    [InlineData("change affect ~CN ~X --context ~T --serial 1-9", "Only a deviation or waiver")]
    [InlineData("change affect ~CN ~X --expires 2099-01-01", "Only a deviation or waiver")]
    [InlineData("change affect ~DV ~X --expires soon", "2027-01-31")]
    [InlineData("change affect ~DV ~X --stand-in ~X", "cannot stand in for itself")]
    [InlineData("change affect ~DV ~X --stand-in ~CN", "CN is a change-notice")]
    [InlineData("change add ~CN ~X --target obsolete --context ~T --serial 1-9", "in every unit")]
    [InlineData("effectivity set ~CN --context ~T --serial 1-9", "has no units of its own")]
    public async Task What_would_be_ignored_is_refused(string command, string refusal)
    {
        var scene = await DeviationAsync();
        await scene.OpenAsync("CN");

        var outcome = await scene.TryAsync(command);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(refusal, scene.Plain(outcome.Errors));
    }

    [Fact]
    public async Task A_loaded_range_scopes_a_variance_and_is_a_fault_where_it_would_be_ignored()
    {
        var scene = await DeviationAsync();
        await scene.OpenAsync("CN");
        Task LoadAsync(string change) => scene.Admin.ChangeMaintenance.LoadLinksAsync(new()
        {
            Content = ByteString.CopyFrom(
                scene[$"change,kind,number,effectivity,context,ranges\n~{change},affected,~X,serial,~T,5\n"],
                Encoding.UTF8),
        }).ResponseAsync;

        await LoadAsync("DV");
        await scene.ApproveAsync("DV");

        Assert.Equal("", await RemarkAsync(scene, "T --context ~T --serial 4"));
        await RefusedAsync(ErrorReason.InvalidFile, LoadAsync("CN"));
    }

    [Fact]
    public async Task A_variance_that_the_first_release_approved_gets_its_units_at_the_next_start()
    {
        using var workspace = new Workspace();
        var shared = await Servers.GetAsync(Serving.OneProcess);
        var options = new PlmOptions { Database = await shared.CreateDatabaseAsync() };
        Scene scene;
        await using (var first = await Server.HostAsync(workspace, options))
        {
            scene = new(first);
            await scene.ImportAsync("T X 1");
            await scene.SetStateAsync("T", "released", recursive: true);
            await scene.OpenAsync("DV", "deviation", "X");
            await scene.RunAsync("effectivity set ~DV --context ~T --serial 100-119");
            await scene.ApproveAsync("DV");

            // This leaves the tables as the migrations find and fill them.
            await first.QueryAsync("DELETE FROM versioning.variances");
            await first.QueryAsync("INSERT INTO change.unmarked_variances SELECT master_id FROM change.links");
            Assert.Equal("variance", await RemarkAsync(scene, "T --context ~T --serial 1"));
        }

        await using var second = await Server.HostAsync(workspace, options);

        await UntilAsync(
            "serial 1 has no mark", async () => await RemarkAsync(scene.On(second), "T --context ~T --serial 1") == "");
    }

    private static async Task<Scene> DeviationAsync()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1", "A X 1", "A Y 1", "U X 1");
        await scene.OpenAsync("DV", "deviation");
        return scene;
    }

    /// <summary>What the tree says of variances in one part's row.</summary>
    private static async Task<string> RemarkAsync(Scene scene, string question, string part = "X", Person by = null)
    {
        var rows = scene.Plain(await scene.RunAsync($"bom ~{question}", by?.Token)).Split('\n');
        var row = rows.Single(one => one.TrimStart().StartsWith($"{part} ", StringComparison.Ordinal));
        var remarks = row.Split(['[', ']', ';'], StringSplitOptions.TrimEntries);
        return string.Join("; ", remarks.Where(one => one.StartsWith("variance", StringComparison.Ordinal)));
    }
}
