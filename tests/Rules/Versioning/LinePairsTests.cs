using CsCheck;
using Plm.Versioning.Model;

namespace Plm.Tests.Versioning;

/// <summary>A pair is written as the places of its lines in the two lists, from 1, with - for none.</summary>
public sealed class LinePairsTests
{
    [Theory]
    [InlineData("X #1 1; X #2 2", "X #2 1; X #1 2", "2>1 1>2")]
    [InlineData("X #1 1; X #2 2", "X 2; X 1", "2>1 1>2")]
    [InlineData("X refs=R1 find=1; X refs=R2 find=2", "X refs=R2 find=1; X refs=R1 find=2", "2>1 1>2")]
    [InlineData("X find=1 1; X find=2 2", "X find=2 1; X find=1 2", "2>1 1>2")]
    [InlineData("X 1; X 2", "X 2 find=1; X 1 find=2", "2>1 1>2")]
    [InlineData("X 1; X 2", "X 3; X 4", "1>1 2>2")]
    public void Lines_of_one_child_pair_by_id_then_content_designators_find_number_amount_and_order(
        string before, string after, string expected) =>
        Assert.Equal(expected, Pairs(before, after, LinePairs.Match));

    [Theory]
    [InlineData("X #1; Y #2", "Y #2; Z #3", "2>1 ->2 1>-")]
    [InlineData("X #1", "Y #1", "->1 1>-")]
    [InlineData("X; X", "X", "1>1 2>-")]
    [InlineData("", "X", "->1")]
    public void The_later_lines_keep_their_order_and_those_that_are_gone_come_last(
        string before, string after, string expected) =>
        Assert.Equal(expected, Pairs(before, after, LinePairs.Match));

    [Theory]
    [InlineData("X #1", "Y #1", "1>1")]
    [InlineData("X #1 2", "X #9 2", "1>1")]
    [InlineData("X #1 2 find=1", "X #9 3 find=1", "1>1")]
    [InlineData("X #1 2 find=1", "X #9 2 find=2", "->1 1>-")]
    [InlineData("X #1 refs=R1", "X #9 refs=R2", "->1 1>-")]
    public void For_a_merge_only_identity_or_the_same_place_pairs_lines(string before, string after, string expected) =>
        Assert.Equal(expected, Pairs(before, after, LinePairs.MatchSurely));

    [Theory]
    [InlineData("X #1", "X #2", "")]
    [InlineData("X 1 m", "X 100 cm", "Quantity T/X (1 m) (100 cm)")]
    [InlineData("X", "X unfitted", "Fitted T/X (fitted) (not fitted)")]
    [InlineData("X or=Y", "X or=Y,Z", "Substitutes T/X (Y) (Y, Z)")]
    [InlineData("X or=Y", "X or=Y,R", "")]
    [InlineData("X find=1", "X", "FindNumber T/X (1) ()")]
    [InlineData("X refs=R1-R3", "X refs=R3,R2,R1", "")]
    [InlineData("X refs=R10,R2", "X refs=R2", "Designators T/X (R2, R10) (R2)")]
    [InlineData("X a=1 b=2", "X a=1 b=3 c=4", "LineAttributes T/X (b=2) (b=3; c=4)")]
    public void Each_field_that_differs_is_told_in_words(string before, string after, string expected) =>
        Assert.Equal(expected, Given.Describe(Compare(before, after)));

    [Fact]
    public void What_changes_the_build_is_told_first() => Assert.Equal(
        "Quantity Fitted Substitutes FindNumber Designators LineAttributes",
        string.Join(' ', Compare("X", "X 2 find=1 refs=R1 unfitted or=Y a=1").Select(one => one.Kind)));

    [Fact]
    public void Every_line_is_in_exactly_one_pair()
    {
        string[] places = ["", " find=1", " refs=R1"];
        var line = Gen.Select(
            Gen.Char["XY"], Gen.Int[0, 3], Gen.Int[1, 2], Gen.Int[0, 2].Select(index => places[index]),
            (child, id, quantity, place) => $"{child} {quantity}{place}{(id > 0 ? $" #{id}" : "")}");
        var lines = line.List[0, 6].Select(all => string.Join("; ", all));

        Gen.Select(lines, lines).Check(
            texts =>
            {
                var before = Given.Lines(texts.Item1);
                var after = Given.Lines(texts.Item2);

                var pairs = LinePairs.Match(before, after);

                Assert.Equal(after, pairs.Select(pair => pair.After).OfType<Line>());
                Assert.Equal(
                    Enumerable.Range(1, before.Count),
                    pairs.Select(pair => PlaceOf(pair.Before, before)).Where(place => place > 0).Order());
                Assert.All(pairs, pair => Assert.Equal(pair.ChildId, (pair.Before ?? pair.After).ChildId));
            },
            draws: 1000);
    }

    private static IEnumerable<Difference> Compare(string before, string after) =>
        LinePairs.Compare("T", "X", new(Given.LineOf(before), Given.LineOf(after)), Given.Numbers);

    private static int PlaceOf(Line line, List<Line> lines) => lines.FindIndex(one => ReferenceEquals(one, line)) + 1;

    private static string Pairs(string earlier, string later, Func<List<Line>, List<Line>, List<LinePair>> match)
    {
        var before = Given.Lines(earlier);
        var after = Given.Lines(later);
        var pairs = match(before, after).Select(pair => $"{PlaceOf(pair.Before, before)}>{PlaceOf(pair.After, after)}");
        return string.Join(' ', pairs).Replace('0', '-');
    }
}
