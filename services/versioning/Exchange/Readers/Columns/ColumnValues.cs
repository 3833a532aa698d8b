using System.Text.RegularExpressions;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Columns;

/// <summary>What a column's values say about it, whatever its heading is.</summary>
internal sealed partial class ColumnValues(List<SheetRow> rows)
{
    private const int SampleSize = 2000;

    private readonly List<SheetRow> _sample = [.. rows.Where(row => !row.IsEmpty).Take(SampleSize)];

    /// <summary>Whether the values are what the heading suggests.</summary>
    public bool Fit(Field field, Column column)
    {
        var values = SampleOf(column);
        if (values.Count == 0)
        {
            // A column of marks that is empty says that everything is fitted.
            return field is Field.Quantity or Field.NotFitted || rows.Exists(row => row[column.Index].Length > 0);
        }

        bool MostlyMatch(Regex pattern) => values.Count(pattern.IsMatch) * 10 >= values.Count * 8;

        return (field, column.Key) switch
        {
            (Field.Number, _) when values.TrueForAll(Placeholders.Contains) => false,
            (Field.Number, "item" or "itemno" or "itemnumber" or "itemid" or "component" or "number") =>
                !MostlyMatch(RowNumber()),
            (Field.Number, "reference" or "part") => !MostlyMatch(Designators()),

            // To an ERP a material is a part, and to a CAD tool it is steel.
            (Field.Number, "material") => MostlyMatch(MaterialNumber()),
            (Field.Designators, "reference" or "parts" or "part") => MostlyMatch(Designators()),
            _ => true,
        };
    }

    /// <summary>Whether every row fills the column, but for rows as short as a remark.</summary>
    public bool IsComplete(Column column) =>
        _sample.TrueForAll(row => row.FilledCells <= 2 || row[column.Index].Length > 0);

    public bool Varies(Column column) => SampleOf(column).Distinct().Count() > 1;

    public bool IsDotted(Column column) => SampleOf(column).Exists(value => value.Contains('.'));

    /// <summary>Whether whole numbers were saved as 10.0, as tools do to a numeric column that has gaps.</summary>
    public bool IsWholeWithPoint(Column column) => rows.Select(row => row[column.Index])
        .All(cell => cell.Length == 0 || cell == column.Heading || WholeWithPoint().IsMatch(cell));

    public bool MayBeQuantity(Column column) => QuantityHeading().IsMatch(column.Key) && SampleOf(column).Count > 0;

    public bool Overlap(Column left, Column right) => rows.Select(row => row[left.Index])
        .Intersect(rows.Select(row => row[right.Index]), StringComparer.OrdinalIgnoreCase)
        .Any(value => value.Length > 0);

    /// <summary>Whether later cells start well to the right of the first, other than to end in line with it.</summary>
    public bool IsIndented(Column column)
    {
        var cells = _sample
            .Where(row => row[column.Index].Length > 0)
            .Select(row => (Start: row.IndentOf(column.Index), row[column.Index].Length))
            .ToList();
        if (cells is not [var first, ..])
        {
            return false;
        }

        var isRightAligned = cells.TrueForAll(cell => cell.Start + cell.Length == first.Start + first.Length);
        return !isRightAligned
            && cells.Exists(cell => cell.Start >= first.Start + 2)
            && cells.TrueForAll(cell => cell.Start >= first.Start);
    }

    private List<string> SampleOf(Column column) =>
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
