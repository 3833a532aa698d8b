using Plm.Recorder;

namespace Plm.Tests.Releases;

public sealed class FactTests
{
    [Theory]
    [InlineData("bom/takes --flat", "bom/takes --flat", "")]
    [InlineData("bom/takes --flat", "bom/takes --flat, bom/takes --deep, cost/requires --top", "")]
    [InlineData("bom/runs, bom/takes --flat", "bom/runs, bom/takes --leaves", "bom: lost \"takes --flat\"")]
    [InlineData("bom/runs, bom/takes --flat", "list/runs, list/takes --flat", "bom: is gone")]
    [InlineData("bom/runs, bom/requires --top", "bom/runs", "")]
    [InlineData("bom/runs", "bom/runs, bom/requires --top", "bom: now requires --top")]
    public void A_build_may_offer_more_and_demand_less(string recorded, string today, string breaks) =>
        Assert.Equal(breaks, string.Join('\n', Facts.Breaks(Parse(recorded), Parse(today))));

    private static List<Fact> Parse(string facts) =>
        [.. facts.Split(", ").Select(fact => fact.Split('/')).Select(parts => new Fact(parts[0], parts[1]))];
}
