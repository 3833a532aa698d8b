using Plm.Platform.Events;

namespace Plm.Tests.Web;

[Collection(typeof(InBrowser))]
public sealed class AdministrationPageTests(Browser browser)
{
    [Fact]
    public async Task An_administrator_disables_a_leaver_and_hands_their_work_on()
    {
        var scene = await Scene.OnAsync();
        await scene.RunAsync("user add ~ann --group engineers");
        var token = (await scene.Admin.SignIn.CreateTokenAsync(new() { User = scene["~ann"] })).Secret;
        var bob = await scene.UserAsync("bob", "engineers");
        await scene.RunAsync("create ~A", token);
        await scene.RunAsync("checkout ~A", token);
        await using var root = await browser.SignInAsync(scene, "root", "administrators");
        await root.FollowAsync("Administration");

        await root.FillAsync(("Find a user", "~"));
        await root.ActAsync("More ~ann > Disable ~ann");
        await root.SeeAsync("~ann still holds: check-out (1), revision (1)");
        await root.BeginAsync("More ~ann > Hand over the work of ~ann", ("Successor", "~bob"));
        await root.SeeAsync("the working copy of ~A A");
        await root.InspectAsync("hand-over");
        await root.ConfirmAsync();
        await root.SeeAsync("~bob has taken over 2 holdings");

        Assert.Equal(bob.Name, (await scene.GetAsync("A")).CheckedOutBy);
    }

    [Fact]
    public async Task An_administrator_keeps_people_and_rules_and_mends_an_incident()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("domains: [/~lab]");
        await scene.CreateAsync("A");
        await using var root = await browser.SignInAsync(scene, "root", "administrators");
        await root.FollowAsync("Administration");
        await root.ActAsync("New group", ("Name", "~testers"));
        await scene.ChainAsync("check", "roles: { tester: group:~testers }", "kind: task, role: tester");
        var process = await scene.StartAsync("check", "A");

        await root.ActAsync("New user", ("Name", "~cy"), ("Groups", "~testers"));
        await root.InspectAsync("people");
        await root.FollowAsync("Rules");
        await root.BeginAsync("New rule", ("Domain", "/~lab"), ("For", "group:~testers"), ("delete", "yes"));
        await root.SeeAsync("~cy /~lab");
        await root.InspectAsync("rules");
        await root.ConfirmAsync();
        await root.FollowAsync("Templates");
        await root.SeeAsync("Every approver must approve a notice");
        await root.InspectAsync("templates");
        await root.FollowAsync("Incidents");
        await root.SeeAsync("Nobody fills the role tester");
        await root.InspectAsync("incidents");
        await root.PressAsync("Retry ~A");
        await root.FollowAsync("Audit trail");
        await root.SeeAsync("Time What happened");
        await root.InspectAsync("audit");

        Assert.Equal([scene["~cy"]], (await scene.AwaitAsync(process, now => now.Incident.Length == 0)).WaitingFor);
        Assert.Equal(
            ["delete"],
            (await scene.Admin.Policy.ListRulesAsync(new() { Domain = scene["/~lab"] })).Rules.Single().Grant);
    }

    [Fact]
    public async Task An_administrator_is_warned_before_they_take_their_own_rights_away()
    {
        var scene = await Scene.OnAsync();
        await using var root = await browser.SignInAsync(scene, "root", "administrators");
        await root.FollowAsync("Administration");

        await root.BeginAsync("Edit administrators");
        await root.PressAsync("Remove ~root");

        await root.Dialog.Locator(".note").WaitForAsync();
        Assert.Contains(
            "administrators", (await scene.Admin.Directory.GetUserAsync(new() { Name = scene["~root"] })).User.Groups);
    }

    [Fact]
    public async Task A_template_is_copied_and_a_type_is_made_to_start_in_it()
    {
        var scene = await Scene.OnAsync();
        await using var root = await browser.SignInAsync(scene, "root", "administrators");
        var basic = (await scene.Admin.LifecycleTemplates.GetLifecycleTemplateAsync(new() { Name = "basic" })).Template;
        await root.GoAsync("/admin?tab=templates");

        await root.BeginAsync("Edit or copy basic", ("Definition", "name: [unclosed"));
        Assert.Contains("the form", await root.SubmitAsync());
        await root.FillAsync(("Definition", basic.Yaml.Replace("name: basic", "name: ~own")));
        await root.SeeAsync("+ lifecycle ~own");
        await root.ConfirmAsync();
        await root.FollowAsync("Types");
        await root.ActAsync("New type", ("Name", "~gear"));
        await root.FollowAsync("Approval");
        await root.ActAsync("Choose for a type", ("For the type", "~gear"), ("Life cycle", "~own"));

        await scene.CreateTypedAsync("G", "~gear");
        Assert.Equal(scene["~own"], (await scene.GetAsync("G")).Lifecycle.Template);
    }

    [Fact]
    public async Task Two_folders_whose_names_differ_only_in_marks_are_shared_apart()
    {
        var scene = await Scene.OnAsync();
        var sue = await scene.UserAsync("sue");
        await scene.UserAsync("tom");
        await using var root = await browser.SignInAsync(scene, "root", "administrators");
        await root.FollowAsync("Administration");
        foreach (var (user, folder, part) in new[] { ("~sue", "/~a+b", "A"), ("~tom", "/~a=b", "B") })
        {
            await scene.RunAsync($"folder create {folder} --kind product");
            await scene.RunAsync($"create ~{part} --folder {folder}");
            await root.ActAsync(
                "Share a product", ("With", user), ("Product or folder", folder), ("Only what is released", "no"));
        }

        Assert.True(await scene.CanAsync(sue.Name, "read", "A"));
        Assert.False(await scene.CanAsync(sue.Name, "read", "B"));

        // Sharing again, now only what is released, takes the rest back.
        await root.ActAsync("Share a product", ("With", "~sue"), ("Product or folder", "/~a+b"));
        Assert.False(await scene.CanAsync(sue.Name, "read", "A"));
    }

    [Fact]
    public async Task A_form_for_a_type_clears_a_setting_and_does_not_undo_a_colleagues_attribute_unseen()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("types: [{ name: ~gear, parent: part, series: numeric }]");
        await using var root = await browser.SignInAsync(scene, "root", "administrators");
        await root.GoAsync("/admin?tab=types");
        await root.BeginAsync("Edit ~gear", ("Revision series", ""));
        await root.SeeAsync("type ~gear");

        await scene.ApplyAsync("types: [{ name: ~gear, attributes: [{ name: teeth, kind: number }] }]");
        Assert.Contains("Someone has changed this", await root.SubmitAsync());
        await root.CloseAsync();
        await root.SeeAsync("~gear part teeth");
        await root.ActAsync("Edit ~gear", ("Revision series", ""));

        var type = (await scene.Admin.Objects.ListTypesAsync(new())).Types_.Single(one => one.Name == scene["~gear"]);
        Assert.Equal("letters", type.Series);
        Assert.Contains(type.Attributes, one => one.Name == "teeth");
    }
}
