using System.Globalization;
using CsCheck;
using Plm.Versioning.Exchange.Notation;
using static Plm.Tests.Import.SampleBom;

namespace Plm.Tests.Import;

public sealed class ReaderPropertyTests
{
    /// <summary>Each row asks for a level, and gets at most one more than the row above.</summary>
    private static readonly Gen<List<Row>> Trees = Gen.Select(Gen.Int[1, 4], Gen.Int[1, 99]).Array[1, 12].Select(Grow);

    private static readonly string[] DecimalAndGroupMarks = [".,", ",.", ", ", ".'"];

    [Fact]
    public void A_tree_reads_the_same_by_levels_items_indents_level_columns_and_parents() => Trees.Check(
        rows =>
        {
            SampleFile Write(string header, Func<Row, string> cells) =>
                Request($"{header},Qty\n" + string.Concat(rows.Select(row => $"{cells(row)},{row.Quantity}\n")))
                    .With(options => options with { Root = "top" });

            SampleFile[] shapes =
            [
                Write("Level,PN", row => $"{row.Level},{row.Number}"),
                Write("Item,PN", row => $"{row.Item},{row.Number}"),
                Write("PN", row => new string(' ', 2 * row.Level) + row.Number).Map("level", "PN"),
                Write("Level 1,Level 2,Level 3,Level 4,PN", row => $"{MarkInColumn(row.Level, 4)},{row.Number}"),
                Write("Parent,PN", row => $"{row.Parent},{row.Number}"),
            ];

            var expected = rows.Select(row => $"{row.Parent}>{row.Number} {row.Quantity} ea").Order();
            foreach (var shape in shapes)
            {
                Assert.Equal(expected, Read(shape).Split("; ").Order());
                Assert.Equal(rows.Max(row => row.Level), shape.Read().Hierarchy.Depth);
            }
        },
        draws: 200,
        rows => string.Join(' ', rows.Select(row => row.Item)));

    [Fact]
    public void A_quantity_keeps_its_value_under_either_decimal_mark_and_any_grouping() =>
        Gen.Select(Gen.Int[0, 999_999_999], Gen.Int[0, DecimalAndGroupMarks.Length - 1]).Check(
            drawn =>
            {
                var (hundredths, form) = drawn;
                var marks = DecimalAndGroupMarks[form];
                var value = hundredths / 100m;
                var format = new NumberFormatInfo
                {
                    NumberDecimalSeparator = marks[..1],
                    NumberGroupSeparator = marks[1..],
                };

                var file = Request($"PN;Qty\nA;{value.ToString("N2", format)}\n").Read();

                var read = file.PartOf("top").Lines[0].Quantity;
                Assert.Equal(value, decimal.Parse($"{read}", CultureInfo.InvariantCulture));
            },
            draws: 300);

    [Fact]
    public void A_guarded_cell_is_no_formula_and_reads_back_as_it_was() => Gen.String[Gen.Char["'=+-@a"], 0, 4].Check(
        cell =>
        {
            Assert.DoesNotMatch("^[-=+@]", FormulaGuard.Add(cell));
            Assert.Equal(cell, FormulaGuard.Remove(FormulaGuard.Add(cell)));
        },
        draws: 300);

    private static string MarkInColumn(int marked, int columns) =>
        string.Join(',', Enumerable.Range(1, columns).Select(column => column == marked ? "x" : ""));

    private static List<Row> Grow((int Level, int Quantity)[] wishes)
    {
        var rows = new List<Row>();
        foreach (var wish in wishes)
        {
            var level = Math.Min(wish.Level, (rows.LastOrDefault()?.Level ?? 0) + 1);
            var parent = rows.FindLast(row => row.Level == level - 1);
            var place = rows.Count + 1;
            var item = parent is null ? $"{place}" : $"{parent.Item}.{place}";
            rows.Add(new Row(level, item, parent?.Number ?? "top", $"P-{place}", wish.Quantity));
        }

        return rows;
    }

    private sealed record Row(int Level, string Item, string Parent, string Number, int Quantity);
}
