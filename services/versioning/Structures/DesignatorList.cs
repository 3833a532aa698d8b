using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Versioning.Structures;

internal static partial class DesignatorList
{
    private const int LongestRange = 10_000;

    /// <summary>Splits a list at commas, semicolons and spaces, and expands ranges such as C1-C12.</summary>
    public static List<string> Parse(string text) =>
        [.. Separator().Split(Dash().Replace(text, "-")).Where(item => item.Length > 0).SelectMany(Expand)];

    private static IEnumerable<string> Expand(string item)
    {
        if (Range().Match(item) is not { Success: true } range)
        {
            return [item];
        }

        var first = int.Parse(range.Groups["first"].Value, CultureInfo.InvariantCulture);
        var last = int.Parse(range.Groups["last"].Value, CultureInfo.InvariantCulture);
        return last > first && last - first < LongestRange
            ? Enumerable.Range(first, last - first + 1)
                .Select(number => range.Groups["prefix"].Value + $"{number}".PadLeft(range.Groups["first"].Length, '0'))
            : [item];
    }

    [GeneratedRegex(@"[,;\s]+")]
    private static partial Regex Separator();

    [GeneratedRegex(@"(?<=[0-9])\s*(-|–|\.\.)\s*")]
    private static partial Regex Dash();

    [GeneratedRegex(@"^(?<prefix>\p{L}+)(?<first>[0-9]{1,6})-\k<prefix>?(?<last>[0-9]{1,6})$")]
    private static partial Regex Range();
}
