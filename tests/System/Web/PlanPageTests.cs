using Plm.Change.V1;

namespace Plm.Tests.Web;

/// <summary>The forms that plan a notice's results change no more of the plan than the user did.</summary>
[Collection(typeof(InBrowser))]
public sealed class PlanPageTests(Browser browser)
{
    [Fact]
    public async Task A_plan_keeps_a_colleagues_range_and_takes_back_a_target_state()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T P 1");
        await scene.OpenAsync("CN");
        await scene.RunAsync("change add ~CN ~P --context ~T --serial 100-");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.GoAsync("/change?number=~CN");
        async Task<LinkDetails> PlanAsync(string target, Func<Task> meanwhile)
        {
            await ann.BeginAsync("Plan ~P B");
            await ann.Dialog.Locator("summary").ClickAsync();
            await ann.FillAsync(("Target state", target));
            await meanwhile();
            await ann.ConfirmAsync();
            return Assert.Single(await ResultsAsync(scene, "CN")).Details;
        }

        var first = await PlanAsync("obsolete", () => scene.RunAsync("change add ~CN ~P --context ~T --serial 120-"));
        await ann.SeeAsync("serial 120- of ~T");
        var second = await PlanAsync("", () => Task.CompletedTask);

        Assert.Equal(("obsolete", "120-"), (first.TargetState, first.Planned.Single().Ranges));
        Assert.Equal("released", second.TargetState);
    }

    [Fact]
    public async Task Describing_a_part_that_is_to_become_obsolete_does_not_revise_it()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T P 1");
        await scene.OpenAsync("CN");
        await scene.Admin.Changes.AddResultsAsync(
            new() { Change = scene.Ref("CN"), Objects = { scene.Ref("P") }, TargetState = "obsolete" });
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");
        await ann.GoAsync("/change?number=~CN");

        await ann.ActAsync("Plan ~P A", ("What changes", "No longer made"));

        var result = Assert.Single(await ResultsAsync(scene, "CN"));
        Assert.Equal(
            ("A", "obsolete", "No longer made"),
            (result.Object.Revision, result.Details.TargetState, result.Details.Description));
    }

    [Fact]
    public async Task An_import_takes_the_range_of_its_notice_only_while_that_has_just_one()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1", "T Y 1", "T Z 1", "Y Pin 1");
        foreach (var (notice, parts) in new[] { ("One", "Z:500-"), ("Two", "X:100- Y:200-") })
        {
            await scene.OpenAsync(notice);
            foreach (var planned in parts.Split(' ').Select(one => one.Split(':')))
            {
                await scene.RunAsync($"change add ~{notice} ~{planned[0]} --context ~T --serial {planned[1]}");
            }
        }

        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.GoAsync("/import?change=~One");
        await ann.DropAsync("y.csv", "parent,number,quantity\n~Y,~Pin,2\n");
        await ann.SeeAsync("Under the notice ~One, for serial 500- of ~T");
        await ann.FillAsync(("Under the notice", "~Two"));
        await ann.SeeAsync("Under the notice ~Two, for every unit");
        await ann.PressAsync("Import");
        await ann.SeeAsync("Imported 1 line");

        Assert.Equal(
            ["100-", "200-"], (await ResultsAsync(scene, "Two")).Select(one => one.Details.Planned[0].Ranges).Order());
    }

    private static async Task<IList<ChangeLink>> ResultsAsync(Scene scene, string notice) =>
        (await scene.Admin.Changes.GetChangeAsync(new() { Change = scene.Ref(notice) })).Change.Results;
}
