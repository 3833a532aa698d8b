namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>Holds a sheet's rows to the limits as they are read, since a small file can have vast rows.</summary>
/// <param name="limits">The limits.</param>
/// <param name="takeMemory">Is told the bytes that each row will hold, and may refuse them.</param>
internal sealed class SheetBounds(Limits limits, Action<long> takeMemory)
{
    private const int BytesPerRow = 100;
    private const int BytesPerCell = 9;
    private const int BytesPerText = 24;

    private long _cells;

    /// <summary>The characters that a reader may take for one row before it has split it.</summary>
    public long LongestRawRow => (2L * limits.ImportRowLength) + ushort.MaxValue;

    /// <summary>A spreadsheet saves the empty cells of every column that was ever formatted.</summary>
    public string[] WithoutPadding(string[] cells) => cells.Length > limits.ImportColumns
        ? cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)]
        : cells;

    public SheetRow Admit(SheetRow row)
    {
        if (row.Cells.Length > limits.ImportColumns)
        {
            throw Passed(
                nameof(limits.ImportColumns),
                limits.ImportColumns,
                $"Line {row.Line} reaches to column {row.Cells.Length:N0}.");
        }

        var characters = row.Cells.Sum(cell => (long)cell.Length);
        if (characters > limits.ImportRowLength)
        {
            throw TooLong(row.Line);
        }

        _cells += row.Cells.Length;
        if (_cells > limits.ImportCells)
        {
            throw Passed(nameof(limits.ImportCells), limits.ImportCells, $"Line {row.Line} is the first too many.");
        }

        var texts = (row.FilledCells * BytesPerText) + ((characters + (row.Untrimmed?.Length ?? 0)) * sizeof(char));
        takeMemory(BytesPerRow + (row.Cells.Length * BytesPerCell) + texts);
        return row;
    }

    public RefusalException TooLong(int line) => Passed(
        nameof(limits.ImportRowLength), limits.ImportRowLength, $"Line {line} has too much text, or an open quote.");

    private static RefusalException Passed(string name, long limit, string where) => Refuse.Limit(name, limit, [where]);
}
