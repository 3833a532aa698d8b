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
        await ann.SeeAsync("All / ~pumps");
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
    public async Task A_viewer_is_offered_their_own_rights_and_gets_each_refusal_in_the_words_of_the_service()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "A Secret 1");
        await scene.HideAsync("Secret");
        await using var viewer = await browser.SignInAsync(scene, "viewer", "viewers");

        await viewer.GoAsync("/object?number=~A&tab=access");
        await viewer.SeeAsync("May read, download");
        await viewer.MissAsync("Check out");
        await viewer.FillAsync(("Permission", "read"));
        await viewer.SeeAsync("decides yes");
        await viewer.InspectAsync("access");
        await viewer.FollowAsync("Structure");
        await viewer.SeeAsync("restricted");
        Assert.DoesNotContain("Secret", await viewer.Page.ContentAsync());
        await viewer.GoAsync("/structure?number=~A&as-of=soon");
        await viewer.SeeAsync("As of takes a time");
        await viewer.GoAsync("/admin?tab=audit-trail");
        await viewer.SeeAsync("You are no administrator");
        await viewer.GoAsync("/changes?state=no-such");
        await viewer.SeeAsync("Try again");
        await viewer.InspectAsync("error");
    }

    [Fact]
    public async Task An_offered_action_that_has_been_forbidden_since_is_refused_in_the_words_of_the_service()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers", "viewers");
        await ann.GoAsync("/object?number=~A");
        await ann.SeeAsync("Check out");

        await scene.RunAsync("group leave engineers user:~ann");
        var refusal = await RefusedAsync(
            ErrorReason.NotAuthorized, scene.CheckOutAsync("A", (await scene.SignInAsync("ann")).Client));
        await ann.PressAsync("Check out");

        await ann.SeeAsync(refusal.Message);
    }

    [Fact]
    public async Task An_address_that_is_no_page_offers_a_search()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await using var ann = await browser.SignInAsync(scene, "ann", "viewers");

        var answer = await ann.Page.Context.APIRequest.GetAsync(
            scene["/parts/~A"], new() { Headers = [new("Accept", "text/html")] });

        Assert.Equal(404, answer.Status);
        Assert.Contains(scene["""name="text" value="~A"""], await answer.TextAsync());
        await ann.GoAsync("/object?number=~Ax");
        await ann.SeeAsync("With a similar number");
    }

    [Fact]
    public async Task A_conflict_is_settled_side_by_side()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "A C 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await using var bob = await browser.SignInAsync(scene, "bob", "engineers");
        foreach (var (user, sandbox, quantity) in new[] { (ann, "~trial", "2"), (bob, "~rival", "3") })
        {
            await user.FollowAsync("Sandboxes");
            await user.SeeAsync("You have none");
            await user.ActAsync("New sandbox", ("Name", sandbox));
            await user.ActAsync("Check out to it", ("Objects", "~A"));
            await user.FollowAsync("Lines of ~A");
            await user.TypeInCellAsync(scene["~B"], "Quantity", quantity);
            await user.SeeAsync("1 line changed");
        }

        await ann.ClickCellAsync(scene["~C"], "Name");
        await ann.PressAsync("Remove");
        await ann.SeeAsync("1 line removed");
        await ann.ActAsync("Add a line", ("Part", "~C"), ("Quantity", "7"));
        await bob.FollowAsync("the sandbox ~rival");
        await bob.ActAsync("Check in all");

        await ann.FollowAsync("the sandbox ~trial");
        await ann.SeeAsync("Keep quantity 2 ea Checked in since Keep quantity 3 ea");
        await ann.SeeAsync("Settle the conflicts first.");
        await ann.Page.GetByLabel("Keep quantity 2 ea").CheckAsync();
        await ann.SeeAsync("~B quantity 3 ea 2 ea");
        await ann.InspectAsync("sandbox");
        await ann.ActAsync("Check in all");

        Assert.Equal("A/A.3 B/A.1*2 C/A.1*7", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task A_part_says_which_sandbox_holds_it_and_the_copy_can_be_discarded()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await scene.RunAsync("sandbox create ~box", (await scene.SignInAsync("ann")).Token);
        await ann.GoAsync("/object?number=~A");

        await ann.ActAsync("More > Check out to a sandbox", ("Sandbox", "~box"));
        await ann.GoAsync("/object?number=~A");
        await ann.SeeAsync("~ann has it checked out to the sandbox ~box");
        await ann.ActAsync("Discard ~A in ~box");

        Assert.False((await scene.GetAsync("A")).Sandboxed);
    }
}
