namespace Plm.Tests.Change;

/// <summary>The warnings follow what happens between a review's first signature and its last.</summary>
public sealed class LongReviewTests(ClockedServer clocked) : IClassFixture<ClockedServer>
{
    [Fact]
    public async Task A_date_that_passes_during_the_review_is_warned_of()
    {
        var scene = await SignedOnceAsync($"--date {clocked.Clock.GetUtcNow().AddDays(2):yyyy-MM-dd}..");

        clocked.Clock.Advance(TimeSpan.FromDays(7));

        Assert.StartsWith("changes-built-units", Assert.Single(await scene.WarningsAsync()));
    }

    [Fact]
    public async Task A_reservation_that_is_made_during_the_review_is_warned_of()
    {
        var scene = await SignedOnceAsync("--context ~T --serial 100-");

        await scene.RunAsync("reserve ~P --enforced");

        Assert.StartsWith("reserved", Assert.Single(await scene.WarningsAsync()));
    }

    private async Task<Scene> SignedOnceAsync(string range)
    {
        var scene = new Scene(clocked.Server);
        var first = await scene.UserAsync("first");
        await scene.ImportAsync("T P 1");
        await scene.OpenAsync("CN");
        await scene.RunAllAsync(
            "state set released ~T --recursive", $"change add ~CN ~P {range}",
            "change submit ~CN --approver ~first --approver admin");
        await scene.AnswerAsync(first, "CN", "approve");
        Assert.Empty(await scene.WarningsAsync());
        return scene;
    }
}
