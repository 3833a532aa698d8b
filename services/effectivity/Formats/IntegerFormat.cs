using System.Globalization;

namespace Plm.Effectivity.Formats;

internal sealed class IntegerFormat : RangeFormat
{
    private const long Largest = 999_999_999_999_999_999;

    public override string Description => "a whole number of up to 18 digits";

    public override string Through => "-";

    public override string? KeyOf(string value) =>
        long.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? KeyOf(number) : null;

    public override string ValueOf(string key) => $"{NumberOf(key)}";

    public override string? Add(string key, long steps) => KeyOf((Int128)NumberOf(key) + steps);

    private static long NumberOf(string key) => long.Parse(key, CultureInfo.InvariantCulture);

    private static string? KeyOf(Int128 number) => number >= 0 && number <= Largest ? $"{number:D18}" : null;
}
