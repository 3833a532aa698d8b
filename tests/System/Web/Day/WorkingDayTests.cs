namespace Plm.Tests.Web.Day;

[Collection(typeof(InBrowser))]
public sealed class WorkingDayTests(Browser browser)
{
    /// <summary>The API is used only to check what the clicks have done.</summary>
    [Fact]
    public async Task Five_people_work_a_day_on_a_new_server_with_only_their_browsers()
    {
        using var workspace = new Workspace();
        await using var server = await Server.HostEmptyAsync(workspace);
        var company = new Company(browser, new(server));

        await using var admin = await company.VisitAsync();
        await AdministratorsDay.SetUpAsync(admin, server.AdminToken);

        await using var engineer = await company.SignInAsync("eve");
        await using var approver = await company.SignInAsync("abe");
        await EngineersDay.ImportAndAskForReleaseAsync(engineer);
        await ApproversDay.ApproveTheFirstReleaseAsync(approver);
        await EngineersDay.ChangeTheReleasedSealAsync(engineer);
        await ApproversDay.SendTheNoticeBackAsync(approver);
        await EngineersDay.ReworkAsync(engineer);
        await ApproversDay.ApproveOnAPhoneAsync(approver);
        await engineer.SeeAsync("What the release did");

        await using var planner = await company.SignInAsync("pat");
        await PlannersDay.AskWhatIsInSerial100Async(planner);
        await PlannersDay.KeepTheirAccountAsync(planner, server);

        await AdministratorsDay.ShareTheProductAsync(admin);
        await using var supplier = await company.SignInAsync("sue");
        await SuppliersDay.ReadWhatIsSharedAsync(supplier);
        await engineer.FollowAsync("Home");
        await engineer.SeeAsync("Is the ring nitrile?");

        await EngineersDay.LeaveWorkBehindAsync(engineer);
        await AdministratorsDay.SeeALeaverOutAsync(admin);
    }
}
