using System.Text;

namespace Plm.Tests.Web.Day;

internal static class EngineersDay
{
    public const string Drawing = """
        <svg xmlns="http://www.w3.org/2000/svg" width="80" height="40"><script>console.error('It ran.')</script></svg>
        """;

    private const string Bom = """
        Level;Part Number;Name;Qty;Designators;Maker
        0;PUMP;Pump;1;;
        1;SEAL;Shaft seal;1;;
        2;RING;O-ring;1;;Müller
        2;CLIP;Spring clip;1;;
        1;BOARD;Controller;1;;
        2;BSS138PW,115;Transistor;2;Q1,Q2;Nexperia
        1;HOSE;Hose;{0};;
        """;

    public static async Task ImportAndAskForReleaseAsync(Visitor eve)
    {
        await eve.FollowAsync("Pumps");
        await eve.FollowAsync("Import here");
        await eve.DropAsync("pump.csv", Bom.Replace("{0}", "many"));
        await eve.SeeAsync("has 1 fault");

        // The corrected file has the same name, and was saved by an older spreadsheet.
        await eve.DropAsync("pump.csv", Encoding.Latin1.GetBytes(Bom.Replace("{0}", "3")));
        await eve.FillAsync(("Encoding", "windows-1252"));
        await eve.SeeAsync("HOSE Hose 3 ea");
        await eve.InspectAsync("import");
        await eve.PressAsync("Import");
        await eve.SeeAsync("RING O-ring A.1 in-work 1 ea");

        await eve.ActAsync("Columns", ("Maker", "yes"));
        await eve.SeeAsync("Müller");
        await eve.FollowAsync("RING");
        await eve.SeeAsync("Drop files here");
        await eve.DropAsync("ring.svg", Drawing);
        await eve.SeeAsync("ring.svg 110 bytes");
        await eve.Page.GoBackAsync();
        await eve.SeeAsync("Müller");
        Assert.Contains("RING", await eve.Grid().Locator("[aria-selected=true]").InnerTextAsync());

        await eve.FollowAsync("Open the part");
        await eve.ActAsync("Promote", ("Approvers", "abe"));
        await eve.SeeAsync("To become released");
    }

    public static async Task ChangeTheReleasedSealAsync(Visitor eve)
    {
        await eve.GoAsync("/structure?number=PUMP&unit=100");
        await eve.TypeInCellAsync("RING", "Quantity", "2");
        await eve.AwaitDialogAsync();
        await eve.SeeAsync("SEAL A is released, so your edit goes into a draft");
        await eve.FillAsync(("Title of a new notice", "A second ring"));
        await eve.InspectAsync("offer-of-a-notice");
        await eve.ConfirmAsync();
        await eve.SeeAsync("RING O-ring A.2 released 1 2 ea");

        await eve.ClickCellAsync("CLIP", "Name");
        await eve.Page.Keyboard.PressAsync("Delete");
        await eve.SeeAsync("1 line removed");
        await eve.Page.Keyboard.PressAsync("Control+z");
        await eve.MissAsync("1 line removed");

        await eve.ClickCellAsync("SEAL", "Name");
        await eve.PasteAsync("Part number\tName\tQty\nGREASE\tSilicone grease\t1\n");
        await eve.SeeAsync("A new part, on a new line");
        await eve.ConfirmAsync();
        await eve.SeeAsync("GREASE Silicone grease");
        await eve.InspectAsync("redline");

        await eve.FollowAsync("Go to the notice");
        await eve.ActAsync("Add objects", ("Objects", "BSS138PW,115"), ("Range", "100-"), ("Of end item", "PUMP"));
        await eve.SeeAsync("resulting BSS138PW,115 B");
        await eve.ActAsync("Take off BSS138PW,115 B");
        await eve.SeeAsync("SEAL RING O-ring quantity 1 ea 2 ea");
        await eve.FillAsync(("Write a comment", "It leaked at 6 bar, @pat."));
        await eve.PressAsync("Comment");
        await eve.ActAsync("Submit", ("Approvers", "abe"));
        await eve.SeeAsync("abe approver awaited");
    }

    public static async Task ReworkAsync(Visitor eve)
    {
        // The page has followed the approver's answer by itself.
        await eve.SeeAsync("Three rings, please.");
        await eve.FollowAsync("Lines of SEAL B");
        await eve.TypeInCellAsync("RING", "Quantity", "3");
        await eve.SeeAsync("released 1 3 ea");
        await eve.FollowAsync("Go to the notice");
        await eve.ActAsync("Submit", ("Approvers", "abe"));
        await eve.SeeAsync("abe approver awaited");
    }

    public static async Task LeaveWorkBehindAsync(Visitor eve)
    {
        await eve.GoAsync("/object?number=VALVE");
        await eve.PressAsync("Check out");
        await eve.SeeAsync("checked out by eve");
    }
}
