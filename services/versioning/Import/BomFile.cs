using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Import;

/// <summary>A part that a file names, with the rows of its children if it lists any.</summary>
internal sealed class FilePart(string number, int line)
{
    public string Number { get; } = number;

    /// <summary>Where the file first names it.</summary>
    public int Line { get; } = line;

    public string Name { get; set; } = "";

    public List<FileRow> Children { get; set; } = [];
}

/// <summary>A file that has been read without fault. Its parts are keyed by their numbers' keys.</summary>
internal sealed record BomFile(
    Dictionary<string, FilePart> Parts,
    List<FilePart> Tops,
    int Depth,
    int Lines,
    ColumnMap Map,
    IReadOnlyCollection<string> AttributeNames)
{
    public static BomFile Read(ImportBomRequest request, Findings findings, Limits limits)
    {
        var headers = new HeaderFinder(request.Mapping.Values);
        var sheet = SheetOf(request, headers, findings, limits);
        var headerIndex = headers.Best(sheet.Rows).Index;
        var body = sheet.Rows.Skip(headerIndex + 1).ToList();
        if (body.Count > limits.ImportLines)
        {
            throw Refuse.Limit(nameof(limits.ImportLines), limits.ImportLines);
        }

        if (body.TrueForAll(row => row.FilledCells == 0))
        {
            throw findings.Fatal(1, "the file has no rows below a header.");
        }

        var header = sheet.Rows[headerIndex];
        if (sheet.Rows.Take(headerIndex).Any(row => row.FilledCells > 0))
        {
            findings.Warn($"The header is on line {header.Line}. The lines above it were left out.");
        }

        var map = new ColumnMap(header, body, request.Mapping, findings);
        if (map.IsOwnExport && request.View.Length == 0
            && body.Find(
                row => row[Math.Max(0, Array.IndexOf(header.Cells, "revision"))].Contains('.')) is { } branched)
        {
            findings.Fault(
                branched.Line, "this revision is of a downstream view. Add --view with the view that was exported.");
        }

        Array.ForEach(map.ColumnsOf(Headings.Parent), column => sheet.FillMerged(column.Index));
        var quantities = new QuantityReader(
            body.Where(row => !map.IsNumeric(row, Headings.Quantity)).Select(row => map.Read(row, Headings.Quantity)),
            MarkOf(request.DecimalMark),
            sheet.DecimalMark);
        var reader = new RowReader(header, map, quantities, findings);
        var outline = new Outline(
            map, findings, request.Root.Trim(), Path.GetFileNameWithoutExtension(request.FileName));
        outline.Arrange(reader.Read(body));
        findings.ThrowIfFaulty();
        return Of(outline, map, reader.Attributes.Keys, findings, limits);
    }

    private static Sheet SheetOf(ImportBomRequest request, HeaderFinder headers, Findings findings, Limits limits)
    {
        if (Workbook.IsOne(request.Content.Span))
        {
            return new Workbook(headers, findings, limits).Read(request.Content.ToByteArray(), request.Sheet);
        }

        var text = request.Sheet.Length == 0
            ? CodePage.Decode(request, findings)
            : throw Refuse.Invalid($"{request.FileName} is not a workbook, so it has no sheets.");
        return ExportedJson.IsOne(text)
            ? ExportedJson.Read(text, findings)
            : DelimitedText.Read(text, headers, findings, limits);
    }

    private static BomFile Of(
        Outline outline, ColumnMap map, IReadOnlyCollection<string> attributes, Findings findings, Limits limits)
    {
        var parts = outline.Parts;
        var topology = new Topology<FilePart>(
            parts.Values, part => part.Children.SelectMany(row => row.Keys).Select(key => parts[key]));
        if (topology.Cycle is [.., var parent, var child] cycle)
        {
            var line = parent.Children.Find(row => row.Keys.Any(key => parts[key] == child))!.Source.Line;
            var path = string.Join(" > ", cycle.Select(part => part.Number));
            findings.Fault(line, map.ColumnOf(Headings.Number), $"{child.Number} would contain itself: {path}.");
            findings.ThrowIfFaulty();
        }

        var used = parts.Values.SelectMany(part => part.Children).SelectMany(row => row.Keys, (_, key) => parts[key]);
        return topology.Depth <= limits.Levels
            ? new BomFile(parts, [.. parts.Values.Except(used)], topology.Depth, outline.Lines, map, attributes)
            : throw Refuse.Limit(nameof(limits.Levels), limits.Levels);
    }

    private static char? MarkOf(string text) => text switch
    {
        "" => null,
        "." or "," => text[0],
        _ => throw Refuse.Field("the decimal mark", ". or ,", text),
    };
}
