using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Notation;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>What is known of a workbook's sheet before it is read. Positions count from 1.</summary>
internal sealed record SheetSummary(int Position, string Name, bool IsVisible, HeaderCandidate Header);

/// <summary>Picks the sheet that the user names, or else the one visible sheet that looks like a BOM.</summary>
internal static class SheetChoice
{
    private const int FewestHeadingsOfBom = 2;

    public static SheetSummary Choose(List<SheetSummary> sheets, string wanted, Findings findings) =>
        wanted.Length > 0 ? Named(sheets, wanted) : Likeliest(sheets, findings);

    private static SheetSummary Named(List<SheetSummary> sheets, string wanted) =>
        sheets.Find(sheet => sheet.Name.Trim().Equals(wanted, StringComparison.OrdinalIgnoreCase))
        ?? sheets.Find(sheet => $"{sheet.Position}" == wanted)
        ?? throw Refuse.Field("the sheet", $"one of {string.Join(", ", sheets.Select(sheet => sheet.Name))}", wanted);

    private static SheetSummary Likeliest(List<SheetSummary> sheets, Findings findings)
    {
        var filled = sheets.FindAll(sheet => sheet.IsVisible && sheet.Header.Width > 0);
        var boms = filled.FindAll(sheet => sheet.Header.KnownHeadings >= FewestHeadingsOfBom);
        var candidates = boms.Count > 0 ? boms : filled;
        if (candidates.Count > 1)
        {
            var names = string.Join(" or ", candidates.Select(sheet => $"'{sheet.Name}'"));
            throw findings.Fatal(
                $"several sheets could be the BOM. Choose {names}.",
                candidates.ConvertAll(sheet => new SuggestedValue("sheet", sheet.Name)));
        }

        var chosen = candidates.FirstOrDefault() ?? sheets[0];
        if (sheets.Count(sheet => sheet.Name != ExportColumns.TitleSheet) > 1)
        {
            findings.Warn($"Only the sheet '{chosen.Name}' was read.");
        }

        return chosen;
    }
}
