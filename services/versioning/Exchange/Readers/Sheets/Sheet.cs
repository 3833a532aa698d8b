namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>A file's rows, empty ones included.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="DecimalMark">The mark that the file's form implies, if it implies one.</param>
internal sealed record Sheet(List<SheetRow> Rows, char? DecimalMark)
{
    public List<MergedCell> MergedCells { get; init; } = [];

    /// <summary>
    /// Gives each row of a merged cell its text. That is right for a parent, and wrong for a quantity.
    /// </summary>
    public void FillMerged(int column)
    {
        foreach (var merged in MergedCells.Where(cell => cell.Column == column && cell.LastRow < Rows.Count))
        {
            var spanned = Rows[merged.FirstRow..(merged.LastRow + 1)];
            foreach (var row in spanned.Where(row => !row.IsEmpty && column < row.Cells.Length))
            {
                row.Cells[column] = Rows[merged.FirstRow][column];
            }
        }
    }
}

/// <summary>A workbook's cell that spans rows, by indexes from 0. The last row is included.</summary>
internal readonly record struct MergedCell(int Column, int FirstRow, int LastRow);
