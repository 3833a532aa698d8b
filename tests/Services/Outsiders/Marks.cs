using System.Text.RegularExpressions;

namespace Plm.Tests.Outsiders;

/// <summary>The words that mark what one outsider must not learn.</summary>
internal sealed partial class Marks(params string[] words)
{
    public static Marks All { get; } = new("hush", "kith");

    public bool AreIn(string text) => words.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>The marked words of a text, in lower case.</summary>
    public IEnumerable<string> SecretsIn(string text) =>
        Word().Matches(text).Select(word => word.Value.ToLowerInvariant()).Where(AreIn).Distinct();

    /// <summary>Spells each mark backwards, so that the text names only what does not exist.</summary>
    public string Disguise(string text) => Regex.Replace(
        text, string.Join('|', words), mark => string.Concat(mark.Value.Reverse()), RegexOptions.IgnoreCase);

    [GeneratedRegex(@"[\w-]+")]
    private static partial Regex Word();
}
