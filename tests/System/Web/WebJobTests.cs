using Plm.Platform.Events;

namespace Plm.Tests.Web;

[Collection(typeof(InBrowser))]
public sealed class WebJobTests(Browser browser)
{
    [Fact]
    public async Task An_engineer_and_an_approver_do_the_main_job_by_clicking()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        await using var engineer = await browser.SignInAsync(scene, "engineer", "engineers");
        await using var approver = await browser.SignInAsync(scene, "approver", "viewers");

        await ImportAsync(engineer);
        await engineer.FollowAsync("Open the part");
        await engineer.ActAsync("Promote", ("Approvers", "~approver"));
        await engineer.SeeAsync("To become released");
        await approver.Page.GetByLabel("My tasks").GetByText("PM-").First.ClickAsync();
        await approver.SeeAsync("What the release will do");
        await approver.PressAsync("Approve");
        await approver.SeeAsync("is approved.");

        await ChangeAsync(engineer);
        await approver.GoAsync("/");
        await approver.SeeAsync("~CN A second ring Approve the change notice");
        await approver.InspectAsync("home");
        await approver.FollowAsync("~CN");
        await approver.SeeAsync("In serial 100- of ~PUMP");
        await approver.InspectAsync("decision");
        await approver.PressAsync("Approve");
        await approver.SeeAsync("~CN is released.");
        await approver.FollowAsync("Workflow");
        await approver.SeeAsync("~approver approver Review of the change approve");

