namespace Plm.Tests.Change.Histories;

/// <summary>Longer histories are in tests/System.</summary>
public sealed class HistoryPropertyTests
{
    [Fact]
    public async Task Every_unit_changes_by_exactly_what_the_signed_preview_said()
    {
        var history = await History.PlayAsync(seed: 1, steps: 16);

        Assert.True(history.Foretold > 100, $"Only {history.Foretold} differences were compared.");
    }
}
