using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Sheets;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>The start of a file, as it stands and as it was understood.</summary>
internal static class ImportPreview
{
    private const int RowsShown = 200;
    private const int CellsShown = 5;
    private const int LongestCell = 200;

    public static IEnumerable<SheetColumn> Columns(SheetRow header, List<SheetRow> body)
    {
        var first = body.Where(row => !row.IsEmpty).Take(CellsShown).ToList();
        var counts = header.Cells.CountBy(heading => heading).ToDictionary();
        return header.Cells.Select((heading, index) => new SheetColumn
        {
            Heading = Cut(heading),
            Name = heading.Length is > 0 and <= LongestCell && counts[heading] == 1 && !heading.Contains('\n')
                ? heading
                : $"{index + 1}",
            Cells = { first.Select(row => Cut(row[index])) },
        });
    }

    public static IEnumerable<BomRow> Rows(IncomingStructure file) => file.Hierarchy.Tops
        .SelectMany(top => Below(file, top, 1).Prepend(new() { Number = top.Number, Name = top.Name }))
        .Take(RowsShown);

    private static IEnumerable<BomRow> Below(IncomingStructure file, IncomingPart parent, int level) =>
        parent.Lines.SelectMany(line =>
        {
            var child = file.Parts[line.ChildKey];
            return Below(file, child, level + 1).Prepend(new()
            {
                Level = level,
                Number = child.Number,
                Name = child.Name,
                Quantity = $"{line.Quantity}",
                Unit = line.Unit,
                FindNumber = line.FindNumber,
                Designators = line.Designators,
                NotFitted = line.NotFitted,
                Substitutes = { line.Substitutes },
            });
        });

    private static string Cut(string cell) => string.Concat(cell.EnumerateRunes().Take(LongestCell));
}
