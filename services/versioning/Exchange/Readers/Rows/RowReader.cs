using Plm.Platform.Text;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Rows;

/// <summary>Reads each row's part and line.</summary>
internal sealed class RowReader
{
    private readonly ColumnMap _map;
    private readonly AmountReader _amounts;
    private readonly PartNamer _namer;
    private readonly FittingReader _fitting;
    private readonly CellParser _cells;
    private readonly Findings _findings;
    private readonly StatedFields _statedByColumns;

    private RowReader(ColumnMap map, AmountReader amounts, PartNamer namer, Findings findings)
    {
        _map = map;
        _amounts = amounts;
        _namer = namer;
        _fitting = new FittingReader(map, findings);
        _cells = new CellParser(map, findings);
        _findings = findings;
        _statedByColumns = StatedByColumns(map);
    }

    public static List<PartRow> ReadAll(List<SheetRow> rows, ColumnMap map, AmountReader amounts, Findings findings)
    {
        if (!map.Has(Field.Quantity))
        {
            findings.Warn(map.Has(Field.Designators)
                ? "There is no quantity column, so each row's designators were counted."
                : "There is no quantity column, so each row counts as one piece.");
        }

        var reader = new RowReader(map, amounts, PartNamer.For(rows, map, findings), findings);
        return rows.ConvertAll(reader.Read);
    }

    private static StatedFields StatedByColumns(ColumnMap map)
    {
        StatedFields If(Field field, StatedFields stated) => map.Has(field) ? stated : StatedFields.None;

        return If(Field.FindNumber, StatedFields.FindNumber)
            | If(Field.Designators, StatedFields.Designators)
            | If(Field.Substitutes, StatedFields.Substitutes)
            | If(Field.Fitted, StatedFields.Fitting)
            | If(Field.NotFitted, StatedFields.Fitting);
    }

    private static string ParseName(string cell) => Names.Prose("the name", cell.ReplaceLineEndings(" "));

    private static string[] ParseSubstitutes(string cell) => Array.ConvertAll(
        cell.Split('\n', StringSplitOptions.RemoveEmptyEntries), number => Names.Label("a substitute", number));

    private PartRow Read(SheetRow row)
    {
        CheckWidth(row);
        var number = _cells.Parse(row, Field.Number, _ => _namer.NumberOf(row), ifFaulty: "");
        var amount = _amounts.Read(row);
        var name = _cells.Parse(row, Field.Name, ParseName, ifFaulty: "");
        var line = new IncomingLine(number, _map.OriginOf(row, Field.Number))
        {
            Quantity = amount.Quantity,
            Unit = amount.Unit,
            FindNumber = FindNumberOf(row),
            Designators = _map.Read(row, Field.Designators),
            NotFitted = _fitting.IsNotFitted(row),
            Substitutes = _cells.Parse(row, Field.Substitutes, ParseSubstitutes, ifFaulty: []),
            Attributes = AttributesOf(row),
            Stated = amount.HasUnit ? _statedByColumns | StatedFields.Unit : _statedByColumns,
        };
        return new PartRow(row, name, line, amount.HasQuantity);
    }

    private void CheckWidth(SheetRow row)
    {
        var lastFilled = Array.FindLastIndex(row.Cells, cell => cell.Length > 0);
        if (lastFilled >= _map.Width)
        {
            _findings.Fault(
                new Column(lastFilled, "").In(row),
                "the row is longer than the header. Quote any cell with a separator in it.");
        }
    }

    private string FindNumberOf(SheetRow row)
    {
        var cell = _map.Read(row, Field.FindNumber);
        return _map.FindNumbersHavePoints ? cell.Split('.')[0] : cell;
    }

    private AttributeSet AttributesOf(SheetRow row) => AttributeSet.Of(
        _map.Attributes.Select(attribute => KeyValuePair.Create(attribute.Key, row[attribute.Value.Index])));
}
