namespace Plm.Versioning.Import;

/// <summary>Finds the header below any title rows: the first row with the most headings that mean something.</summary>
internal sealed class HeaderFinder(IEnumerable<string> mappedColumns)
{
    public const int RowsSearched = 100;

    private readonly HashSet<string> _mapped =
        [.. mappedColumns.SelectMany(text => text.Split('+').Append(text)).Select(Headings.KeyOf).Except([""])];

    public (int Index, (int Known, int Width) Score) Best(IEnumerable<SheetRow> rows)
    {
        var candidates = rows.Take(RowsSearched)
            .Select((row, index) => (index, Known: CountKnown(row), row.FilledCells));
        var best = candidates.DefaultIfEmpty().MaxBy(row => (row.Known, row.FilledCells > 1));
        return (best.index, (best.Known, best.FilledCells));
    }

    private int CountKnown(SheetRow row) => row.Cells
        .Where(cell => cell.Length is > 0 and < 100)
        .Distinct()
        .Count(cell => Headings.IsKnown(cell) || _mapped.Contains(Headings.KeyOf(cell)));
}
