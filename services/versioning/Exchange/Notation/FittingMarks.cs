using System.Text.RegularExpressions;

namespace Plm.Versioning.Exchange.Notation;

/// <summary>The ways in which a file says "do not populate".</summary>
internal static partial class FittingMarks
{
    private const string Words = "dn[pfi]|no-?pop|do[ -]not[ -](populate|fit|place|install|mount|stuff)"
        + "|not[ -](fitted|populated|placed|mounted)|excluded? from bom";

    /// <summary>Whether a cell is such a mark, alone or as in "10k DNP".</summary>
    public static bool IsMark(string cell) => cell.Length is > 2 and < 100 && Mark().IsMatch(cell);

    /// <summary>Whether a remark mentions one, as in "R3 is DNP on the small model".</summary>
    public static bool Mentions(string cell) => Mention().IsMatch(cell);

    public static string Without(string cell) => IsMark(cell) ? Mention().Replace(cell, "").Trim(' ', '(', ')') : cell;

    [GeneratedRegex($@"^(\S+[ /_(,]+)?\(?({Words})\)?\.?$|^({Words})[ /_(,]+\S+$", RegexOptions.IgnoreCase)]
    private static partial Regex Mark();

    [GeneratedRegex($@"\b({Words})\b", RegexOptions.IgnoreCase)]
    private static partial Regex Mention();
}
