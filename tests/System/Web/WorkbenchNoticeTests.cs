namespace Plm.Tests.Web;

/// <summary>An edit in the grid lands in no version, notice or units that its author has not been shown.</summary>
[Collection(typeof(InBrowser))]
public sealed class WorkbenchNoticeTests(Browser browser)
{
    [Fact]
    public async Task The_units_are_asked_for_once_and_again_when_the_notice_has_been_planned_otherwise()
    {
        var scene = await ChangeSteps.ReleasedAsync(
            Serving.OneProcess, "T P 1", "T Q 1", "T R 1", "P X 1", "Q Y 1", "R Z 1");
        await scene.OpenAsync("CN");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.GoAsync("/structure?number=~T&change=~CN");
        await ann.TypeInCellAsync(scene["~X"], "Quantity", "2");
        await ann.AwaitDialogAsync();
        await ann.FillAsync(("Range", "100-"));
        await ann.ConfirmAsync();
        await ann.SeeAsync("1 line changed");

        await ann.TypeInCellAsync(scene["~Y"], "Quantity", "2");
        await ann.SeeAsync("~Q now has a draft under ~CN, for serial 100- of ~T");
        await ann.SeeAsync("2 lines changed");
        await scene.RunAsync("change add ~CN ~P ~Q --context ~T --serial 120-");
        await ann.TypeInCellAsync(scene["~Z"], "Quantity", "2");
        await ann.AwaitDialogAsync();
        await ann.ConfirmAsync();

        await ann.SeeAsync("~R now has a draft under ~CN, for serial 120- of ~T");
    }

    [Fact]
    public async Task A_colleagues_draft_is_named_before_it_is_edited_and_is_never_edited_by_the_released_lines()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1", "U Y 1");
        await scene.OpenAsync("CN");
        await scene.RunAsync("line add ~T ~Y --quantity 1 --change ~CN --context ~T --serial 100-");
        await using var bob = await browser.SignInAsync(scene, "bob", "engineers");

        await bob.GoAsync("/structure?number=~T");
        await bob.TypeInCellAsync(scene["~X"], "Quantity", "2");
        await bob.SeeAsync("~T B is a draft of ~CN, \"A change\" by admin, for serial 100- of ~T");
        await bob.CloseAsync();

        await bob.GoAsync("/structure?number=~T&unit=100");
        await bob.ActAsync("Add a line", ("Part", "~Y"), ("Or an open notice", "~CN"));
        await bob.SeeAsync("Nothing was changed. ~CN has a draft of ~T");
        await bob.SeeAsync("With the drafts of ~CN. 1 line added.");
        Assert.Equal("T/B.2 X/A.1 Y/A.1", await scene.BomAsync("T"));
    }

    [Fact]
    public async Task An_upstream_version_or_a_superseded_revision_is_not_edited_and_the_way_on_is_named()
    {
        var scene = await Effectivity.RangeSteps.ReleasedForAsync("1-", "100-");
        await scene.ImportAsync("A B 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");

        await ann.GoAsync("/structure?number=~A&view=Manufacturing");
        await ann.TypeInCellAsync(scene["~B"], "Quantity", "2");
        await ann.SeeAsync("~A has no Manufacturing version");
        Assert.Empty((await scene.GetAsync("A")).CheckedOutBy);

        await ann.GoAsync("/structure?number=~P&revision=A");
        await ann.PressAsync("Add a line");
        await ann.SeeAsync("A change starts from ~P B");
    }

    [Theory, InlineData("T P"), InlineData("P X")]
    public async Task A_draft_does_not_hide_the_released_lines_from_someone_who_may_read_only_those(string line)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T P 1", "P X 7");
        await using var sue = await browser.SignInAsync(scene, "sue");
        await scene.RunAsync("rule add --domain / --type part --state released --principal user:~sue --grant read");
        await scene.OpenAsync("CN");
        await scene.RunAsync($"line set ~{line.Replace(" ", " ~")} --quantity 2 --change ~CN");

        await sue.GoAsync("/structure?number=~T");

        await sue.SeeAsync("State released");
        await sue.SeeAsync("~X A.1 released 7 ea");
    }

    [Fact]
    public async Task An_approver_whose_page_stayed_open_through_a_resubmission_must_read_it_again()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1");
        await using var abe = await browser.SignInAsync(scene, "abe", "viewers");
        await scene.OpenAsync("CN");
        await scene.RunAsync("line set ~T ~X --quantity 2 --change ~CN --context ~T --serial 100-");
        await scene.RunAsync("change submit ~CN --approver ~abe");
        await abe.GoAsync("/change?number=~CN");
        await abe.SeeAsync("quantity 1 ea 2 ea");

        await scene.RunAsync("change withdraw ~CN");
        await scene.RunAsync("line set ~T ~X --quantity 9 --change ~CN");
        await abe.SeeAsync("quantity 1 ea 9 ea");
        await scene.RunAsync("change submit ~CN --approver ~abe");

        await abe.FillAsync(("Comment", "Half a thought"));
        await abe.FollowAsync("Files");
        await abe.MissAsync("Your task");
        await abe.FollowAsync("Overview");
        await abe.SeeAsync("has changed since you last read it");
        await abe.PressAsync("I have read it again");
        await abe.PressAsync("Approve");
        await abe.SeeAsync("~CN is released.");
        await abe.SeeAsync("Half a thought");
    }
}