        await engineer.SeeAsync("~CN is released.");
        await AskAsync(engineer);
        Assert.Equal("PUMP/A.1 SEAL/B.2 RING/A.1*2 CASE/A.1", await scene.BomAsync("PUMP", "100"));
    }

    [Fact]
    public async Task A_change_that_is_started_on_a_view_version_revises_that_version()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "P X 1");
        await scene.RunAsync("view branch Manufacturing ~P");
        await scene.RunAsync("state set released ~P --view Manufacturing");
        await using var engineer = await browser.SignInAsync(scene, "engineer", "engineers");
        await engineer.GoAsync("/object?number=~P&view=Manufacturing");

        await engineer.ActAsync("Start a change", ("Title", "A kit"), ("Number", "~CN"));
        await engineer.ActAsync("Add objects", ("Effective by", "no range"));

        await engineer.SeeAsync("resulting ~P A.B (Manufacturing)");
        Assert.Equal("A", (await scene.GetAsync("P")).Revision);
        await engineer.ActAsync("Add objects", ("Objects", "~P"), ("Effective by", "no range"));
        await engineer.SeeAsync("resulting ~P B");
    }

    [Fact]
    public async Task A_result_gets_ranges_of_two_end_items_and_a_range_is_corrected_or_set()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T P 1", "U P 1");
        await scene.RunAsync("effectivity set ~P --context ~T --serial 1-");
        await using var manager = await browser.SignInAsync(scene, "manager", "administrators");
        await manager.GoAsync("/object?number=~P");

        await manager.BeginAsync("Set ranges", ("Range", "5-"), ("Reason", "Prototypes"));
        await manager.SeeAsync("In serial 1-4 of ~T");
        await manager.InspectAsync("set-ranges");
        await manager.ConfirmAsync();
        await manager.SeeAsync("serial 5- of ~T set ~manager Prototypes");

        await manager.ActAsync("Start a change", ("Title", "For both"), ("Number", "~CN"));
        await manager.ActAsync("Add objects", ("Range", "100-"), ("Of end item", "~T"));
        await manager.ActAsync("Add objects", ("Objects", "~P"), ("Range", "7-"), ("Of end item", "~U"));
        await manager.SeeAsync("serial 100- of ~T; serial 7- of ~U");
        await manager.ActAsync(
            "More for its objects > Correct a range",
            ("Object", "~P"), ("Revision", "A"), ("Range", "1-"), ("Of end item", "~T"));
        await manager.SeeAsync("serial 1- of ~T; was serial 5- of ~T");
        await manager.InspectAsync("correction");
    }

    [Fact]
    public async Task A_notice_that_only_corrects_a_range_shows_the_units_that_move()
    {
        var scene = await Effectivity.RangeSteps.ReleasedForAsync("1-", "100-");
        await scene.OpenAsync("Fix");
        await scene.RunAsync("change correct ~Fix ~P --revision B --context ~T --serial 120-");
        await using var manager = await browser.SignInAsync(scene, "manager", "administrators");

        await manager.GoAsync("/change?number=~Fix");

        await manager.SeeAsync("In serial 100-119 of ~T");
    }

    private static async Task ImportAsync(Visitor engineer)
    {
        await engineer.FollowAsync("Import");
        await engineer.DropAsync(
            "pump.csv",
            "Level,Part Number,Name,Qty,Needed\n0,~PUMP,Pump,1,1\n1,~SEAL,Shaft "
                + "seal,5,1\n2,~RING,O-ring,5,1\n1,~CASE,Casing,5,1\n");
        await engineer.SeeAsync("Kept as attributes Needed");
        await engineer.FillAsync(("Quantity", "Name"));
        await engineer.SeeAsync("fault");
        await engineer.FillAsync(("Quantity", "Needed"));
        await engineer.SeeAsync("Kept as attributes Qty");
        await engineer.InspectAsync("import");
        await engineer.PressAsync("Import");
        await engineer.SeeAsync("~RING O-ring A.1 in-work 1 ea");
    }

    private static async Task ChangeAsync(Visitor engineer)
    {
        await engineer.FillAsync(("Search", "~ shaft"));
        await engineer.Page.GetByRole(Microsoft.Playwright.AriaRole.Searchbox).PressAsync("Enter");
        await engineer.SeeAsync("~SEAL Shaft seal A.1 part released");
        await engineer.InspectAsync("search");
        await engineer.FollowAsync("~SEAL");
        await engineer.ActAsync("Start a change", ("Title", "A second ring"), ("Number", "~CN"));
        await engineer.BeginAsync("Add objects", ("Range", "9-1"), ("Of end item", "~PUMP"));
        Assert.Contains("before it starts", await engineer.SubmitAsync());
        await engineer.InspectAsync("refusal");
        await engineer.FillAsync(("Range", "100-"));
        await engineer.ConfirmAsync();
        await engineer.FollowAsync("~SEAL B");
        await engineer.PressAsync("Check out");
        await engineer.SeeAsync("checked out by");
        await engineer.FollowAsync("Structure");
        await engineer.TypeInCellAsync("O-ring", "Quantity", "2");
        await engineer.SeeAsync("1 line changed");
        await engineer.InspectAsync("lines");
        await engineer.ActAsync("Check in", ("Note", "It leaked"));
        await engineer.FollowAsync("Go to the notice");
        await engineer.SeeAsync("~SEAL ~RING O-ring quantity 1 ea 2 ea");
        await engineer.ActAsync("Submit", ("Approvers", "~approver"));
        await engineer.FollowAsync("Impact");
        await engineer.SeeAsync("~PUMP end item");
        await engineer.InspectAsync("impact");
        await engineer.FollowAsync("Workflow");
        await engineer.SeeAsync("Waiting for ~approver.");
        Assert.Contains("review", await engineer.Page.Locator(".box.current").TextContentAsync());
        await engineer.InspectAsync("workflow");
    }

    private static async Task AskAsync(Visitor engineer)
    {
        await engineer.GoAsync("/object?number=~SEAL");
        await engineer.SeeAsync("Serial of ~PUMP B 100-");
        await engineer.InspectAsync("object");
        await engineer.FollowAsync("Where used");
        await engineer.FollowAsync("~PUMP A");
        await engineer.SeeAsync("~PUMP Pump");
        await engineer.FollowAsync("Structure");
        await engineer.AskForSerialAsync("99");
        await engineer.SeeAsync("Serial 99");
        await engineer.SeeAsync("~RING O-ring A.1 released 1 ea");
        await engineer.ActAsync("Serial 99", ("Number of the unit", "100"));
        await engineer.SeeAsync("~RING O-ring A.1 released 2 ea");
        await engineer.Page.ReloadAsync();
        await engineer.SeeAsync("~SEAL Shaft seal B.2");
        await engineer.InspectAsync("structure");
        Assert.Equal("2", Csv((await engineer.DownloadAsync("Export > CSV")).Text)[2]["quantity"]);
        await engineer.FollowAsync("Totals");
        await engineer.SeeAsync("2 parts");
        await engineer.InspectAsync("totals");
        await engineer.FollowAsync("Compare");
        await engineer.AskForSerialAsync("99", "Before");
        await engineer.SeeAsync("~SEAL ~RING O-ring quantity 1 ea 2 ea");
        await engineer.InspectAsync("compare");
    }
}
