using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Exporting;

/// <summary>Our JSON export of an indented BOM is the API's own message, so only protobuf can take it apart.</summary>
internal static class JsonExport
{
    private static readonly JsonParser Parser = new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));

    /// <summary>The cells that the same export has as CSV, with the headings first.</summary>
    /// <exception cref="IOException">The text is not such an export.</exception>
    public static IEnumerable<string[]> ToCells(string json)
    {
        var rows = Parser.Parse<ExpandResponse>(json).Rows;
        var table = BomTable.Indented(rows, rows.SelectMany(row => row.Attributes.Keys));
        return table.Rows.Select(row => row.Cells).Prepend(table.Headings);
    }
}
