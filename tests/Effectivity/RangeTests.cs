using Plm.Effectivity.Formats;
using Plm.Effectivity.Ranges;
using Plm.Platform.Errors;

namespace Plm.Tests.Effectivity;

public sealed class RangeTests
{
    private static readonly IntegerFormat Integers = new();

    [Theory]
    [InlineData("1-5, 6-9, 8-12", "1-12")]
    [InlineData("100-, 9, 1..5", "1-5, 9, 100-")]
    [InlineData("10, 9, 007", "7, 9-10")]
    [InlineData("3-, 5-8", "3-")]
    public void Ranges_are_ordered_and_merged(string text, string expected) =>
        Assert.Equal(expected, $"{RangeSet.Parse(Integers, text)}");

    [Fact]
    public void Days_touch_across_a_leap_day() => Assert.Equal(
        "2028-01-01..", $"{RangeSet.Parse(new DateFormat(), "2028-01-01..2028-02-29, 2028-03-01..")}");

    [Theory, InlineData(""), InlineData("-5"), InlineData("5-1"), InlineData("1,,2"), InlineData("1-2-3"), InlineData(
        "1.5")]
    public void A_malformed_range_is_refused(string text) =>
        Assert.Equal(
            ErrorReason.InvalidField, Assert.Throws<RefusalException>(() => RangeSet.Parse(Integers, text)).Reason);

    [Fact]
    public void Difference_agrees_with_plain_sets()
    {
        const int Beyond = 40;
        var random = new Random(1);
        (RangeSet, HashSet<int>) Draw()
        {
            var ranges = Enumerable.Range(0, random.Next(1, 5)).Select(_ => random.Next(30))
                .Select(start => (start, End: random.Next(6) == 0 ? Beyond : start + random.Next(6))).ToList();
            var text = string.Join(
                ',', ranges.Select(range => $"{range.start}-{(range.End == Beyond ? "" : range.End)}"));
            return (RangeSet.Parse(Integers, text), [.. ranges.SelectMany(
                r => Enumerable.Range(r.start, r.End - r.start + 1))]);
        }

        for (var trial = 0; trial < 2000; trial++)
        {
            var ((left, leftSet), (right, rightSet)) = (Draw(), Draw());
            var rest = left.Except(right).Intervals;
            var members = Enumerable.Range(0, Beyond + 1).Where(value => rest.Any(interval =>
                string.CompareOrdinal(interval.Start, Integers.KeyOf($"{value}")) <= 0
                    && interval.Reaches(Integers.KeyOf($"{value}"))));
            Assert.Equal(leftSet.Except(rightSet).Order(), members);
        }
    }
}
