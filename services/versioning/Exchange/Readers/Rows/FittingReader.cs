using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Notation;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Rows;

/// <summary>Says whether a row's part is fitted: by a column for that, or else by a mark in any cell.</summary>
internal sealed class FittingReader(ColumnMap map, Findings findings)
{
    private static readonly string[] Yes = ["yes", "y", "true", "1", "x", "ja", "wahr", "✓"];
    private static readonly string[] No = ["no", "n", "false", "0", "-", "~", "nein", "falsch"];

    private readonly CellParser _cells = new(map, findings);

    public bool IsNotFitted(SheetRow row)
    {
        if (_cells.Parse(row, Field.NotFitted, cell => SaysNotFitted(cell, yesMeansFitted: false), ifFaulty: false)
            || _cells.Parse(row, Field.Fitted, cell => SaysNotFitted(cell, yesMeansFitted: true), ifFaulty: false))
        {
            return true;
        }

        return !map.IsOwnExport && IsMarkedInAnyCell(row);
    }

    private static bool SaysNotFitted(string cell, bool yesMeansFitted) => cell.ToLowerInvariant() switch
    {
        "" or "fitted" => false,
        var text when FittingMarks.IsMark(text) => true,
        var text when Yes.Contains(text) => !yesMeansFitted,
        var text when No.Contains(text) => yesMeansFitted,
        _ => throw Refuse.Invalid($"expected yes or no, but found {Refuse.Quote(cell)}."),
    };

    private bool IsMarkedInAnyCell(SheetRow row)
    {
        var number = map.Read(row, Field.Number);

        // A part that is called DNP-12 or DNF 3 is still fitted.
        var numberMayBeMark = Placeholders.Contains(number) || number == map.Read(row, Field.Value);
        var cells = row.Cells.Where(cell => numberMayBeMark || cell != number);
        if (cells.FirstOrDefault(FittingMarks.IsMark) is { } mark)
        {
            findings.Warn($"line {row.Line} says {Refuse.Quote(mark)}, and was taken as not fitted.");
            return true;
        }

        if (cells.FirstOrDefault(FittingMarks.Mentions) is { } remark)
        {
            findings.Warn($"line {row.Line} says {Refuse.Quote(remark)}, and was taken as fitted.");
        }

        return false;
    }
}
