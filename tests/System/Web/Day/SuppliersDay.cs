namespace Plm.Tests.Web.Day;

internal static class SuppliersDay
{
    public static async Task ReadWhatIsSharedAsync(Visitor sue)
    {
        await sue.MissAsync("Valves");
        await sue.FollowAsync("Pumps");
        await sue.FollowAsync("PUMP");
        await sue.FollowAsync("Structure");
        await sue.AskForSerialAsync("100");
        await sue.SeeAsync("Serial 100");
        await sue.SeeAsync("RING O-ring A.2 released 3 ea");
        await sue.MissAsync("Add a line");

        await sue.FollowAsync("RING");
        Assert.Equal(("ring.svg", EngineersDay.Drawing), await sue.DownloadAsync("ring.svg"));
        await sue.Page.WaitForFunctionAsync("() => document.querySelector('img.preview').naturalWidth == 80");
        foreach (var tab in new[] { "Where used", "History", "Revisions", "Reviews", "Access", "Discussion" })
        {
            await sue.FollowAsync(tab);
            await sue.Page.Locator(".tabs [aria-current]", new() { HasText = tab }).WaitForAsync();
            await sue.MissAsync("Try again");
        }

        await sue.FillAsync(("Write a comment", "Is the ring nitrile? @eve"));
        await sue.PressAsync("Comment");
        await sue.SeeAsync("sue wrote");

        await sue.GoAsync("/object?number=VALVE");
        await sue.SeeAsync("Not found");
        await sue.MissAsync("Secret valve");
    }
}
