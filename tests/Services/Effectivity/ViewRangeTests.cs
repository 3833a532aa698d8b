using static Plm.Tests.Effectivity.RangeSteps;

namespace Plm.Tests.Effectivity;

/// <summary>A view version is planned for the ranges of the revision that it was made from.</summary>
public sealed class ViewRangeTests
{
    private const string Shop = "Manufacturing";

    [Fact]
    public async Task A_design_change_reaches_the_same_units_in_a_view()
    {
        var scene = await ReleasedForAsync("1-", "200-");
        var branched = await scene.RunAsync($"view branch {Shop} ~P");
        await AddToShopNoticeAsync(scene);
        var preview = await scene.RunAsync("change preview ~SHOP");

        await scene.ApproveAsync("SHOP");

        Assert.Equal("A A B.A", await scene.PicksAsync([1, 199, 200], Shop));
        Assert.Contains("serial 200- of T", scene.Plain(branched));
        Assert.DoesNotContain("has no", preview);
    }

    [Fact]
    public async Task A_notice_can_plan_other_units()
    {
        var scene = await ReleasedForAsync("1-", "200-");
        await scene.RunAsync($"view branch {Shop} ~P");
        await AddToShopNoticeAsync(scene, "--context ~T --serial 250-");

        await scene.ApproveAsync("SHOP");

        Assert.Equal("A B B.A", await scene.PicksAsync([1, 249, 250], Shop));
    }

    [Theory]
    [InlineData("--no-ranges", "")]
    [InlineData("", "effectivity clear ~P --view Manufacturing --context ~T --kind serial")]
    public async Task The_ranges_can_be_declined_and_the_warning_says_what_then_happens(string flag, string then)
    {
        var scene = await ReleasedForAsync("1-", "200-");
        await scene.RunAsync($"view branch {Shop} ~P {flag}");
        await scene.RunAsync(then.Length > 0 ? then : "show ~P");
        await AddToShopNoticeAsync(scene);
        var preview = await scene.RunAsync("change preview ~SHOP");

        await scene.ApproveAsync("SHOP");

        Assert.Equal("B.A B.A", await scene.PicksAsync([1, 200], Shop));
        Assert.Matches(@"Warning: .*B\.A \(Manufacturing\) changes serial .*built ones included", preview);
        Assert.DoesNotContain("outside the ranges", preview);
    }

    [Theory, InlineData("DESIGN"), InlineData("SHOP")]
    public async Task A_range_that_is_only_planned_upstream_counts_too(string notice)
    {
        var scene = await ReleasedForAsync("1-");
        await scene.OpenAsync("DESIGN");
        await scene.OpenAsync("SHOP");
        await scene.AddAsync("DESIGN", "P", scene.Serial("T", "200-"));
        await scene.RunAsync($"view branch {Shop} ~P --revision B");
        await scene.RunAsync($"change add ~{notice} ~P --view {Shop}");
        var preview = scene.Plain(await scene.RunAsync($"change preview ~{notice}"));

        // What builds on another notice's draft is released after it.
        foreach (var number in new[] { "DESIGN", notice }.Distinct())
        {
            await scene.ApproveAsync(number);
        }

        Assert.Matches(@"P +B\.A +released +serial 200- of T", preview);
        Assert.Equal("A B.A", await scene.PicksAsync([199, 200], Shop));
    }

    [Fact]
    public async Task A_range_that_upstream_gets_after_the_branch_counts_on_a_direct_route_too()
    {
        var scene = await ReleasedForAsync("1-", "200-");
        await scene.RunAsync($"view branch {Shop} ~P");
        await scene.RunAsync("effectivity set ~P --context ~T --serial 300-");

        await scene.RunAsync($"state set released ~P --view {Shop}");

        Assert.Equal("A B.A", await scene.PicksAsync([299, 300], Shop));
    }

    [Fact]
    public async Task Correcting_upstream_warns_that_a_released_view_version_keeps_its_range()
    {
        var scene = await ReleasedForAsync("1-", "200-");
        await scene.RunAsync($"view branch {Shop} ~P");
        await AddToShopNoticeAsync(scene);
        await scene.ApproveAsync("SHOP");

        var outcome = await scene.TryAsync("effectivity set ~P --context ~T --serial 300-");

        Assert.Contains(
            "P B.A (Manufacturing) was made from P B, and keeps serial 200- of T", scene.Plain(outcome.Errors));
    }

    private static async Task AddToShopNoticeAsync(Scene scene, string ranges = "")
    {
        await scene.OpenAsync("SHOP");
        await scene.RunAsync($"change add ~SHOP ~P --view {Shop} {ranges}");
    }
}
