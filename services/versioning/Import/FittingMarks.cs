using System.Text.RegularExpressions;

namespace Plm.Versioning.Import;

/// <summary>The ways in which a file says "do not populate".</summary>
internal static partial class FittingMarks
{
    private const string Words = "dn[pfi]|no-?pop|do[ -]not[ -](populate|fit|place|install|mount|stuff)"
        + "|not[ -](fitted|populated|placed|mounted)|excluded? from bom";

    private static readonly string[] Yes = ["yes", "y", "true", "1", "x", "fitted", "ja", "wahr", "✓"];
    private static readonly string[] No = ["no", "n", "false", "0", "-", "~", "nein", "falsch"];

    /// <summary>Whether a cell is such a mark, alone or as in "10k DNP".</summary>
    public static bool IsMark(string cell) => cell.Length is > 2 and < 100 && Mark().IsMatch(cell);

    /// <summary>Whether a remark mentions one, as in "R3 is DNP on the small model".</summary>
    public static bool Mentions(string cell) => Mention().IsMatch(cell);

    public static string Without(string cell) => IsMark(cell) ? Mention().Replace(cell, "").Trim(' ', '(', ')') : cell;

    /// <summary>Reads a column of its own: one that says "fitted", or one that says "not fitted".</summary>
    public static bool SaysNotFitted(string cell, bool yesMeansFitted) => cell.ToLowerInvariant() switch
    {
        "" or "fitted" => false,
        var text when IsMark(text) => true,
        var text when Yes.Contains(text) => !yesMeansFitted,
        var text when No.Contains(text) => yesMeansFitted,
        _ => throw Refuse.Invalid($"expected yes or no, but found {Refuse.Quote(cell)}."),
    };

    [GeneratedRegex($@"^(\S+[ /_(,]+)?\(?({Words})\)?\.?$|^({Words})[ /_(,]+\S+$", RegexOptions.IgnoreCase)]
    private static partial Regex Mark();

    [GeneratedRegex($@"\b({Words})\b", RegexOptions.IgnoreCase)]
    private static partial Regex Mention();
}
