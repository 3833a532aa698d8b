namespace Plm.Tests.Web.Day;

internal static class ApproversDay
{
    /// <summary>The home page has been open since before the task came.</summary>
    public static async Task ApproveTheFirstReleaseAsync(Visitor abe)
    {
        await abe.Page.GetByLabel("My tasks").GetByText("PM-").First.ClickAsync();
        await abe.SeeAsync("What the release will do");
        await abe.PressAsync("Approve");
        await abe.SeeAsync("is approved.");
    }

    public static async Task SendTheNoticeBackAsync(Visitor abe)
    {
        await OpenTheNoticeAsync(abe);
        await abe.SeeAsync("It leaked at 6 bar");
        await abe.InspectAsync("review");
        await abe.PressAsync("Reject");
        await abe.Page.GetByLabel("Your task").GetByRole(Microsoft.Playwright.AriaRole.Alert).WaitForAsync();
        await abe.FillAsync(("Comment", "Three rings, please."));
        await abe.PressAsync("Reject");
        await abe.SeeAsync("Sent back:");
    }

    public static async Task ApproveOnAPhoneAsync(Visitor abe)
    {
        await abe.Page.SetViewportSizeAsync(Visitor.Phone.Width, Visitor.Phone.Height);
        await OpenTheNoticeAsync(abe);
        await abe.SeeAsync("quantity 1 ea 3 ea");
        await abe.PressAsync("Approve");
        await abe.SeeAsync("is released.");
    }

    private static async Task OpenTheNoticeAsync(Visitor abe)
    {
        await abe.FollowAsync("Home");
        await abe.Page.GetByLabel("My tasks").GetByText("CN-").First.ClickAsync();
        await abe.SeeAsync("In serial 100- of PUMP");
        await abe.SeeAsync("Your task");
    }
}
