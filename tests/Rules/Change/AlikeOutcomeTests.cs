using Plm.Change.Model;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>
/// A table has a word for each piece of units, and in it a letter for each piece of days, which names how those units
/// differ. A dot is no difference. A group is written as its letter, units and days, with * for all.
/// </summary>
public sealed class AlikeOutcomeTests
{
    [Theory]
    [InlineData(". .", "")]
    [InlineData("a a", "a * *")]
    [InlineData(". a a", "a 1,2 *")]
    [InlineData("a b a", "a 0,2 *; b 1 *")]
    [InlineData(".a .a", "a * 1")]
    [InlineData(".. .a", "a 1 1")]
    [InlineData(".a aa", "a 0 1; a 1 *")]
    [InlineData("ab ba", "a 0 0; a 1 1; b 0 1; b 1 0")]
    public void Units_and_days_that_differ_alike_are_told_together_and_no_others_with_them(string table, string groups)
    {
        var days = Pieces(table.IndexOf(' '));
        var outcomes =
            from row in table.Split(' ').Zip(Pieces(table.Length))
            from cell in row.First.Zip(days)
            select new UnitOutcome(row.Second, cell.Second, DiffOf(cell.First));

        var told = AlikeOutcomes.Group([.. outcomes])
            .Select(alike => $"{alike.Differences.Single().Number} {Names(alike.Units)} {Names(alike.Days)}");

        Assert.Equal(groups, string.Join("; ", told));
    }

    private static List<Piece> Pieces(int count) =>
        [.. Enumerable.Range(0, count).Select(index => new Piece(new(), $"{index}"))];

    private static DiffStructuresResponse DiffOf(char letter) =>
        letter == '.' ? new() : new() { Differences = { new Difference { Number = $"{letter}" } } };

    private static string Names(List<Piece> pieces) =>
        pieces.Count == 0 ? "*" : string.Join(',', pieces.Select(piece => piece.Sample));
}
