using System.Text.RegularExpressions;
using Plm.Platform.Text;
using Plm.Versioning.Export;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;

namespace Plm.Versioning.Import;

/// <summary>
/// One row's part and line. The line has no child id yet, and counts 1 when the row gives no quantity.
/// </summary>
internal sealed record FileRow(SheetRow Source, string Number, string Name, BomLine Line, bool HasQuantity)
{
    public string Key { get; } = VersionIndex.KeyOf(Number);

    public string[] Substitutes { get; init; } = [];

    /// <summary>The file gives its unit, and does not just leave it at the default.</summary>
    public bool HasUnit { get; init; }

    /// <summary>The keys of all the parts that the row names.</summary>
    public IEnumerable<string> Keys => Substitutes.Select(VersionIndex.KeyOf).Prepend(Key);
}

/// <summary>Reads the rows below the header, and says which it leaves out.</summary>
internal sealed partial class RowReader(SheetRow header, ColumnMap map, QuantityReader quantities, Findings findings)
{
    private readonly string _headingUnit =
        map.Has(Headings.Quantity) ? Headings.WithoutUnit(map.ColumnOf(Headings.Quantity).Heading).Unit : "";

    /// <summary>The columns that are kept as attributes, by the attribute's name.</summary>
    public Dictionary<string, Column> Attributes { get; } = map.Others
        .Where(column => !(map.IsOwnExport && BomTable.Fixed.Contains(column.Heading)))
        .GroupBy(column => column.Heading)
        .SelectMany(same => same.Select((column, index) =>
            (index == 0 && column.Heading.Length > 0 ? AttributeName(column, map) : $"{column}", column)))
        .ToDictionary();

    public List<FileRow> Read(List<SheetRow> rows)
    {
        var footer = FooterStart(rows);
        var body = rows.Where((row, index) => row.FilledCells > 0 && !Skips(row, isFooter: index >= footer)).ToList();
        if (body.Count > 1 && !map.IsOwnExport && IsTotal(body[^1], body[..^1]))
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

        var namer = new PartNamer(map, body, findings);
        return body.ConvertAll(row => ReadRow(row, namer));
    }

    private static string AttributeName(Column column, ColumnMap map) =>
        map.IsOwnExport && column.Heading.StartsWith(BomTable.AttributePrefix, StringComparison.Ordinal)
            ? column.Heading[BomTable.AttributePrefix.Length..]
            : column.Heading;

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
            : row.Cells.SequenceEqual(header.Cells) ? "it repeats the header"
            : !map.IsOwnExport && TotalLabel().IsMatch(map.Read(row, Headings.Number)) ? "it is a total"
            : null;
        if (because is not null)
        {
            findings.Warn($"line {row.Line} was left out: {because}.");
        }

        return because is not null;
    }

    private bool IsTotal(SheetRow last, List<SheetRow> above)
    {
        Quantity QuantityOf(SheetRow row) => ReadQuantity(row).Quantity;

        var number = map.Read(last, Headings.Number);
        if (number.Length == 0 && last.Cells.Any(TotalLabel().IsMatch))
        {
            return true;
        }

        // Under a single row, a row that has lost its number would look the same.
        return number.Length == 0 && above.Count > 1 && !last.Cells.Any(cell => cell.Any(char.IsLetter))
            && QuantityOf(last) == above.Select(QuantityOf).Aggregate((sum, one) => sum + one);
    }

    private FileRow ReadRow(SheetRow row, PartNamer namer)
    {
        if (Array.FindLastIndex(row.Cells, cell => cell.Length > 0) is var last && last >= map.Width)
        {
            findings.Fault(
                row.Line,
                new Column(last, ""),
                "the row is longer than the header. Quote any cell with a separator in it.");
        }

        var number = Checked(row, Headings.Number, _ => namer.NumberOf(row)) ?? "";
        var designators = map.Read(row, Headings.Designators);
        var (quantity, unit, given) = ReadAmount(row, designators);
        var attributes = AttributeSet.Of(
            Attributes.Select(kept => KeyValuePair.Create(kept.Key, row[kept.Value.Index])));
        var line = new BomLine(0, 0, quantity, unit, map.FindNumberOf(row), designators, attributes);
        var name = Checked(row, Headings.Name, text => Names.Prose("the name", text.ReplaceLineEndings(" ")));
        return new FileRow(row, number, name ?? "", line with { NotFitted = IsNotFitted(row) }, given)
        {
            HasUnit = map.Has(Headings.Unit) || _headingUnit.Length > 0
                || (map.Read(row, Headings.Quantity).Any(char.IsLetter) && ReadQuantity(row).Unit.Length > 0),
            Substitutes = Checked(row, Headings.Substitutes, text => text
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Column(one => Names.Label("a substitute", one))) ?? [],
        };
    }

    private bool IsNotFitted(SheetRow row)
    {
        var hasColumn = Checked(
            row, Headings.NotFitted, cell => FittingMarks.SaysNotFitted(cell, yesMeansFitted: false))
            || Checked(row, Headings.Fitted, cell => FittingMarks.SaysNotFitted(cell, yesMeansFitted: true));
        if (hasColumn || map.IsOwnExport)
        {
            return hasColumn;
        }

        // A part that is called DNP-12 or DNF 3 is still fitted.
        var cells = row.Cells.Where(cell => cell != map.Read(row, Headings.Number) || PartNamer.IsPlaceholder(cell)
            || cell == map.Read(row, Headings.Value));
        var mark = cells.FirstOrDefault(FittingMarks.IsMark);
        if ((mark ?? cells.FirstOrDefault(FittingMarks.Mentions)) is { } said)
        {
            findings.Warn(
                $"line {row.Line} says {Refuse.Quote(said)}, and was taken as {(mark is null ? "" : "not ")}fitted.");
        }

        return mark is not null;
    }

    private (Quantity Quantity, string Unit, string? Fault) ReadQuantity(SheetRow row) => quantities.Read(
        FittingMarks.Without(map.Read(row, Headings.Quantity)), map.IsNumeric(row, Headings.Quantity));

    private (Quantity Quantity, string Unit, bool Given) ReadAmount(SheetRow row, string designators)
    {
        var unit = Checked(row, Headings.Unit, text => Units.Parse(text.Length > 0 ? text : _headingUnit)) ?? "";
        var cell = map.Read(row, Headings.Quantity);
        if (!map.Has(Headings.Quantity) || (FittingMarks.IsMark(cell) && FittingMarks.Without(cell).Length == 0))
        {
            return (Quantity.Parse($"{Math.Max(1, DesignatorList.Parse(designators).Count)}"), unit, true);
        }

        if (cell.Length == 0)
        {
            return (Quantity.One, unit, false);
        }

        if (cell.ToUpperInvariant().TrimEnd('.') is "A/R" or "AR" or "AS REQUIRED" or "AS REQ" or "AS REQ'D" or "REF")
        {
            findings.Warn($"line {row.Line} has the quantity '{cell}', which was taken as 0.");
            return (default, unit, true);
        }

        var (quantity, suffix, fault) = ReadQuantity(row);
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

    private T? Checked<T>(SheetRow row, string field, Func<string, T> parse)
    {
        try
        {
            return parse(map.Read(row, field));
        }
        catch (RefusalException refusal)
        {
            findings.Fault(row.Line, map.ColumnOf(field), refusal.Message.ReplaceLineEndings(" "));
            return default;
        }
    }

    [GeneratedRegex(
        @"^((grand|sub) ?)?(totals?|sum|summe|gesamt)( (qty|quantity|parts|count|cost))?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalLabel();
}
