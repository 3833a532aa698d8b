namespace Plm.Tests.Mending;

public sealed class ViewRenamingTests
{
    [Fact]
    public async Task A_renamed_view_keeps_its_versions_its_place_its_baselines_and_its_past()
    {
        var scene = await InViewAsync();
        await scene.RunAsync("view create ~Cell --parent ~Plnat");
        await scene.RunAsync("view create ~Gone --parent ~Plnat");
        await scene.RunAsync("baseline create ~built ~T --view ~Plnat");
        var then = DateTime.UtcNow;
        await scene.RunAsync("view delete ~Gone");
        string[] questions =
        [
            "bom ~T --view ~Plnat", "bom ~T --view ~Cell", "bom ~T --view ~Plnat --baseline ~built",
            $"bom ~T --view ~Plnat --as-of {then:O}", $"bom ~T --view ~Gone --as-of {then:O}", "view list ~Cell",
        ];
        await scene.Server.AwaitEarlierTransactionsAsync();
        var before = await Task.WhenAll(questions.Select(question => scene.RunAsync(question)));

        await scene.RunAsync("view rename ~plnat ~Plant");

        var after = await Task.WhenAll(questions.Select(question => scene.RunAsync(Mended(question))));
        Assert.Contains("A.A", before[0]);
        Assert.Equal(before.Select(Mended), after);
        Assert.Equal(1, (await scene.TryAsync("bom ~T --view ~Plnat")).ExitCode);
        await scene.RunAsync("revise ~T --view ~Plant");
        Assert.Contains(await scene.EventsAsync("versioning"), one => one.Name == "renamed");
    }

    [Fact]
    public async Task Signatures_that_were_given_under_earlier_names_still_release_the_notice()
    {
        var scene = await InViewAsync();
        var ann = await scene.UserAsync("ann", "viewers");
        var bob = await scene.UserAsync("bob", "viewers");
        await scene.OpenAsync("CN");
        await scene.RunAsync("change add ~CN ~T --view ~Plnat");
        await scene.RunAsync("change add ~CN ~A");
        await scene.RunAsync("change submit ~CN --approver ~ann --approver ~bob --approver admin");
        Assert.Contains((await scene.PreviewAsync("CN")).EndItems, effect => effect.View == scene["~Plnat"]);

        await scene.RunAsync("task complete --object ~CN --vote approve", ann.Token);
        await scene.RunAsync("view rename ~Plnat ~Palnt");
        await scene.RunAsync("task complete --object ~CN --vote approve", bob.Token);
        await scene.RunAsync("view rename ~Palnt ~Plant");
        Assert.Contains((await scene.PreviewAsync("CN")).EndItems, effect => effect.View == scene["~Plant"]);
        await scene.RunAsync("task complete --object ~CN --vote approve");

        Assert.Equal("resolved", (await scene.GetAsync("CN")).State);
        await scene.RunAsync("signatures ~CN");
    }

    [Fact]
    public async Task A_new_view_may_take_the_former_name_and_has_a_key_of_its_own()
    {
        var scene = await InViewAsync();
        await scene.RunAsync("view rename ~Plnat ~Plant");

        await scene.RunAsync("view create ~Plnat --parent Design");

        var views = await scene.Admin.Views.ListViewsAsync(new() { Names = { scene["~Plant"], scene["~Plnat"] } });
        Assert.Distinct(views.Views.Select(view => view.Key));
        Assert.DoesNotContain("A.A", await scene.RunAsync("bom ~T --view ~Plnat"));
    }

    [Fact]
    public async Task Only_administrators_rename_and_never_Design_or_to_a_name_that_is_or_was_another_views()
    {
        var scene = await InViewAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.RunAsync("view create ~Gone");
        await scene.RunAsync("view delete ~Gone");

        Assert.Contains("administrators", (await scene.TryAsync("view rename ~Plnat ~Plant", engineer.Token)).Errors);
        Assert.Contains("new parts", (await scene.TryAsync("view rename Design ~Plant")).Errors);
        Assert.Contains("already", (await scene.TryAsync("view rename ~Plnat manufacturing")).Errors);
        Assert.Contains("already", (await scene.TryAsync("view rename ~Plnat none")).Errors);
        Assert.Contains("deleted view", (await scene.TryAsync("view rename ~Plnat ~gone")).Errors);
        await scene.RunAsync("view rename ~Plnat ~PLNAT");
    }

    private static string Mended(string text) => text.Replace("Plnat", "Plant");

    private static async Task<Scene> InViewAsync()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1");
        await scene.RunAsync("view create ~Plnat --parent Design");
        await scene.RunAsync("view branch ~Plnat ~T");
        await scene.RunAsync("state set released ~T --view ~Plnat");
        return scene;
    }
}
