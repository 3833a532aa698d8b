namespace Plm.Tests.Web.Day;

internal static class PlannersDay
{
    public static async Task AskWhatIsInSerial100Async(Visitor pat)
    {
        await pat.SeeAsync("It leaked at 6 bar");
        await pat.MissAsync("Import");
        await pat.FillAsync(("Search", "Nexperia"));
        await pat.Page.GetByRole(Microsoft.Playwright.AriaRole.Searchbox).PressAsync("Enter");
        await pat.FollowAsync("BSS138PW,115");
        await pat.FollowAsync("Where used");
        await pat.FollowAsync("PUMP A");
        await pat.SeeAsync("PUMP Pump");
        await pat.MissAsync("Check out");
        await pat.FollowAsync("Structure");

        await pat.AskForSerialAsync("99");
        await pat.SeeAsync("RING O-ring A.2 released 1 ea");
        await pat.GoAsync("/structure?number=PUMP");
        await pat.AskForSerialAsync("100");
        await pat.SeeAsync("Serial 100");
        await pat.SeeAsync("RING O-ring A.2 released 3 ea");
        var (name, text) = await pat.DownloadAsync("Export > CSV");
        Assert.Matches("PUMP.*100.*csv", name);
        Assert.Equal("3", Csv(text).Single(row => row["number"] == "RING")["quantity"]);

        await pat.FollowAsync("Compare");
        await pat.AskForSerialAsync("99", "Before");
        await pat.SeeAsync("SEAL RING O-ring quantity 1 ea 3 ea");

        // The unit follows into a sub-assembly, which has a later revision.
        await pat.GoAsync("/structure?number=PUMP&unit=99");
        await pat.FollowAsync("SEAL");
        await pat.SeeAsync("Picked for: Serial 99 of PUMP");
        await pat.FollowAsync("Structure");
        await pat.SeeAsync("RING O-ring A.2 released 1 ea");

        await pat.GoAsync("/structure?number=PUMP");
        await pat.ActAsync("Add a condition > As of a time", ("Time", "2020-01-02 09:00"));
        await pat.Page.WaitForURLAsync(address => Uri.UnescapeDataString(address).Contains("2020-01-02T00:00:00Z"));
    }

    public static async Task KeepTheirAccountAsync(Visitor pat, Server server)
    {
        const string Next = "another long password";
        await pat.PressAsync("pat: account and theme > My account");
        await pat.ActAsync(
            "Change my password", ("Present password", Visitor.Password), ("New password", Next),
            ("The same again", Next));
        Assert.Equal(
            "pat", (await server.Client("").SignIn.SignInAsync(new() { User = "pat", Password = Next })).Token.User);

        await pat.ActAsync("New token", ("What it is for", "ERP"), ("It can only read", "yes"));
        var erp = server.Client(await pat.Page.Locator(".secret").InnerTextAsync());
        Assert.Equal("pat", (await erp.Directory.GetUserAsync(new())).User.Name);
        await pat.ActAsync("Revoke ERP");
        await RefusedAsync(ErrorReason.NotSignedIn, erp.Directory.GetUserAsync(new()));

        await pat.ActAsync("Name a deputy", ("Deputy", "abe"), ("First day", "2099-07-01"), ("Last day", "2099-07-14"));
        await pat.SeeAsync("pat abe 2099-07-01 2099-07-14");
    }
}
