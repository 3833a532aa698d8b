using System.Globalization;
using System.Text.RegularExpressions;
using ExcelDataReader;
using ExcelNumberFormat;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>A workbook's cell as text.</summary>
internal static partial class CellText
{
    // From here on a number cell cannot hold every digit that was typed.
    private const double SmallestInexact = 1e15;

    public static string Of(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        string text => text.Replace("\0", "", StringComparison.Ordinal).ReplaceLineEndings("\n"),
        bool flag => flag ? "yes" : "no",
        DateTime time => time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        int number => OfNumber(number, reader.GetNumberFormatString(column)),
        double number => OfNumber(number, reader.GetNumberFormatString(column)),
        var other => $"{other}",
    };

    /// <summary>As the sheet shows it, with its leading zeros or its unit, unless that would round it.</summary>
    private static string OfNumber(double number, string? format)
    {
        if (double.IsNaN(number) || Math.Abs(number) >= SmallestInexact)
        {
            return number.ToString("0.#####E+00", CultureInfo.InvariantCulture);
        }

        var plain = ((decimal)number).ToString(CultureInfo.InvariantCulture);
        if (format is null || number < 0 || DigitsAndUnit().Match(format) is not { Success: true } parts)
        {
            return plain;
        }

        var formatted = new NumberFormat(parts.Groups["digits"].Value).Format(number, CultureInfo.InvariantCulture);
        var digits = ShowsExactly(formatted, (decimal)number) && !formatted.Contains(',') ? formatted : plain;
        var unit = parts.Groups["unit"].Value.Trim();
        return Units.IsKnown(unit) ? $"{digits} {unit}" : digits;
    }

    private static bool ShowsExactly(string formatted, decimal number)
    {
        var digits = string.Concat(formatted.Where(character => char.IsAsciiDigit(character) || character == '.'));
        return decimal.TryParse(digits, CultureInfo.InvariantCulture, out var shown) && shown == number;
    }

    [GeneratedRegex(@"^(?<digits>General|(""[^""]*"")?[0#][-0#.,\\ ]*?)[\\ ]*(""(?<unit>[^""]*)"")?$")]
    private static partial Regex DigitsAndUnit();
}
