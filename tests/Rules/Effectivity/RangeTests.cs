using Plm.Effectivity.Model;
using Plm.Platform.Errors;

namespace Plm.Tests.Effectivity;

public sealed class RangeTests
{
    [Theory]
    [InlineData("integer", "1-5, 6-9, 8-12", "1-12"), InlineData("integer", "100-, 9, 1..5", "1-5, 9, 100-")]
    [InlineData("integer", "10, 9, 007", "7, 9-10"), InlineData("alphabetic", "aa, X-Z", "X-AA")]
    [InlineData("pattern", "SN-10-SN-20, sn-9, SN-0100-", "SN-0009..SN-0020, SN-0100..")]
    [InlineData("year-week", "2026-W53, 2027W01..", "2026-W53..")]
    [InlineData("date", "2028-01-01..2028-02-29, 2028-03-01..", "2028-01-01..")]
    [InlineData("date", "1798761600000, 25/04/2027", "2027-01-01, 2027-04-25")]
    [InlineData("en-US", "03/04/2027", "2027-03-04"), InlineData("de-DE", "03.04.2027..", "2027-04-03..")]
    public void Ranges_are_ordered_and_merged(string format, string text, string expected) =>
        Assert.Equal(expected, $"{RangeSet.Parse(Format(format), text)}");

    [Theory]
    [InlineData("integer", ""), InlineData("integer", "-5"), InlineData("integer", "5-1"), InlineData(
        "integer", "1,,2")]
    [InlineData("integer", "1-2-3"), InlineData("integer", "1.5"), InlineData("year-week", "2027-W53")]
    [InlineData("date", "03/04/2027"), InlineData("date", "20270101"), InlineData("pattern", "XX-1")]
    [InlineData("integer", "1,000-"), InlineData("pattern", "5, 12,050..12,060")]
    public void A_malformed_or_ambiguous_range_is_refused(string format, string text) => Assert.Equal(
        ErrorReason.InvalidField, Assert.Throws<RefusalException>(() => RangeSet.Parse(Format(format), text)).Reason);

    [Theory]
    [InlineData("integer", "0"), InlineData("pattern", "SN-9990"), InlineData("alphabetic", "ZP")]
    [InlineData("year-week", "2026-W40"), InlineData("date", "2028-02-15")]
    public void The_algebra_agrees_with_plain_sets(string name, string first) =>
        new RangeAlgebra(Format(name), first).Check(draws: 1000);

    private static RangeFormat Format(string name) => name switch
    {
        "integer" => new NumberFormat(),
        "pattern" => new NumberFormat("SN-", 4),
        "alphabetic" => new AlphabeticFormat(),
        "year-week" => new YearWeekFormat(),
        _ => new DateFormat(name == "date" ? "" : name),
    };
}
