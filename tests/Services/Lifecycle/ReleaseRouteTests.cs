namespace Plm.Tests.Lifecycle;

/// <summary>Every route to a release has a notice's plan, preview and warnings.</summary>
public sealed class ReleaseRouteTests
{
    private const string Unranged = "Warning: A D has no effectivity, so it goes only to the units outside";

    [Theory]
    [InlineData("state set released ~A")]
    [InlineData("state promote ~A")]
    [InlineData("state reassign reviewed ~A --state released")]
    [InlineData("promotion request released ~A")]
    public async Task Every_route_warns_of_a_revision_that_reaches_early_units_and_not_late_ones(string command)
    {
        var scene = await RevisedAsync();

        var outcome = await scene.TryAsync(command);

        Assert.Equal(0, outcome.ExitCode);
        Assert.Matches(Unranged, scene.Plain(outcome.Errors));
    }

    [Theory]
    [InlineData("state set released ~A")]
    [InlineData("state promote ~A")]
    [InlineData("promotion request released ~A")]
    public async Task A_dry_run_prints_the_redline_of_each_unit_and_moves_nothing(string command)
    {
        var scene = await RevisedAsync();

        var preview = scene.Plain(await scene.RunAsync($"{command} --dry-run"));

        Assert.Matches(@"In serial [01]-99 of T[^\n]*\n(.+\n)*added +A +Z", preview);
        Assert.Matches(Unranged, preview);
        Assert.Equal("in-work", await scene.StatesAsync("A"));
    }

    [Fact]
    public async Task The_approver_of_a_promotion_sees_the_redline_and_the_warnings()
    {
        var scene = await RevisedAsync();
        var approver = await scene.UserAsync("approver", "viewers");
        var number = await RequestAsync(scene, "released ~A --approver ~approver");

        var preview = scene.Plain(await scene.RunAsync($"promotion preview {number}", approver.Token));

        Assert.Matches("added +A +Z", preview);
        Assert.Matches(Unranged, preview);
    }

    [Fact]
    public async Task A_gate_warns_its_submitter_and_shows_its_reviewer_the_redline()
    {
        var scene = await RevisedAsync();
        await scene.ReassignAsync("reviewed", "A");

        var submitted = await scene.TryAsync("state submit ~A");

        Assert.Matches(Unranged, scene.Plain(submitted.Errors));
        Assert.Matches("added +A +Z", scene.Plain(await scene.RunAsync("promotion preview ~A")));
    }

    [Theory]
    [InlineData("state set released ~A")]
    [InlineData("promotion request released ~A --approver admin")]
    public async Task A_release_takes_its_units_from_the_earlier_revisions(string command)
    {
        var scene = await RevisedAsync();
        await scene.RunAsync("effectivity set ~A --context ~T --serial 200-");

        await RunToTheEndAsync(scene, command);

        Assert.Equal("120-199", Assert.Single((await scene.GetAsync("A", "C")).Effectivities).Ranges);
        Assert.Contains("A/D", await scene.BomAsync("T", "200"));
    }

    [Theory]
    [InlineData("state set obsolete ~T --recursive", "obsolete")]
    [InlineData("state set in-work ~T --recursive", "in-work")]
    [InlineData("promotion request obsolete ~T --recursive --approver admin", "obsolete")]
    public async Task A_move_out_of_use_leaves_and_names_what_something_else_still_uses(string command, string state)
    {
        var scene = await ChangeSteps.ReleasedAsync(
            Serving.OneProcess, "T A 1", "A Own 1", "A Screw 4", "T Hinge 1", "Hinge Pin 1", "U Screw 2", "U Hinge 1");

        var told = await RunToTheEndAsync(scene, command);

        Assert.Equal($"{state} {state} {state}", await scene.StatesAsync("T", "A", "Own"));
        Assert.Equal("released released released", await scene.StatesAsync("Screw", "Hinge", "Pin"));
        Assert.Contains("Screw A is left released: U A still uses it.", told);
        Assert.Contains("Pin A is left released: Hinge A still uses it.", told);
    }

    [Fact]
    public async Task A_user_that_the_caller_may_not_read_keeps_a_part_in_use_and_is_not_named()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T Screw 4", "Secret Screw 2");
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.HideAsync("Secret");

        var told = (await scene.TryAsync("promotion request obsolete ~T --recursive", engineer.Token)).Errors;

        Assert.Contains("Screw A is left released: something that you may not read still uses it.", scene.Plain(told));
        Assert.DoesNotContain("Secret", told);
    }

    /// <summary>T uses A, which has B for 100-119, C for 120-, and D in work with one more line.</summary>
    private static async Task<Scene> RevisedAsync()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1", "A X 1", "A Y 1");
        foreach (var (notice, serials) in new[] { ("CN1", "100-"), ("CN2", "120-") })
        {
            await scene.OpenAsync(notice);
            await scene.AddAsync(notice, "A", scene.Serial("T", serials));
            await scene.ApproveAsync(notice);
        }

        await scene.CreateAsync("Z");
        await scene.SetStateAsync("Z", "released");
        await scene.ReviseAsync("A");
        await scene.EditAsync("A", Plm.Versioning.V1.LineOperation.Add, "Z");
        return scene;
    }

    private static async Task<string> RequestAsync(Scene scene, string arguments) =>
        RequestIn(await scene.RunAsync($"promotion request {arguments}"));

    private static string RequestIn(string output) =>
        System.Text.RegularExpressions.Regex.Match(output, "PM-[0-9]+").Value;

    /// <summary>Runs a command, approves the request if it opened one, and returns what the command told.</summary>
    private static async Task<string> RunToTheEndAsync(Scene scene, string command)
    {
        var outcome = await scene.TryAsync(command);
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        if (RequestIn(outcome.Output) is { Length: > 0 } number)
        {
            var answered = await scene.TryAsync($"task complete --object {number} --vote approve");
            Assert.True(answered.Errors.Contains("is approved", StringComparison.Ordinal), $"{answered}");
        }

        return scene.Plain(outcome.Errors);
    }
}
