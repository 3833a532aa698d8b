using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Versioning.Model;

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

    /// <summary>What looks wrong among those of one assembly's lines whose children the caller may read.</summary>
    public static List<string> Warnings(IEnumerable<Line> lines, ReadableNumbers numbers) =>
        Warnings(lines.Where(line => numbers.Has(line.ChildId)).Select(line => (numbers[line.ChildId], line)));

    /// <summary>What looks wrong among one assembly's lines.</summary>
    public static List<string> Warnings(IEnumerable<(string Child, Line Line)> lines)
    {
        var warnings = new List<string>();
        var all = new List<string>();
        foreach (var (child, line) in lines.Where(one => one.Line.Designators.Length > 0))
        {
            var designators = Parse(line.Designators);
            all.AddRange(designators);
            if (line.Unit == Units.Each && $"{line.Quantity}" != $"{designators.Count}")
            {
                warnings.Add(
                    $"{child} has the quantity {line.Quantity}, but its designators count {designators.Count}.");
            }
        }

        var repeated = all.CountBy(item => item, StringComparer.OrdinalIgnoreCase).Where(count => count.Value > 1);
        return [.. warnings, .. repeated.Select(count => $"the designator {count.Key} is used more than once.")];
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
