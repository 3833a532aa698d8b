using System.Globalization;
using System.Text.RegularExpressions;
using Plm.Versioning.Structures;

namespace Plm.Versioning.Import;

/// <summary>Reads a column of quantities. The whole column says which mark is the decimal one.</summary>
internal sealed partial class QuantityReader
{
    private readonly char? _mark;
    private readonly char? _impliedMark;

    /// <param name="cells">The column.</param>
    /// <param name="givenMark">The mark that the user gave.</param>
    /// <param name="impliedMark">The mark that the file's form implies.</param>
    public QuantityReader(IEnumerable<string> cells, char? givenMark, char? impliedMark)
    {
        var marks = cells.Where(cell => cell.AsSpan().ContainsAny('.', ','))
            .Select(cell => Parts().Match(cell).Groups["digits"].Value)
            .Select(digits => (With(digits, '.'), With(digits, ',')) switch
            {
                (not null, null) => '.',
                (null, not null) => ',',
                _ => (char?)null,
            })
            .OfType<char>()
            .Distinct()
            .ToList();
        (_mark, _impliedMark) = (givenMark ?? (marks is [var only] ? only : null), impliedMark);
    }

    /// <summary>The quantity and any unit written after it, or else what is wrong with the cell.</summary>
    public (Quantity Quantity, string Unit, string? Fault) Read(string cell, bool isNumeric)
    {
        var match = Parts().Match(cell);
        var (digits, unit) = (match.Groups["digits"].Value, match.Groups["unit"].Value);
        var (byPoint, byComma) = (With(digits, '.'), With(digits, ','));
        var mark = isNumeric ? '.' : _mark ?? (digits.Contains(',') ? null : _impliedMark);
        var quantity = mark switch
        {
            '.' => byPoint,
            ',' => byComma,
            _ => byPoint ?? byComma,
        };
        if (quantity is null || (unit.Length > 0 && !Units.IsKnown(unit)))
        {
            return (default, "", $"expected a quantity of 0 or more, but found {Refuse.Quote(cell)}.");
        }

        if (mark is null && byPoint is not null && byComma is not null && byPoint != byComma)
        {
            return (default, "", $"'{cell}' could be {byPoint} or {byComma}. Add --decimal-mark . or --decimal-mark ,");
        }

        var exponent = match.Groups["exponent"] is { Success: true } e
            ? int.Parse(e.Value, CultureInfo.InvariantCulture)
            : 0;
        return (quantity.Value.TimesTenTo(exponent), unit, null);
    }

    private static Quantity? With(string digits, char mark)
    {
        if (digits.Split(mark) is not { Length: <= 2 } halves)
        {
            return null;
        }

        var whole = Grouped().IsMatch(halves[0]) ? string.Concat(halves[0].Where(char.IsAsciiDigit)) : halves[0];
        return whole.Contains('.') ? null : Quantity.TryParse(halves.Length == 2 ? $"{whole}.{halves[1]}" : whole);
    }

    [GeneratedRegex(
        @"^\+?(?<digits>[0-9.,]([0-9.,'’\s]*[0-9.,])?)([eE](?<exponent>[-+]?[01]?[0-9]))?\s*(?<unit>[^0-9\s].*)?$")]
    private static partial Regex Parts();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}(?<gap>[.,'’\s])[0-9]{3}(\k<gap>[0-9]{3})*$")]
    private static partial Regex Grouped();
}
