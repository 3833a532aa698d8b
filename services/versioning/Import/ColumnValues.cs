using System.Text.RegularExpressions;

namespace Plm.Versioning.Import;

/// <summary>What a column's values say about it, whatever its heading is.</summary>
internal sealed partial class ColumnValues(List<SheetRow> rows)
{
    private const int SampleSize = 2000;

    private readonly List<SheetRow> _sample = [.. rows.Where(row => row.FilledCells > 0).Take(SampleSize)];

    /// <summary>Whether the values are what the heading suggests.</summary>
    public bool Fit(string field, Column column)
    {
        var values = Of(column);
        bool Mostly(Func<string, bool> holds) => values.Count(holds) * 10 >= values.Count * 8;
        if (values.Count == 0)
        {
            // A column of marks that is empty says that everything is fitted.
            return field is Headings.Quantity or Headings.NotFitted || rows.Exists(row => row[column.Index].Length > 0);
        }

        return (field, column.Key) switch
        {
            (Headings.Number, _) when values.TrueForAll(PartNamer.IsPlaceholder) => false,
            (Headings.Number, "item" or "itemno" or "itemnumber" or "itemid" or "component" or "number") =>
                !Mostly(RowNumber().IsMatch),
            (Headings.Number, "reference" or "part") => !Mostly(Designators().IsMatch),

            // To an ERP a material is a part, and to a CAD tool it is steel.
            (Headings.Number, "material") => Mostly(value => MaterialNumber().IsMatch(value)),
            (Headings.Designators, "reference" or "parts" or "part") => Mostly(Designators().IsMatch),
            _ => true,
        };
    }

    public bool IsComplete(Column column) =>
        _sample.TrueForAll(row => row.FilledCells <= 2 || row[column.Index].Length > 0);

    public bool Varies(Column column) => Of(column).Distinct().Count() > 1;

    public bool IsDotted(Column column) => Of(column).Exists(value => value.Contains('.'));

    /// <summary>Whether whole numbers were saved as 10.0, as tools do to a numeric column that has gaps.</summary>
    public bool IsWholeWithPoint(Column column) => rows.Select(row => row[column.Index])
        .All(cell => cell.Length == 0 || cell == column.Heading || WholeWithPoint().IsMatch(cell));

    public bool MayBeQuantity(Column column) => QuantityHeading().IsMatch(column.Key) && Of(column).Count > 0;

    public bool Overlap(Column left, Column right) => rows.Select(row => row[left.Index])
        .Intersect(rows.Select(row => row[right.Index]), StringComparer.OrdinalIgnoreCase)
        .Any(value => value.Length > 0);

    /// <summary>Whether later cells start well to the right of the first, other than to end in line with it.</summary>
    public bool IsIndented(Column column)
    {
        var cells = _sample.Where(row => row[column.Index].Length > 0)
            .Column(row => (Start: row.IndentOf(column.Index), row[column.Index].Length));
        return cells.Any(cell => cell.Start >= cells[0].Start + 2)
            && cells.All(cell => cell.Start >= cells[0].Start)
            && cells.DistinctBy(cell => cell.Start + cell.Length).Count() > 1;
    }

    private List<string> Of(Column column) =>
        [.. _sample.Select(row => row[column.Index]).Where(cell => cell.Length > 0 && cell != column.Heading)];

    [GeneratedRegex(@"^([0-9]{1,3}(\.[0-9]{1,3})*\.?|0[0-9]{2}0)$")]
    private static partial Regex RowNumber();

    [GeneratedRegex(@"^[A-Za-z]{1,4}[1-9][0-9]{0,3}[A-Za-z]?([-,; ]+[A-Za-z]{0,4}[0-9]{1,4}[A-Za-z]?)*,?$")]
    private static partial Regex Designators();

    [GeneratedRegex(@"^[^\s.]*[0-9]{5}\S*$")]
    private static partial Regex MaterialNumber();

    [GeneratedRegex(@"^[0-9]+\.0$")]
    private static partial Regex WholeWithPoint();

    [GeneratedRegex("qty|quant|amount|pcs")]
    private static partial Regex QuantityHeading();
}
