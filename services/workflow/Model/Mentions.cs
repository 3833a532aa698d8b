using System.Text.RegularExpressions;

namespace Plm.Workflow.Model;

/// <summary>Finds the users whom a comment names, as in @ann.</summary>
internal static partial class Mentions
{
    private const int MostNames = 50;

    /// <summary>In their normal form. The full stop of a sentence is no part of a name.</summary>
    public static List<string> In(string text)
    {
        var names = Mention().Matches(text).Select(match => match.Groups["name"].Value.ToLowerInvariant()).Distinct();
        return names.ToList() is { Count: <= MostNames } few
            ? few
            : throw Refuse.Invalid($"A comment may name at most {MostNames} users.");
    }

    // The @ of a mail address has a letter before it. The start of a longer word is no name.
    [GeneratedRegex(@"(?<![\w.+@-])@(?<name>[A-Za-z0-9]([A-Za-z0-9._@+-]{0,62}[A-Za-z0-9_])?)(?![.+-]*[\w@])")]
    private static partial Regex Mention();
}
