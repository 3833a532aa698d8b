using Plm.Versioning.Model;

namespace Plm.Tests.Versioning;

public sealed class VarianceTests
{
    /// <summary>The question is about T, which contains A. U is another product. Today is 2027-02-01.</summary>
    [Theory]
    [InlineData("", "", "T serial 1", "", true)]
    [InlineData("T serial 3..5", "", "T serial 3", "", true)]
    [InlineData("T serial 3..5", "", "T serial 5", "", true)]
    [InlineData("T serial 3..5", "", "T serial 6", "", false)]
    [InlineData("T serial 3..5", "", "", "", true)]
    [InlineData("T serial 3..5", "", "T lot 9", "", true)]
    [InlineData("A serial 3..5", "", "T serial 9", "", true)]
    [InlineData("U serial 3..5", "", "T serial 4", "", false)]
    [InlineData("U serial 3..5; T serial 7..", "", "T serial 8", "", true)]
    [InlineData("", "2027-02-01", "", "", true)]
    [InlineData("", "2027-01-31", "", "", false)]
    [InlineData("", "2027-01-31", "", "2027-01-31", true)]
    [InlineData("- date 2027-03-01..2027-03-31", "", "", "", true)]
    [InlineData("- date 2027-01-01..2027-01-31", "", "", "", false)]
    [InlineData("- date 2027-03-01..2027-03-31", "", "T serial 1", "", false)]
    [InlineData("- date 2027-01-01,2027-03-01..", "", "", "2027-03-01", true)]
    [InlineData("- date 2027-01-01,2027-03-01..", "", "", "2027-01-02", false)]
    [InlineData("T serial 3..5; - date 2027-03-01..", "", "T serial 4", "2027-02-28", false)]
    [InlineData("T serial 3..5; - date 2027-03-01..", "", "T serial 6", "2027-03-01", false)]
    [InlineData("T serial 3..5; - date 2027-03-01..", "", "T serial 4", "2027-03-01", true)]
    public void A_variance_holds_unless_the_question_rules_it_out(
        string units, string expiry, string unit, string day, bool holds)
    {
        var variance = new Variance(
            new(1), [.. SampleVersions.Items(units).Select(Stamp)], expiry.Length > 0 ? Day(expiry) : null, null);
        var occasion = new Occasion(
            unit.Length > 0 ? Stamp(unit) : null,
            Day(day.Length > 0 ? day : "2027-02-01"),
            IsBuildDay: unit.Length + day.Length > 0,
            new HashSet<MasterId> { new('T'), new('A') });

        Assert.Equal(holds, variance.MayHold(occasion));
    }

    private static DateOnly Day(string text) => DateOnly.ParseExact(text, "O", null);

    private static RangeStamp Stamp(string text)
    {
        var words = text.Split(' ');
        var ends = words[2].Split("..");
        var scope = new RangeScope(
            Enum.Parse<UnitKind>(words[1], ignoreCase: true), words[0] == "-" ? null : new MasterId(words[0][0]));
        return new(scope, words[2], [new(ends[0], ends[^1].Length > 0 ? ends[^1] : null)], "digit");
    }
}
