using System.Text.RegularExpressions;
using Plm.Platform.Text;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;

namespace Plm.Versioning.Import;

/// <summary>
/// One row's part and line. The line has no child id yet, and counts 1 when the row gives no quantity.
/// </summary>
internal sealed record FileRow(SheetRow Source, string Number, string Name, BomLine Line, bool HasQuantity)
{
    public string Key { get; } = VersionIndex.KeyOf(Number);
}

/// <summary>Reads the rows below the header, and says which it leaves out.</summary>
internal sealed partial class RowReader(SheetRow header, ColumnMap map, QuantityReader quantities, Findings findings)
{
    // What our own export says of a part is not a fact about its line.
    private static readonly string[] Exported = ["revision", "iteration", "state", "remark"];

    /// <summary>The columns that are kept as attributes, by the attribute's name.</summary>
    public Dictionary<string, Column> Attributes { get; } = map.Others
        .Where(column => !(Exported.Contains(column.Heading) && header.Cells.Contains("iteration")))
        .GroupBy(column => column.Heading)
        .SelectMany(same => same.Select(
            (column, index) => (index == 0 && column.Heading.Length > 0 ? column.Heading : $"{column}", column)))
        .ToDictionary();

    public List<FileRow> Read(List<SheetRow> rows)
    {
        var footer = FooterStart(rows);
        var body = rows.Where((row, index) => row.FilledCells > 0 && !Skips(row, isFooter: index >= footer)).ToList();
        if (body.Count > 1 && IsTotal(body[^1], body[..^1]))
        {
            findings.Warn($"line {body[^1].Line} was left out: it is a total.");
            body.RemoveAt(body.Count - 1);
        }

        if (!map.Has(Headings.Quantity))
        {
            findings.Warn(map.Has(Headings.Designators)
                ? "There is no quantity column, so each row's designators were counted."
                : "There is no quantity column, so each row counts as one piece.");
        }

        return body.ConvertAll(ReadRow);
    }

    /// <summary>Where the remarks start that follow the last empty row.</summary>
    private int FooterStart(List<SheetRow> rows)
    {
        bool IsRemark(SheetRow row) => row.FilledCells <= 2
            && !map.Read(row, Headings.Quantity).Any(char.IsAsciiDigit)
            && map.Read(row, Headings.Number) is var number
            && (number.Length == 0 || number.AsSpan().ContainsAny(' ', ':'));

        var gap = rows.FindIndex(rows.FindLastIndex(row => !IsRemark(row)) + 1, row => row.FilledCells == 0);
        return gap < 0 || !map.Has(Headings.Quantity) ? rows.Count : gap;
    }

    private bool Skips(SheetRow row, bool isFooter)
    {
        var because = isFooter || (row.FilledCells == 1 && row[0].StartsWith("# ", StringComparison.Ordinal))
            ? "it is a remark"
            : row.Cells.SequenceEqual(header.Cells) ? "it repeats the header" : null;
        if (because is not null)
        {
            findings.Warn($"line {row.Line} was left out: {because}.");
        }

        return because is not null;
    }

    private bool IsTotal(SheetRow last, List<SheetRow> above)
    {
        Quantity QuantityOf(SheetRow row) => quantities.Read(map.Read(row, Headings.Quantity)).Quantity;

        var number = map.Read(last, Headings.Number);
        if (TotalLabel().IsMatch(number) || (number.Length == 0 && last.Cells.Any(TotalLabel().IsMatch)))
        {
            return true;
        }

        // Under a single row, a row that has lost its number would look the same.
        return number.Length == 0 && above.Count > 1 && !last.Cells.Any(cell => cell.Any(char.IsLetter))
            && QuantityOf(last) == above.Select(QuantityOf).Aggregate((sum, one) => sum + one);
    }

    private FileRow ReadRow(SheetRow row)
    {
        if (Array.FindLastIndex(row.Cells, cell => cell.Length > 0) is var last && last >= map.Width)
        {
            findings.Fault(
                row.Line,
                new Column(last, ""),
                "the row is longer than the header. Quote any cell with a separator in it.");
        }

        var number = Checked(row, Headings.Number, text => text.Length > 0
            ? Names.Label("the number", text)
            : throw Refuse.Invalid("the row has no part number."));
        var designators = map.Read(row, Headings.Designators);
        var (quantity, unit, given) = ReadAmount(row, designators);
        var attributes = AttributeSet.Of(
            Attributes.Select(kept => KeyValuePair.Create(kept.Key, row[kept.Value.Index])));
        var line = new BomLine(0, 0, quantity, unit, map.Read(row, Headings.FindNumber), designators, attributes);
        var name = Checked(row, Headings.Name, text => Names.Prose("the name", text.ReplaceLineEndings(" ")));
        var notFitted = Array.IndexOf(header.Cells, "remark") is >= 0 and var remark
            && row[remark].StartsWith("not fitted", StringComparison.Ordinal);
        return new FileRow(row, number, name, line with { NotFitted = notFitted }, given);
    }

    private (Quantity Quantity, string Unit, bool Given) ReadAmount(SheetRow row, string designators)
    {
        var unit = Checked(row, Headings.Unit, Units.Parse);
        if (!map.Has(Headings.Quantity))
        {
            return (Quantity.Parse($"{Math.Max(1, DesignatorList.Parse(designators).Count)}"), unit, true);
        }

        var cell = map.Read(row, Headings.Quantity);
        if (cell.Length == 0)
        {
            return (Quantity.One, unit, false);
        }

        var (quantity, suffix, fault) = quantities.Read(cell);
        if (suffix.Length > 0 && map.Read(row, Headings.Unit).Length > 0 && Units.Parse(suffix) != unit)
        {
            fault = $"the quantity is in {suffix}, but the row's unit is {unit}.";
        }

        if (fault is not null)
        {
            findings.Fault(row.Line, map.ColumnOf(Headings.Quantity), fault);
        }

        return (quantity, suffix.Length > 0 ? Units.Parse(suffix) : unit, true);
    }

    private string Checked(SheetRow row, string field, Func<string, string> parse)
    {
        try
        {
            return parse(map.Read(row, field));
        }
        catch (RefusalException refusal)
        {
            findings.Fault(row.Line, map.ColumnOf(field), refusal.Message.ReplaceLineEndings(" "));
            return "";
        }
    }

    [GeneratedRegex(
        @"^((grand|sub) ?)?(totals?|sum|summe|gesamt)( (qty|quantity|parts|count|cost))?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalLabel();
}
