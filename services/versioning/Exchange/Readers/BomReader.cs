using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Outlines;
using Plm.Versioning.Exchange.Readers.Rows;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers;

/// <summary>
/// Reads a BOM that is a table: the bytes give a sheet, its header the columns, its rows the lines, and their outline
/// the assemblies. It does no I/O.
/// </summary>
/// <param name="limits">The limits.</param>
/// <param name="decodeJsonExport">Reads our own JSON.</param>
/// <param name="takeMemory">Is told the bytes that each step is about to hold, and may refuse them.</param>
internal sealed class BomReader(Limits limits, JsonExportDecoder decodeJsonExport, Action<long> takeMemory)
{
    // Text has two bytes to a character, and is copied once to make its line ends alike.
    private const long BytesPerByteOfText = 4;

    // A row of JSON may be two braces, and becomes a message and a row of cells.
    private const long BytesPerJsonObject = 700;

    // A row as it is understood, its line and its part.
    private const long BytesPerLine = 800;

    public IncomingStructure Read(ReadOnlyMemory<byte> content, ReadOptions options)
    {
        var findings = new Findings(options.FileName);
        var headers = new HeaderFinder(options.Mapping.Values);
        var sheet = ReadSheet(content, options, headers, findings);
        var (header, body) = SplitAtHeader(sheet, headers, findings);

        takeMemory(BytesPerLine * body.Count(row => !row.IsEmpty));
        var map = ColumnDetector.Detect(header, body, options.Mapping, findings);
        if (map.IsOwnExport && !options.HasView)
        {
            CheckNotOfDownstreamView(header, body, findings);
        }

        foreach (var column in map.ColumnsOf(Field.Parent))
        {
            sheet.FillMerged(column.Index);
        }

        var amounts = new AmountReader(map, body, ParseDecimalMark(options.DecimalMark), sheet.DecimalMark, findings);
        var kept = new RowFilter(header, map, amounts, findings).Keep(body);
        var rows = RowReader.ReadAll(kept, map, amounts, findings);
        var root = new RootChoice(options.Root.Trim(), Path.GetFileNameWithoutExtension(options.FileName));
        var outline = Outline.Of(rows, map, root, findings);
        findings.ThrowIfFaulty();

        return new IncomingStructure
        {
            FileName = options.FileName,
            Parts = outline.Parts,
            Hierarchy = Hierarchy.Of(outline.Parts, findings, limits),
            LinesRead = outline.LinesRead,
            AttributeNames = map.Attributes.Keys,
            FieldSources = map.Describe(outline.LevelField),
            Warnings = [.. findings.Warnings],
        };
    }

    /// <summary>The header and the rows below it, with no column understood yet.</summary>
    public (SheetRow Header, List<SheetRow> Body) ReadTable(ReadOnlyMemory<byte> content, ReadOptions options)
    {
        var findings = new Findings(options.FileName);
        var headers = new HeaderFinder(options.Mapping.Values);
        return SplitAtHeader(ReadSheet(content, options, headers, findings), headers, findings);
    }

    private Sheet ReadSheet(ReadOnlyMemory<byte> content, ReadOptions options, HeaderFinder headers, Findings findings)
    {
        var bounds = new SheetBounds(limits, takeMemory);
        if (Workbook.Recognizes(content.Span))
        {
            return new Workbook(headers, findings, limits, bounds, takeMemory).Read(content.ToArray(), options.Sheet);
        }

        if (options.Sheet.Length > 0)
        {
            throw Refuse.Invalid($"{options.FileName} is not a workbook, so it has no sheets.");
        }

        takeMemory(BytesPerByteOfText * content.Length);
        var text = CodePage.Decode(content.Span, options.FileName, options.Encoding, findings);
        if (!ExportedJson.Recognizes(text))
        {
            return DelimitedText.Read(text, headers, findings, limits, bounds);
        }

        takeMemory(BytesPerJsonObject * text.Count('{'));
        return ExportedJson.Read(text, decodeJsonExport, findings, bounds);
    }

    private (SheetRow Header, List<SheetRow> Body) SplitAtHeader(Sheet sheet, HeaderFinder headers, Findings findings)
    {
        var headerIndex = headers.Find(sheet.Rows).Index;
        var body = sheet.Rows.Skip(headerIndex + 1).ToList();
        if (body.Count > limits.ImportLines)
        {
            throw Refuse.Limit(nameof(limits.ImportLines), limits.ImportLines);
        }

        if (body.TrueForAll(row => row.IsEmpty))
        {
            throw findings.Fatal("the file has no rows below a header.");
        }

        var header = sheet.Rows[headerIndex];
        if (sheet.Rows.Take(headerIndex).Any(row => !row.IsEmpty))
        {
            findings.Warn($"The header is on line {header.Line}. The lines above it were left out.");
        }

        return (header, body);
    }

    /// <summary>The revisions of a downstream view have a point in their labels, as in B.2.</summary>
    private static void CheckNotOfDownstreamView(SheetRow header, List<SheetRow> body, Findings findings)
    {
        var revisions = Math.Max(0, Array.IndexOf(header.Cells, "revision"));
        if (body.Find(row => row[revisions].Contains('.')) is { } downstream)
        {
            findings.Fault(
                downstream.Origin,
                "this revision is of a downstream view. Name the view that was exported.",
                new SuggestedValue("view"));
        }
    }

    private static char? ParseDecimalMark(string text) => text switch
    {
        "" => null,
        "." or "," => text[0],
        _ => throw Refuse.Field("the decimal mark", ". or ,", text),
    };
}
