namespace Plm.Versioning.Exchange.Notation;

/// <summary>
/// A CSV cell that a spreadsheet would run as a formula is written with one more apostrophe before it, and read with
/// one less.
/// </summary>
internal static class FormulaGuard
{
    public static string Add(string cell) => LooksLikeFormula(cell) ? $"'{cell}" : cell;

    public static string Remove(string cell) => cell.StartsWith('\'') && LooksLikeFormula(cell) ? cell[1..] : cell;

    private static bool LooksLikeFormula(string cell) =>
        cell.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
