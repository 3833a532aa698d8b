using Plm.Versioning.Catalog;

namespace Plm.Tests.Versioning;

public sealed class SeriesTests
{
    [Theory]
    [InlineData("letters", "Z", "AA"), InlineData("letters", "ZZ", "AAA"), InlineData("numeric", "9", "10")]
    [InlineData("asme", "H", "J"), InlineData("asme", "N", "P"), InlineData("asme", "Y", "AA")]
    public void A_series_gives_the_next_label(string series, string label, string next) =>
        Assert.Equal(next, RevisionSeries.BuiltIn.Single(one => one.Name == series).Next(label, [label]));
}
