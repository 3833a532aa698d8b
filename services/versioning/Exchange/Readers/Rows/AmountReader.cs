using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Notation;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Rows;

/// <summary>A row's quantity and unit, and whether the file gives each or leaves it at the default.</summary>
internal readonly record struct RowAmount(Quantity Quantity, string Unit, bool HasQuantity, bool HasUnit);

/// <summary>
/// Reads how much of its part a row uses. The unit may follow the quantity, have a column, or be in the heading.
/// </summary>
internal sealed class AmountReader
{
    private static readonly string[] AsRequired = ["A/R", "AR", "AS REQUIRED", "AS REQ", "AS REQ'D", "REF"];

    private readonly ColumnMap _map;
    private readonly Findings _findings;
    private readonly CellParser _cells;
    private readonly QuantityParser _quantities;
    private readonly string _unitInHeading;

    public AmountReader(ColumnMap map, List<SheetRow> body, char? givenMark, char? impliedMark, Findings findings)
    {
        _map = map;
        _findings = findings;
        _cells = new CellParser(map, findings);
        var textRows = body.Where(row => !map.IsNumeric(row, Field.Quantity));
        _quantities = new QuantityParser(textRows.Select(row => map.Read(row, Field.Quantity)), givenMark, impliedMark);
        _unitInHeading = map.Has(Field.Quantity) ? Headings.SplitUnit(map.ColumnOf(Field.Quantity).Heading).Unit : "";
    }

    public RowAmount Read(SheetRow row)
    {
        var unit = _cells.Parse(row, Field.Unit, ParseUnit, ifFaulty: "");
        var hasUnit = _map.Has(Field.Unit) || _unitInHeading.Length > 0;
        var cell = _map.Read(row, Field.Quantity);
        if (!_map.Has(Field.Quantity) || IsOnlyFittingMark(cell))
        {
            return new RowAmount(CountDesignators(row), unit, HasQuantity: true, hasUnit);
        }

        if (cell.Length == 0)
        {
            return new RowAmount(Quantity.One, unit, HasQuantity: false, hasUnit);
        }

        if (AsRequired.Contains(cell.ToUpperInvariant().TrimEnd('.')))
        {
            _findings.Warn($"line {row.Line} has the quantity '{cell}', which was taken as 0.");
            return new RowAmount(default, unit, HasQuantity: true, hasUnit);
        }

        var parsed = ParseQuantity(row);
        if (parsed.Fault is not null)
        {
            _findings.Fault(_map.OriginOf(row, Field.Quantity), parsed.Fault, parsed.Suggestions ?? []);
        }

        if (parsed.Unit.Length == 0)
        {
            return new RowAmount(parsed.Quantity, unit, HasQuantity: true, hasUnit);
        }

        var ownUnit = Units.Parse(parsed.Unit);
        if (ownUnit != unit && _map.Read(row, Field.Unit).Length > 0)
        {
            _findings.Fault(
                _map.OriginOf(row, Field.Quantity), $"the quantity is in {parsed.Unit}, but the row's unit is {unit}.");
        }

        return new RowAmount(parsed.Quantity, ownUnit, HasQuantity: true, HasUnit: true);
    }

    /// <summary>What the quantity's cell says, with no fault or warning where it says nothing.</summary>
    public Quantity QuantityOrZero(SheetRow row) => ParseQuantity(row).Quantity;

    private static bool IsOnlyFittingMark(string cell) =>
        FittingMarks.IsMark(cell) && FittingMarks.Without(cell).Length == 0;

    private string ParseUnit(string cell) => Units.Parse(cell.Length > 0 ? cell : _unitInHeading);

    private ParsedQuantity ParseQuantity(SheetRow row) =>
        _quantities.Parse(FittingMarks.Without(_map.Read(row, Field.Quantity)), _map.IsNumeric(row, Field.Quantity));

    private Quantity CountDesignators(SheetRow row)
    {
        var count = DesignatorList.Parse(_map.Read(row, Field.Designators)).Count;
        return Quantity.Parse($"{Math.Max(1, count)}");
    }
}
