namespace Plm.Tests.Change;

/// <summary>A B has another quantity of X, and was approved for serial 100 on.</summary>
public sealed class ForwardChangeTests
{
    private const string View = "--view Manufacturing";
    private const string Branch = "view branch Manufacturing ~A";
    private const string Units = "--context ~T --serial";

    [Theory, InlineData("70-", "serial 70-99 of T"), InlineData("150-", null)]
    public async Task A_correction_warns_when_it_brings_an_earlier_change_forward(string serials, string early)
    {
        var scene = await WithChangeAsync($"line set ~A ~Y --quantity 2 --change ~CN1 {Units} 200-");
        await scene.ApproveAsync("CN1");

        await scene.RunAsync($"change correct ~CN2 ~A --revision C {Units} {serials}");

        await AssertBringsForwardAsync(scene, early);
    }

    [Theory, InlineData("50-", "serial 50-99 of T"), InlineData("100-", null), InlineData("150-", null)]
    public async Task A_view_version_warns_when_it_brings_its_upstreams_change_forward(string serials, string early)
    {
        var scene = await WithChangeAsync(Branch, $"line add ~A ~Z {View} --change ~CN2 {Units} {serials}");

        await AssertBringsForwardAsync(scene, early);
    }

    [Theory, InlineData("", null), InlineData("--date 2098-01-01..", "2098-01-01")]
    public async Task A_view_version_of_a_change_by_date_warns_only_of_earlier_days(string dates, string early)
    {
        var scene = await DraftSteps.OpenAsync(
            Branch, $"state set released ~A {View}", "line set ~A ~X --quantity 2 --change ~CN1 --date 2099-03-01..");
        await scene.ApproveAsync("CN1");

        await scene.RunAllAsync(Branch, $"change add ~CN2 ~A {View} {dates}");

        await AssertBringsForwardAsync(scene, early);
    }

    [Fact]
    public async Task A_view_lags_in_one_end_item_although_it_does_not_in_another()
    {
        var scene = await WithChangeAsync(Branch, $"state set released ~A {View}");
        await scene.ImportAsync("U A 1");

        await scene.RunAllAsync($"change add ~CN2 ~A {Units} 50-60", "change add ~CN2 ~A --context ~U --serial 5-");

        Assert.Contains(await scene.WarningsAsync("CN2"), one => one.Contains("view-lags"));
    }

    [Fact]
    public async Task A_revision_with_no_range_warns_that_it_brings_the_change_forward()
    {
        var scene = await WithChangeAsync("line add ~A ~Z --change ~CN2");

        await AssertBringsForwardAsync(scene, "99 of T");
    }

    [Theory, InlineData("10-12", false), InlineData("90-110", true)]
    public async Task A_view_lags_only_in_units_that_its_own_version_has(string serials, bool lags)
    {
        var scene = await WithChangeAsync(
            Branch, $"state set released ~A {View}", "revise ~A --revision A --one-off",
            $"change add ~CN2 ~A --revision A-1 {Units} {serials}");

        Assert.Equal(lags, (await scene.WarningsAsync("CN2")).Exists(one => one.Contains("view-lags")));
    }

    private static async Task<Scene> WithChangeAsync(params string[] commands)
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line set ~A ~X --quantity 2");
        await scene.RunAllAsync(commands);
        return scene;
    }

    private static async Task AssertBringsForwardAsync(Scene scene, string units)
    {
        var warnings = (await scene.WarningsAsync("CN2")).FindAll(one => one.Contains("brings-change-forward"));
        Assert.Equal(units is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Matches($"builds on A B, .*{units}", warning));
    }
}
