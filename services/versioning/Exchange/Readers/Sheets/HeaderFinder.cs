using Plm.Versioning.Exchange.Readers.Fields;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>Finds the header below any title rows: the first row with the most headings that mean something.</summary>
/// <param name="mappedColumns">The columns that the user's mapping names, which mean something too.</param>
internal sealed class HeaderFinder(IEnumerable<string> mappedColumns)
{
    public const int RowsSearched = 100;

    private const int LongestHeading = 99;

    private readonly HashSet<string> _mappedKeys = KeysOf(mappedColumns);

    /// <summary>With no rows, the answer has no headings and no width.</summary>
    public HeaderCandidate Find(IEnumerable<SheetRow> rows) => rows
        .Take(RowsSearched)
        .Select((row, index) => new HeaderCandidate(index, CountKnownHeadings(row), row.FilledCells))
        .DefaultIfEmpty()
        .MaxBy(candidate => (candidate.KnownHeadings, candidate.Width > 1));

    /// <summary>A+B may be one heading, or two that are joined.</summary>
    private static HashSet<string> KeysOf(IEnumerable<string> mappedColumns) => mappedColumns
        .SelectMany(text => text.Split('+').Append(text))
        .Select(Headings.KeyOf)
        .Where(key => key.Length > 0)
        .ToHashSet();

    private int CountKnownHeadings(SheetRow row) => row.Cells
        .Where(cell => cell.Length is > 0 and <= LongestHeading)
        .Distinct()
        .Count(cell => Headings.IsKnown(cell) || _mappedKeys.Contains(Headings.KeyOf(cell)));
}

/// <summary>A row that may be the header. Its width is the number of its filled cells.</summary>
internal readonly record struct HeaderCandidate(int Index, int KnownHeadings, int Width);
