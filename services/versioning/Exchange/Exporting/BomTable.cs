using Google.Protobuf.Reflection;
using Plm.Versioning.Exchange.Notation;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Exporting;

/// <summary>One row of an export. The depth is its place in a workbook's outline.</summary>
internal sealed record TableRow(string[] Cells, int Depth = 0);

/// <summary>A BOM, its totals or a comparison as headings and cells.</summary>
internal sealed record BomTable(string[] Headings, IEnumerable<TableRow> Rows)
{
    private const string Incomplete = "the list is incomplete";

    private static readonly IFieldAccessor[] LineCells =
        [.. ExportColumns.OfLine.Select(name => BomRow.Descriptor.FindFieldByName(name).Accessor)];

    public static BomTable Indented(IEnumerable<BomRow> rows, IEnumerable<string> attributeNames)
    {
        var names = attributeNames.Distinct().Order(StringComparer.Ordinal).ToList();

        TableRow RowOf(BomRow row)
        {
            string[] part = [$"{row.Level}", row.Number, row.Name, row.Revision, IterationOf(row.Iteration), row.State];
            var line = Array.ConvertAll(LineCells, cell => TextOf(cell.GetValue(row)));
            var attributes = names.Select(name => row.Attributes.GetValueOrDefault(name, ""));
            return new([.. ExportColumns.Arrange(part, line, row.Remark()), .. attributes], row.Level);
        }

        return new([.. ExportColumns.Fixed, .. names.Select(ExportColumns.HeadingOf)], rows.Select(RowOf));
    }

    public static BomTable Flat(IReadOnlyList<Total> totals, bool isIncomplete)
    {
        var table = new BomTable(
            ["number", "name", "revision", "iteration", "state", "quantity", "unit", "remark"],
            totals.Select(total => new TableRow(
            [
                total.Number, total.Name, total.Revision, IterationOf(total.Iteration), total.State, total.Quantity,
                total.Unit, total.Remark(total.Unresolved ? "unresolved" : Lacking(isIncomplete)),
            ])));
        return isIncomplete && totals.All(total => total.Unresolved) ? table.WithRowForWhatIsMissing() : table;
    }

    /// <summary>It has a column for remarks only when there is one to make.</summary>
    public static BomTable Of(IReadOnlyList<V1.Difference> differences, bool isIncomplete)
    {
        string[] headings = ["change", "parent", "number", "before", "after"];
        static string[] CellsOf(V1.Difference one) => [one.Change(), one.Parent, one.Number, one.Before, one.After];

        if (!isIncomplete && differences.All(one => one.DependsOn.Count == 0))
        {
            return new(headings, differences.Select(one => new TableRow(CellsOf(one))));
        }

        var table = new BomTable(
            [.. headings, "remark"],
            differences.Select(one => new TableRow([.. CellsOf(one), RemarkOf(one.DependsOn, Lacking(isIncomplete))])));
        return differences.Count == 0 ? table.WithRowForWhatIsMissing() : table;
    }

    /// <summary>For a table in which no other row says that it is incomplete.</summary>
    private BomTable WithRowForWhatIsMissing() =>
        this with { Rows = Rows.Append(new([.. Headings.Select(heading => heading == "remark" ? Incomplete : "")])) };

    /// <summary>A CSV file has only rows, so each of them says so.</summary>
    private static string? Lacking(bool isIncomplete) => isIncomplete ? Incomplete : null;

    private static string RemarkOf(IReadOnlyList<string> dependsOn, string? flaw) =>
        string.Join("; ", new[] { flaw, Wording.Assumption(dependsOn) }.OfType<string>());

    private static string TextOf(object value) => value switch
    {
        bool isSet => isSet ? "yes" : "",
        IEnumerable<string> items => string.Join('\n', items),
        _ => $"{value}",
    };

    private static string IterationOf(int iteration) => iteration > 0 ? $"{iteration}" : "";
}
