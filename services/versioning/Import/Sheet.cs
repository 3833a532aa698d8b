namespace Plm.Versioning.Import;

/// <summary>
/// A row of a file with its own line number. Cells are trimmed, and those beyond the row's end are empty.
/// </summary>
internal sealed record SheetRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int FilledCells => Cells.Count(cell => cell.Length > 0);

    /// <summary>The row before it was trimmed, if any cell may be indented.</summary>
    public string? Raw { get; init; }

    /// <summary>Which of a workbook's cells are numbers, and so have a point whatever text cells have.</summary>
    public bool[] Numeric { get; init; } = [];

    /// <summary>The number of spaces before a cell's text.</summary>
    public int IndentOf(int column)
    {
        var (raw, start, end) = (Raw ?? "", 0, 0);
        for (var index = 0; index <= column; index++)
        {
            start = Math.Max(end, raw.IndexOf(this[index], end, StringComparison.Ordinal));
            end = Math.Min(raw.Length, start + this[index].Length);
        }

        return start - raw.AsSpan(0, start).TrimEnd(' ').Length;
    }
}

/// <summary>A file's rows, empty ones included.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="DecimalMark">The mark that the file's form implies, if it implies one.</param>
internal sealed record Sheet(List<SheetRow> Rows, char? DecimalMark)
{
    /// <summary>A workbook's merged cells: the column, and the indexes of the first and last rows.</summary>
    public List<(int Column, int First, int Last)> Merges { get; init; } = [];

    /// <summary>
    /// Gives each row of a merged cell its text. That is right for a parent, and wrong for a quantity.
    /// </summary>
    public void FillMerged(int column)
    {
        foreach (var (_, first, last) in Merges.Where(merge => merge.Column == column && merge.Last < Rows.Count))
        {
            foreach (var row in Rows[first..(last + 1)].Where(row => row.FilledCells > 0 && column < row.Cells.Length))
            {
                row.Cells[column] = Rows[first][column];
            }
        }
    }
}

/// <summary>What the reading of a file has to say. Faults come together, and any one stops the import.</summary>
internal sealed class Findings(string fileName)
{
    private const int MostWarnings = 200;

    private readonly List<(int Line, string Text)> _faults = [];
    private readonly List<string> _warnings = [];

    public IEnumerable<string> Warnings => _warnings.Count <= MostWarnings
        ? _warnings
        : _warnings.Take(MostWarnings).Append($"... and {_warnings.Count - MostWarnings} more.");

    public void Warn(string message) => _warnings.Add(message);

    public void Fault(int line, string message) => _faults.Add((line, $"line {line}: {message}"));

    public void Fault(int line, Column column, string message) =>
        _faults.Add((line, $"line {line}, {column}: {message}"));

    public void ThrowIfFaulty()
    {
        if (_faults.Count > 0)
        {
            throw Refuse.File(fileName, [.. _faults.OrderBy(fault => fault.Line).Select(fault => fault.Text)]);
        }
    }

    /// <summary>For a fault after which nothing more can be read.</summary>
    public RefusalException Fatal(int line, string message) => Refuse.File(fileName, [$"line {line}: {message}"]);
}
