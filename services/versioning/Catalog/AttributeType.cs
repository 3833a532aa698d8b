using System.Globalization;
using Plm.Platform.Text;

namespace Plm.Versioning.Catalog;

/// <summary>An attribute's definition, which gives each value its one spelling or refuses it.</summary>
internal sealed record AttributeType(string Name, string Kind, string Unit, string[] Choices, bool Required)
{
    public static readonly string[] Kinds = ["text", "number", "boolean", "date", "choice"];

    public string Parse(string text) => TryParse(text) ?? throw Refuse.Field(Name, Read(text).Expected, text);

    public string? TryParse(string text) => Read(text).Parsed;

    private (string? Parsed, string Expected) Read(string text)
    {
        var value = Names.Prose(Name, text);
        return Kind switch
        {
            "number" => (ParseNumber(value), Unit.Length > 0 ? $"a number in {Unit}, such as 2.5" : "a number"),
            "boolean" => (ParseBoolean(value), "true or false"),
            "date" => (IsDay(value) ? value : null, "a day such as 2027-01-31"),
            "choice" => (
                Choices.FirstOrDefault(choice => choice.Equals(value, StringComparison.OrdinalIgnoreCase)),
                $"one of {string.Join(", ", Choices)}"),
            _ => (value, ""),
        };
    }

    public override string ToString() => string.Join(
        ' ',
        new[] { Name, Kind, Unit, string.Join('|', Choices), Required ? "required" : "" }.Where(
            word => word.Length > 0));

    private static bool IsDay(string value) =>
        DateOnly.TryParseExact(value, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out _);

    private static string? ParseBoolean(string value) => value.ToLowerInvariant() switch
    {
        "true" or "yes" => "true",
        "false" or "no" => "false",
        _ => null,
    };

    private string? ParseNumber(string value)
    {
        var sign = value.StartsWith('-') ? "-" : "";
        var digits = string.Concat(value[sign.Length..].TakeWhile(c => char.IsAsciiDigit(c) || c == '.'));
        var given = value[(sign.Length + digits.Length)..].Trim();
        if (Quantity.TryParse(digits) is not { } size)
        {
            return null;
        }

        var amount = given.Length == 0 ? (size, Unit) : Units.Convert(size, given, Unit);
        if (amount is not var (quantity, unit))
        {
            return null;
        }

        var isZero = quantity == default;
        return $"{(isZero ? "" : sign)}{quantity} {unit}".TrimEnd();
    }
}
