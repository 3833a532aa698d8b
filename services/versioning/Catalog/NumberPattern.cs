using System.Text.RegularExpressions;

namespace Plm.Versioning.Catalog;

/// <summary>
/// A pattern such as <c>GEAR-{0000}</c>, whose zeros stand for a counter of at least that many digits.
/// </summary>
internal sealed partial record NumberPattern(string Text)
{
    private GroupCollection Parts => field ??= Form().Match(Text).Groups;

    public static NumberPattern Parse(string text) => Form().IsMatch(text)
        ? new(text)
        : throw Refuse.Field("the numbering", "text with one counter, such as GEAR-{0000}", text);

    public PartNumber NumberAt(long counter) =>
        new(Parts["prefix"].Value + $"{counter}".PadLeft(Parts["zeros"].Length, '0') + Parts["suffix"].Value);

    [GeneratedRegex(@"^(?<prefix>[^{}\p{C}]{0,80})\{(?<zeros>0{1,18})\}(?<suffix>[^{}\p{C}]{0,80})\z")]
    private static partial Regex Form();
}
