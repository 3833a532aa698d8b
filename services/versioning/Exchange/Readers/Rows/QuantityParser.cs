using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Versioning.Exchange.Readers.Rows;

/// <summary>A quantity and any unit written after it, or else zero and what is wrong with the cell.</summary>
internal readonly record struct ParsedQuantity(Quantity Quantity, string Unit, string? Fault = null)
{
    public IReadOnlyList<SuggestedValue>? Suggestions { get; init; }

    public static ParsedQuantity Faulty(string fault) => new(default, "", fault);
}

/// <summary>Reads a column of quantities. The whole column says which mark is the decimal one.</summary>
/// <param name="column">The cells that are text.</param>
/// <param name="givenMark">The mark that the user gave.</param>
/// <param name="impliedMark">The mark that the file's form implies.</param>
internal sealed partial class QuantityParser(IEnumerable<string> column, char? givenMark, char? impliedMark)
{
    private readonly char? _columnMark = givenMark ?? MarkProvedBy(column);

    public ParsedQuantity Parse(string cell, bool isNumeric)
    {
        var match = NumberAndUnit().Match(cell);
        var digits = match.Groups["digits"].Value;
        var unit = match.Groups["unit"].Value;
        var byPoint = ParseWith('.', digits);
        var byComma = ParseWith(',', digits);
        var mark = isNumeric ? '.' : MarkFor(digits);
        var quantity = mark switch
        {
            '.' => byPoint,
            ',' => byComma,
            _ => byPoint ?? byComma,
        };
        if (quantity is null || (unit.Length > 0 && !Units.IsKnown(unit)))
        {
            return ParsedQuantity.Faulty($"expected a quantity of 0 or more, but found {Refuse.Quote(cell)}.");
        }

        if (mark is null && byPoint is not null && byComma is not null && byPoint != byComma)
        {
            var doubt = ParsedQuantity.Faulty($"'{cell}' could be {byPoint} or {byComma}. Name the decimal mark.");
            return doubt with { Suggestions = [new("decimal_mark", "."), new("decimal_mark", ",")] };
        }

        var exponent = match.Groups["exponent"];
        var power = exponent.Success ? int.Parse(exponent.Value, CultureInfo.InvariantCulture) : 0;
        return new ParsedQuantity(quantity.Value.TimesTenTo(power), unit);
    }

    /// <summary>The mark that some cells can only be read with, unless other cells prove the other mark.</summary>
    private static char? MarkProvedBy(IEnumerable<string> cells)
    {
        var marks = cells
            .Where(cell => cell.AsSpan().ContainsAny('.', ','))
            .Select(cell => OnlyMarkOf(NumberAndUnit().Match(cell).Groups["digits"].Value))
            .OfType<char>()
            .Distinct()
            .ToList();
        return marks is [var only] ? only : null;
    }

    private static char? OnlyMarkOf(string digits) => (ParseWith('.', digits), ParseWith(',', digits)) switch
    {
        (not null, null) => '.',
        (null, not null) => ',',
        _ => null,
    };

    private static Quantity? ParseWith(char decimalMark, string digits)
    {
        var halves = digits.Split(decimalMark);
        if (halves.Length > 2)
        {
            return null;
        }

        var whole = halves[0];
        if (GroupedInThousands().IsMatch(whole))
        {
            whole = string.Concat(whole.Where(char.IsAsciiDigit));
        }

        if (whole.Contains('.'))
        {
            return null;
        }

        return Quantity.TryParse(halves is [_, var fraction] ? $"{whole}.{fraction}" : whole);
    }

    /// <summary>The file's form never settles a comma: in quotes, 1,000 may be either even between commas.</summary>
    private char? MarkFor(string digits) => _columnMark ?? (digits.Contains(',') ? null : impliedMark);

    [GeneratedRegex(
        @"^\+?(?<digits>[0-9.,]([0-9.,'’\s]*[0-9.,])?)([eE](?<exponent>[-+]?[01]?[0-9]))?\s*(?<unit>[^0-9\s].*)?$")]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}(?<gap>[.,'’\s])[0-9]{3}(\k<gap>[0-9]{3})*$")]
    private static partial Regex GroupedInThousands();
}
