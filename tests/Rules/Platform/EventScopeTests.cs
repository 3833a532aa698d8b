using Plm.Platform.Events;

namespace Plm.Tests.Platform;

public sealed class EventScopeTests
{
    private static readonly Guid Mine = Guid.NewGuid();

    /// <summary>An event is its versions, a digit each. A * marks the call's own, and a ? one of 0.1.0.</summary>
    [Theory]
    [InlineData("123 4* 56", "", "2")]
    [InlineData("12 34 2* 2", "", "1 3")]
    [InlineData("1 12 5 23 3*", "", "1 2 4 5")]
    [InlineData("23 12 3*", "", "1 3")]
    [InlineData("1 * 2", "", "2")]
    [InlineData("1 2 13 4", "3", "1 3")]
    [InlineData("1 2", "3", "")]
    [InlineData("1 ? 2 3*", "", "1 2 4")]
    public void A_call_waits_for_its_own_events_and_the_earlier_ones_that_share_a_version(
        string log, string versions, string expected)
    {
        var scope = new EventScope(Mine, IdsIn(versions));

        Assert.Equal(expected, string.Join(' ', scope.PositionsAmong(Outlines(log))));
    }

    [Fact]
    public void A_scope_without_a_correlation_does_not_match_the_events_that_have_none()
    {
        EventOutline[] log = [new(1, null, [1]), new(2, null, [2])];

        Assert.Equal([2L], new EventScope(null, [2]).PositionsAmong(log));
        Assert.Equal([1L, 2L], EventScope.From(EventScope.All.ToSelector()).PositionsAmong(log));
    }

    private static long[] IdsIn(string text) => [.. text.Where(char.IsDigit).Select(digit => (long)(digit - '0'))];

    private static IEnumerable<EventOutline> Outlines(string log) => log.Split(' ').Select((text, index) =>
        new EventOutline(index + 1, text.EndsWith('*') ? Mine : Guid.NewGuid(), text == "?" ? null : IdsIn(text)));
}
