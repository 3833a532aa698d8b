using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Versioning.Structures;

internal static partial class DesignatorList
{
    private const int LongestRange = 10_000;

    /// <summary>Splits a list at commas, semicolons and spaces, and expands ranges such as C1-C12.</summary>
    public static List<string> Parse(string text) =>
        [.. Separator().Split(Dash().Replace(text, "-")).Where(item => item.Length > 0).SelectMany(Expand)];

    /// <summary>In natural order: C2 before C10.</summary>
    public static IEnumerable<string> Sorted(string text) => text.Length == 0 ? [] : Parse(text)
        .OrderBy(
            item => Digits().Replace(item, digits => digits.Value.PadLeft(12, '0')), StringComparer.OrdinalIgnoreCase);

    /// <summary>What looks wrong among one assembly's lines.</summary>
    public static List<string> Warnings(IEnumerable<(string Child, BomLine Line)> lines)
    {
        var listed = lines.Where(one => one.Line.Designators.Length > 0)
            .Column(one => (one.Child, one.Line, List: Parse(one.Line.Designators)));
        return
        [
            .. listed.Where(one => one.Line.Unit == Units.Each && $"{one.Line.Quantity}" != $"{one.List.Count}")
                .Select(one =>
                    $"{one.Child} has the quantity {one.Line.Quantity}, but its designators count {one.List.Count}."),
            .. listed.SelectMany(one => one.List).CountBy(item => item, StringComparer.OrdinalIgnoreCase)
                .Where(count => count.Value > 1).Select(count => $"the designator {count.Key} is used more than once."),
        ];
    }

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

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(@"[,;\s]+")]
    private static partial Regex Separator();

    [GeneratedRegex(@"(?<=[0-9])\s*(-|–|\.\.)\s*")]
    private static partial Regex Dash();

    [GeneratedRegex(@"^(?<prefix>\p{L}+)(?<first>[0-9]{1,6})-\k<prefix>?(?<last>[0-9]{1,6})$")]
    private static partial Regex Range();
}
