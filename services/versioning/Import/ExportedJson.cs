using Google.Protobuf;
using Plm.Versioning.Export;
using Plm.Versioning.V1;

namespace Plm.Versioning.Import;

/// <summary>Reads our own JSON export of an indented BOM, which has a row on each line after the first.</summary>
internal static class ExportedJson
{
    public static bool IsOne(string text) => text.AsSpan().TrimStart() is ['{', .. var rest]
        && rest.TrimStart().StartsWith("\"rows\"", StringComparison.Ordinal);

    public static Sheet Read(string text, Findings findings)
    {
        try
        {
            var rows = new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true))
                .Parse<ExpandResponse>(text).Rows;
            var table = BomTable.Indented(rows, rows.SelectMany(row => row.Attributes.Keys));
            var body = table.Rows.Select((row, index) => new SheetRow(index + 2, row.Cells));
            return new Sheet([new SheetRow(1, table.Headings), .. body], '.');
        }
        catch (IOException failure)
        {
            throw findings.Fatal(1, $"this is not a BOM as we export it. {failure.Message}");
        }
    }
}
