namespace Plm.Tests.Web;

[Collection(typeof(InBrowser))]
public sealed class MendingPageTests(Browser browser)
{
    [Fact]
    public async Task A_form_that_was_opened_before_a_colleagues_edit_does_not_undo_it()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await scene.RunAsync("sandbox create ~box --member ~ann");
        await scene.RunAsync("sandbox checkout ~box ~A");

        // The address of the first release's tab for lines leads to the workbench.
        await ann.GoAsync("/object?number=~A&sandbox=~box&tab=lines");
        await ann.ClickCellAsync(scene["~B"], "Name");
        await ann.BeginAsync("Edit the line", ("Find number", "70"));
        await scene.RunAsync("line set ~A ~B --quantity 5 --sandbox ~box");
        await ann.ConfirmAsync();
        await ann.SeeAsync("5 ea 70");

        await ann.BeginAsync("Edit the line", ("Quantity", "4"));
        await scene.RunAsync("line set ~A ~B --quantity 6 --sandbox ~box");
        Assert.Contains(scene["changed the same field in the line for ~B"], await ann.SubmitAsync());
        await ann.SeeAsync("6 ea 70");
    }

    [Theory, InlineData("Set ranges"), InlineData("Clear serial 1- of ~T")]
    public async Task A_refused_form_for_ranges_is_refused_again_until_it_is_opened_anew(string button)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T P 1");
        await scene.RunAsync("effectivity set ~P --context ~T --serial 1-");
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");
        await ann.GoAsync("/object?number=~P");
        await ann.BeginAsync(button);

        await scene.RunAsync("effectivity set ~P --context ~T --serial 5-");
        Assert.NotNull(await ann.SubmitAsync());
        await ann.SeeAsync("serial 5- of ~T set");
        Assert.NotNull(await ann.SubmitAsync());

        Assert.Equal("5-", Assert.Single((await scene.GetAsync("P")).Effectivities).Ranges);
        await ann.CloseAsync();
        await ann.ActAsync("Set ranges", ("Range", "7-"));
        await ann.SeeAsync("serial 7- of ~T set");
    }

    [Fact]
    public async Task An_iteration_that_came_after_the_form_opened_does_not_get_its_state()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");
        await ann.GoAsync("/object?number=~A");
        await ann.BeginAsync("More > Set state");

        await scene.RunAsync("checkout ~A");
        await scene.RunAsync("checkin ~A");

        Assert.Contains("has changed", await ann.SubmitAsync());
        Assert.Equal("in-work", (await scene.GetAsync("A")).State);
    }

    [Fact]
    public async Task A_part_gets_another_type_on_its_page()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("types: [{ name: ~gear, parent: part }]");
        await scene.CreateAsync("A");
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");
        await ann.GoAsync("/object?number=~A");

        await ann.ActAsync("More > Change the type", ("Type", "~gear"));

        await ann.SeeAsync("A.1 ~gear in");
    }

    [Fact]
    public async Task An_unlocked_baseline_is_deleted_where_its_structure_is_shown()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.RunAsync("baseline create ~trial ~A");
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");
        await ann.GoAsync("/structure?number=~A&baseline=~trial");
        await ann.SeeAsync("1 line");
        await ann.InspectAsync("baseline");

        await ann.ActAsync("Delete the baseline ~trial");

        await ann.Page.WaitForURLAsync(address => !address.Contains("baseline"));
        await ann.SeeAsync("1 line");
        Assert.DoesNotContain(scene["~trial"], await scene.RunAsync("baseline list"));
    }

    [Fact]
    public async Task An_owner_edits_a_variance_and_ends_it()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        var token = (await scene.SignInAsync("ann")).Token;
        await scene.RunAsync("change create --type deviation --number ~DV --title Tpyo --affects ~X", token);
        await scene.RunAsync("change affect ~DV ~X --expires 2099-01-31");
        await scene.OpenAsync("PR", "problem-report");
        await ann.GoAsync("/change?number=~DV");
        await ann.SeeAsync("2099-01-31");

        await ann.BeginAsync("Set scope ~X A", ("Stand-in", "~T"));
        await scene.RunAsync("change affect ~DV ~X --expires 2099-03-31");
        await ann.ConfirmAsync();
        await ann.SeeAsync("2099-03-31");
        await ann.ActAsync("Edit ~DV", ("Title", "Plain washer"), ("Addresses", "~PR"));
        await ann.SeeAsync("~DV Plain washer");
        await ann.SeeAsync("Related changes ~PR");
        await scene.ApproveAsync("DV");
        await ann.GoAsync("/change?number=~DV");
        await ann.ActAsync("End the variance", ("Why", "Restocked"));

        Assert.Equal("resolved", (await scene.GetAsync("DV")).State);
    }

    [Fact]
    public async Task A_notice_shows_its_impacted_objects_and_what_a_delegate_has_missed_is_applied()
    {
        await using var hooks = await TestHooks.StartAsync();
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1");
        await scene.ApplyAsync($$"""
            types: [{ name: ~eco, parent: change-notice }, { name: ~order, parent: document }]
            impact_delegates: [{ name: ~erp, address: '{{hooks.Address}}', supports: ~eco, impacted: ~order }]
            """);
        await scene.CreateTypedAsync("W", "~order");
        await scene.OpenAsync("CN", "~eco");
        await scene.RunAsync("change add ~CN ~X");
        await scene.RunAsync("change apply-to ~CN ~W --intent add");
        hooks.Decide = asked => asked.Decision == "change.impact-apply" ? throw new IOException("Down.") : new();
        var process = await scene.ApproveAsync("CN");
        await UntilAsync("it is released", async () => (await scene.GetAsync("CN")).State == "resolved");
        await scene.RunAsync($"process terminate {process.Id}");
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");
        await ann.GoAsync("/change?number=~CN");
        await ann.SeeAsync("Also updates Apply now ~W add");
        await ann.SeeAsync("~erp has yet to add ~X B in ~W");
        await ann.InspectAsync("unapplied");

        hooks.Decide = _ => new();
        await ann.PressAsync("Apply now");

        await UntilAsync(
            "it is applied", async () => (await scene.EventsAsync("change")).Any(one => one.Name == "impact-applied"));
    }

    [Fact]
    public async Task A_state_is_set_on_the_objects_page_and_its_processes_can_be_kept()
    {
        var scene = await Scene.OnAsync();
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");
        await scene.ChainAsync("w", "roles: { doer: user:~ann }", "kind: task, role: doer");
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            lifecycles:
              - name: ~worked
                kind: advanced
                states: [{ key: ~draft, workflow: ~w, transitions: { set-state: ~trial } }, { key: ~trial }]
            lifecycle_rules: [{ type: ~thing, lifecycle: ~worked }]
            """);
        await scene.CreateTypedAsync("A", "~thing");
        await UntilAsync("the phase's process starts", async () => await scene.ProcessesAsync("A") is [_]);
        await ann.GoAsync("/object?number=~A");

        await ann.ActAsync("More > Set state", ("Processes", "Keep all running"));

        Assert.Equal(scene["~trial"], (await scene.GetAsync("A")).State);
        Assert.Equal("running", Assert.Single(await scene.ProcessesAsync("A")).State);
    }

    [Fact]
    public async Task A_container_is_renamed_on_its_page()
    {
        var scene = await Scene.OnAsync();
        await scene.RunAsync("folder create /~Pumps --kind product");
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");
        await ann.GoAsync("/browse?folder=/~Pumps");

        await ann.ActAsync("More > Rename ~Pumps", ("Name", "~Fans"));

        await ann.SeeAsync("All / ~Fans");
    }
}
