using System.Text.RegularExpressions;

namespace Plm.Versioning.Types;

/// <summary>
/// A pattern such as <c>GEAR-{0000}</c>, whose zeros stand for a counter of at least that many digits.
/// </summary>
internal static partial class NumberPattern
{
    public static string Validate(string pattern) => Form().IsMatch(pattern)
        ? pattern
        : throw Refuse.Field("the numbering", "text with one counter, such as GEAR-{0000}", pattern);

    /// <summary>Draws the next numbers, passing over any that were given by hand or are about to be.</summary>
    public static async Task<Queue<string>> DrawAsync(
        Session session, string pattern, int count, IReadOnlySet<string> givenKeys)
    {
        var parts = Form().Match(pattern).Groups;
        var free = new List<string>();
        while (count - free.Count is > 0 and var wanted)
        {
            var last = await session.ScalarAsync<long>($"""
                INSERT INTO counters VALUES ({pattern}, {wanted})
                ON CONFLICT (pattern) DO UPDATE SET value = counters.value + excluded.value RETURNING value
                """);
            var drawn = Enumerable.Range(1, wanted)
                .Column(
                    step => parts[1].Value + $"{last - wanted + step}".PadLeft(parts[2].Length, '0') + parts[3].Value);
            var taken = await session.QueryAsync(
                $"SELECT number_key FROM masters WHERE number_key = ANY({drawn.Column(VersionIndex.KeyOf)})",
                row => row.Text("number_key"));
            free.AddRange(drawn.ExceptBy(taken.Concat(givenKeys), VersionIndex.KeyOf));
        }

        return new(free);
    }

    [GeneratedRegex(@"^([^{}\p{C}]{0,80})\{(0{1,18})\}([^{}\p{C}]{0,80})\z")]
    private static partial Regex Form();
}
