using Plm.Tests.Change.Histories;

namespace Plm.Tests.Change;

public sealed class LongHistoryTests
{
    [Theory, InlineData(2), InlineData(4), InlineData(5)]
    public async Task Every_unit_changes_by_exactly_what_the_signed_preview_said(int seed)
    {
        var history = await History.PlayAsync(seed, steps: 40);

        Assert.Equal(["cancellation", "correction", "notice", "one-off", "promotion", "view"], history.Played);
        Assert.True(history.Foretold > 500, $"Only {history.Foretold} differences were compared.");
    }
}
