using System.Text.RegularExpressions;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Rows;

/// <summary>Leaves out the rows that are no parts: remarks, repeated headers and totals. Each gets a warning.</summary>
internal sealed partial class RowFilter(SheetRow header, ColumnMap map, AmountReader amounts, Findings findings)
{
    private const string Remark = "it is a remark";
    private const string Total = "it is a total";

    public List<SheetRow> Keep(List<SheetRow> body)
    {
        var footerStart = FooterStart(body);
        var kept = new List<SheetRow>();
        foreach (var (index, row) in body.Index().Where(entry => !entry.Item.IsEmpty))
        {
            var reason = index >= footerStart ? Remark : ReasonToLeaveOut(row);
            if (reason is null)
            {
                kept.Add(row);
            }
            else
            {
                WarnLeftOut(row, reason);
            }
        }

        if (kept.Count > 1 && !map.IsOwnExport && EndsInTotal(kept))
        {
            WarnLeftOut(kept[^1], Total);
            kept.RemoveAt(kept.Count - 1);
        }

        return kept;
    }

    private void WarnLeftOut(SheetRow row, string reason) => findings.Warn($"line {row.Line} was left out: {reason}.");

    /// <summary>The footer is what follows an empty row, if all of that looks like remarks.</summary>
    private int FooterStart(List<SheetRow> body)
    {
        if (!map.Has(Field.Quantity))
        {
            return body.Count;
        }

        var lastPart = body.FindLastIndex(row => !LooksLikeRemark(row));
        var gap = body.FindIndex(lastPart + 1, row => row.IsEmpty);
        return gap < 0 ? body.Count : gap;
    }

    private bool LooksLikeRemark(SheetRow row)
    {
        if (row.FilledCells > 2 || map.Read(row, Field.Quantity).Any(char.IsAsciiDigit))
        {
            return false;
        }

        var number = map.Read(row, Field.Number);
        return number.Length == 0 || number.AsSpan().ContainsAny(' ', ':');
    }

    private string? ReasonToLeaveOut(SheetRow row)
    {
        if (row.FilledCells == 1 && row[0].StartsWith("# ", StringComparison.Ordinal))
        {
            return Remark;
        }

        if (row.Cells.SequenceEqual(header.Cells))
        {
            return "it repeats the header";
        }

        return !map.IsOwnExport && TotalLabel().IsMatch(map.Read(row, Field.Number)) ? Total : null;
    }

    /// <summary>Whether the last row has no number, and is labelled as a total or else adds up the others.</summary>
    private bool EndsInTotal(List<SheetRow> rows)
    {
        var last = rows[^1];
        if (map.Read(last, Field.Number).Length > 0)
        {
            return false;
        }

        if (last.Cells.Any(TotalLabel().IsMatch))
        {
            return true;
        }

        // Under a single row, a row that has lost its number would look the same.
        var above = rows[..^1];
        if (above.Count < 2 || last.Cells.Any(cell => cell.Any(char.IsLetter)))
        {
            return false;
        }

        return amounts.QuantityOrZero(last) == above.Select(amounts.QuantityOrZero).Aggregate((sum, one) => sum + one);
    }

    [GeneratedRegex(
        @"^((grand|sub) ?)?(totals?|sum|summe|gesamt)( (qty|quantity|parts|count|cost))?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalLabel();
}
