using Plm.Versioning.Exchange.Notation;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Exporting;

/// <summary>One row of an export. The depth is its place in a workbook's outline.</summary>
internal sealed record TableRow(string[] Cells, int Depth = 0);

/// <summary>A BOM, its totals or a comparison as headings and cells.</summary>
internal sealed record BomTable(string[] Headings, IEnumerable<TableRow> Rows)
{
    public static BomTable Indented(IEnumerable<BomRow> rows, IEnumerable<string> attributeNames)
    {
        var names = attributeNames.Distinct().Order(StringComparer.Ordinal).ToList();
        var headings = names.Select(ExportColumns.HeadingOf);
        return new([.. ExportColumns.Fixed, .. headings], rows.Select(row => new TableRow(
            [
                $"{row.Level}", row.Number, row.Name, row.Revision, IterationOf(row.Iteration), row.State, row.Quantity,
                row.Unit, row.FindNumber, row.Designators, row.Remark, row.NotFitted ? "yes" : "",
                string.Join('\n', row.Substitutes), .. names.Select(name => row.Attributes.GetValueOrDefault(name, "")),
            ],
            row.Level)));
    }

    public static BomTable Flat(IEnumerable<Total> totals) => new(
        ["number", "name", "revision", "iteration", "state", "quantity", "unit", "remark"],
        totals.Select(total => new TableRow(
        [
            total.Number, total.Name, total.Revision, IterationOf(total.Iteration), total.State, total.Quantity,
            total.Unit, total.Unresolved ? "unresolved" : "",
        ])));

    public static BomTable Of(IEnumerable<Difference> differences) => new(
        ["change", "parent", "number", "before", "after"],
        differences.Select(one => new TableRow([one.Change, one.Parent, one.Number, one.Before, one.After])));

    private static string IterationOf(int iteration) => iteration > 0 ? $"{iteration}" : "";
}
