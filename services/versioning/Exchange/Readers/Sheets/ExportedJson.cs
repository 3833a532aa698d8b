using Plm.Versioning.Exchange.Incoming;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>
/// Gives the cells of our own JSON export, with the headings first. That format is the API's, of which the readers
/// know nothing.
/// </summary>
/// <exception cref="IOException">The text is not such an export.</exception>
internal delegate IEnumerable<string[]> JsonExportDecoder(string json);

/// <summary>Reads our own JSON export of an indented BOM, which has a row on each line after the first.</summary>
internal static class ExportedJson
{
    public static bool Recognizes(string text) => text.AsSpan().TrimStart() is ['{', .. var rest]
        && rest.TrimStart().StartsWith("\"rows\"", StringComparison.Ordinal);

    public static Sheet Read(string text, JsonExportDecoder decode, Findings findings, SheetBounds bounds)
    {
        try
        {
            var rows = decode(text).Select((cells, index) => new SheetRow(index + 1, cells));
            return new Sheet([.. rows.Select(bounds.Admit)], DecimalMark: '.');
        }
        catch (IOException failure)
        {
            throw findings.Fatal($"this is not a BOM as we export it. {failure.Message}");
        }
    }
}
