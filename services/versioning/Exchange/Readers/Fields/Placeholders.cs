using System.Text.RegularExpressions;

namespace Plm.Versioning.Exchange.Readers.Fields;

/// <summary>What people write for "none". Taken as a part number, it would merge parts.</summary>
internal static partial class Placeholders
{
    public static bool Contains(string text) => Placeholder().IsMatch(text);

    [GeneratedRegex(@"^([-~?–—]+|n/?a|n\.a\.|none|null|tbd|tba|unknown|generic|any|dn[pfi])$", RegexOptions.IgnoreCase)]
    private static partial Regex Placeholder();
}
