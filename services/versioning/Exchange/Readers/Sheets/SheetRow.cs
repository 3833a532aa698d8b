using Plm.Versioning.Exchange.Incoming;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>
/// A row of a file with its own line number. Cells are trimmed, and those beyond the row's end are empty.
/// </summary>
internal sealed record SheetRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public Origin Origin => new(Line);

    public int FilledCells => Cells.Count(cell => cell.Length > 0);

    public bool IsEmpty => Array.TrueForAll(Cells, cell => cell.Length == 0);

    /// <summary>The row before it was trimmed, if any cell may be indented.</summary>
    public string? Untrimmed { get; init; }

    /// <summary>Which of a workbook's cells are numbers, and so have a point whatever text cells have.</summary>
    public bool[] Numeric { get; init; } = [];

    /// <summary>The number of spaces before a cell's text.</summary>
    public int IndentOf(int column)
    {
        var text = Untrimmed ?? "";
        var start = 0;
        var end = 0;

        // Each cell is sought after the one before it, since two cells may have the same text.
        for (var index = 0; index <= column; index++)
        {
            start = Math.Max(end, text.IndexOf(this[index], end, StringComparison.Ordinal));
            end = Math.Min(text.Length, start + this[index].Length);
        }

        return start - text.AsSpan(0, start).TrimEnd(' ').Length;
    }
}
