using Plm.Versioning.Model;
using Plm.Versioning.Resolving;

namespace Plm.Tests.Versioning;

/// <summary>Revisions are written as in <see cref="VersionPickerTests"/>. Units are cut at 5, 7 and 9.</summary>
public sealed class SuccessionTests
{
    private static readonly string[] Pieces = ["1-4", "5-6", "7-8", "9-"];

    [Theory]
    [InlineData("A", "A", null, "next, with no range")]
    [InlineData("A", "A", "5-", "next, 5-")]
    [InlineData("A; B 7-", "B", null, "next, 7-")]
    [InlineData("A; B 7-", "A", null, "one-off, 1-4,5-6")]
    [InlineData("A; B 7-", "A", "5-", "one-off, 5-6")]
    [InlineData("A; B 7-", "B", "5-", "next, 7-8,9-")]
    [InlineData("A; B 7-", "A", "9-", "no units")]
    [InlineData("A 1-6; B", "B", null, "next, with no range")]
    [InlineData("A; B 5-; A-1 7-8", "B", null, "next, 5-6,9-")]
    [InlineData("A; A-1 7-8", "A-1", null, "one-off, 7-8")]
    [InlineData("A; B 7- Z:5-", "B", null, "next, 7- and 5-")]
    [InlineData("A; B 7- Z:5-", "A", null, "one-off, 1-4,5-6 and 1-4")]
    [InlineData("A; B date:7-", "A", "9-", "one-off, 1-4,5-6 and 9-")]
    [InlineData("A; B date:7-", "B", "9-", "not exact")]
    [InlineData("A; B 7- date:7-", "A", null, "not exact")]
    public void A_successor_is_planned_for_just_the_units_of_the_revision_that_it_replaces(
        string revisions, string label, string within, string expected)
    {
        var released = GivenRanges.Revisions(revisions);
        var succession = new Succession(released, within is null ? null : GivenRanges.Stamp(within), PiecesOf);

        var successor = succession.Of(released.Single(version => version.Revision.Text == label));

        Assert.Equal(expected, Describe(successor));
    }

    private static List<RangeStamp> PiecesOf(RangeScope scope) =>
        [.. Pieces.Select(piece => GivenRanges.Stamp(piece) with { Scope = scope })];

    private static string Describe(Successor successor)
    {
        if (!successor.IsExact)
        {
            return successor.HasUnits ? "not exact" : "no units";
        }

        var ranges = successor.Ranges.Select(stamp => stamp.Text).DefaultIfEmpty("with no range");
        return $"{(successor.IsOneOff ? "one-off" : "next")}, {string.Join(" and ", ranges)}";
    }
}
