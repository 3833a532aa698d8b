using Plm.Platform.Events;

namespace Plm.Tests.Web;

[Collection(typeof(InBrowser))]
public sealed class PageTests(Browser browser)
{
    [Fact]
    public async Task What_users_type_and_upload_stays_text_and_bytes()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        var scene = await Scene.OnAsync();
        await using var ann = await browser.SignInAsync(scene, "ann", "administrators");

        await ann.FollowAsync("Browse");
        await ann.ActAsync("New folder", ("Name", "~pumps"), ("Kind", "product"));
        await ann.FollowAsync("~pumps");
        await ann.SeeAsync("Create a part here");
        await ann.InspectAsync("browse");
        await ann.ActAsync("New document", ("Name", Markup), ("Number", "~a/../b?c&d#e"));
        await ann.SeeAsync($"~a/../b?c&d#e {Markup}");
        await ann.PressAsync("Check out");
        await ann.DropAsync("page.html", Markup);

        Assert.Equal(("page.html", Markup), await ann.DownloadAsync("page.html"));
        await ann.FollowAsync("Home");
        await ann.SeeAsync($"My check-outs Number Name Version Type State ~a/../b?c&d#e {Markup}");
        await ann.FollowAsync("~a/../b?c&d#e");
        await ann.ActAsync("Check in", ("Note", "Drawn"));
        await ann.FollowAsync("History");
        await ann.SeeAsync("A.2 in-work ~ann");
        await ann.InspectAsync("history");
    }

    [Fact]
    public async Task A_viewer_gets_their_own_rights_and_each_refusal_in_the_words_of_the_service()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "A Secret 1");
        await scene.HideAsync("Secret");
        await using var viewer = await browser.SignInAsync(scene, "viewer", "viewers");
        var refusal = await RefusedAsync(
            ErrorReason.NotAuthorized, scene.CheckOutAsync("A", (await scene.SignInAsync("viewer")).Client));

        await viewer.GoAsync("/object?number=~A&tab=access");
        await viewer.PressAsync("Check out");
        await viewer.SeeAsync(refusal.Message);
        await viewer.FillAsync(("Permission", "read"));
        await viewer.SeeAsync("decides yes");
        await viewer.InspectAsync("access");
        await viewer.FollowAsync("Structure");
        await viewer.SeeAsync("restricted");
        Assert.DoesNotContain("Secret", await viewer.Page.ContentAsync());
        await viewer.GoAsync("/structure?number=~A&as-of=soon");
        await viewer.SeeAsync("As of takes a time");
        await viewer.GoAsync("/admin?tab=audit-trail");
        await viewer.SeeAsync("is only for administrators");
        await viewer.GoAsync("/changes?state=no-such");
        await viewer.SeeAsync("Try again");
        await viewer.InspectAsync("error");
    }

    [Fact]
    public async Task A_hundred_thousand_lines_scroll_with_few_rows_in_the_browser()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync(
            [
                .. from level in Enumerable.Range(0, 5) from parent in Enumerable.Range(
                    0,
                    level == 0
                        ? 1
                        : 10) from child in Enumerable.Range(0, 10) select $"L{level}-{parent} L{level + 1}-{child} 1",
            ]);
        await using var ann = await browser.SignInAsync(scene, "ann", "viewers");
        var rows = ann.Page.Locator("[role=treegrid] tr[aria-level]");

        await ann.GoAsync("/structure?number=~L0-0");
        await ann.SeeAsync("111,110 lines");
        await ann.SeeAsync("~L1-0");
        await ann.Page.Locator(".tree").PressAsync("End");
        await ann.SeeAsync("~L4-9");

        Assert.InRange(await rows.CountAsync(), 10, 100);
        await ann.PressAsync("Collapse all");
        await ann.Page.GetByLabel(scene["Expand ~L1-9"]).PressAsync("Enter");
        await Microsoft.Playwright.Assertions.Expect(rows).ToHaveCountAsync(21, new() { Timeout = Visitor.Wait });
    }

    [Fact]
    public async Task A_conflict_is_settled_side_by_side()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "A C 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.FollowAsync("Sandboxes");
        await ann.SeeAsync("You have none");
        await ann.InspectAsync("sandboxes");
        await ann.ActAsync("New sandbox", ("Name", "~trial"));
        await ann.ActAsync("Check out to it", ("Numbers", "~A"));
        await ann.FollowAsync("~A");
        await ann.FollowAsync("Lines");
        await ann.ActAsync("Edit ~B", ("Quantity", "2"));
        await ann.PressAsync("Remove ~C");
        await ann.ActAsync("Add a line", ("Part number", "~C"), ("Quantity", "7"));
        await using var bob = await browser.SignInAsync(scene, "bob", "engineers");
        await bob.GoAsync("/sandboxes");
        await bob.ActAsync("New sandbox", ("Name", "~rival"));
        await bob.ActAsync("Check out to it", ("Numbers", "~A"));
        await bob.FollowAsync("~A");
        await bob.FollowAsync("Lines");
        await bob.ActAsync("Edit ~B", ("Quantity", "3"));
        await bob.FollowAsync("in the sandbox ~rival");
        await bob.ActAsync("Check in all");

        await ann.FollowAsync("in the sandbox ~trial");
        await ann.SeeAsync("Keep 2 ea of ~B Keep 3 ea of ~B What a check-in will do Settle the conflicts first.");
        await ann.Page.GetByLabel("Keep 2 ea").CheckAsync();
        await ann.SeeAsync("~B quantity 3 ea 2 ea");
        await ann.InspectAsync("sandbox");
        await ann.ActAsync("Check in all");

        Assert.Equal("A/A.3 B/A.1*2 C/A.1*7", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task An_administrator_disables_a_leaver_and_hands_their_work_on()
    {
        var scene = await Scene.OnAsync();

        // The list shows its first 200 users, by name.
        await scene.RunAsync("user add 0~ann --group engineers");
        var token = (await scene.Admin.SignIn.CreateTokenAsync(new() { User = scene["0~ann"] })).Secret;
        var bob = await scene.UserAsync("bob", "engineers");
        await scene.RunAsync("create ~A", token);
        await scene.RunAsync("checkout ~A", token);
        await using var root = await browser.SignInAsync(scene, "root", "administrators");
        await root.FollowAsync("Administration");

        await root.PressAsync("Disable 0~ann");
        await root.SeeAsync("0~ann still holds: check-out (1), revision (1)");
        await root.BeginAsync("Hand over the work of 0~ann", ("Successor", "~bob"));
        await root.SeeAsync("the working copy of ~A A");
        await root.InspectAsync("hand-over");
        await root.PressAsync("Hand over");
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
        await root.FillAsync(("Domain", "/~lab"), ("Permission", "delete"), ("Principal", "group:~testers"));
        await root.SeeAsync("~cy /~lab");
        await root.InspectAsync("rules");
        await root.PressAsync("Add the rule");
        await root.FollowAsync("Templates");
        await root.SeeAsync("Every approver must approve a notice");
        await root.InspectAsync("templates");
        await root.FollowAsync("Incidents");
        await root.SeeAsync("Nobody fills the role tester");
        await root.InspectAsync("incidents");
        await root.PressAsync("Retry ~A");
        await root.FollowAsync("Audit trail");
        await root.SeeAsync("Position Time By Event");
        await root.InspectAsync("audit");

        Assert.Equal([scene["~cy"]], (await scene.AwaitAsync(process, now => now.Incident.Length == 0)).WaitingFor);
        Assert.Equal(
            ["delete"],
            (await scene.Admin.Policy.ListRulesAsync(new() { Domain = scene["/~lab"] })).Rules.Single().Grant);
    }
}
