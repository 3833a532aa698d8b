using Plm.Platform.Text;

namespace Plm.Versioning.Model;

/// <summary>Units of measure. One that is not known here is kept as typed, and converts to nothing.</summary>
internal static class Units
{
    public const string Each = "ea";

    // A metric unit is a power of ten of its dimension's first, so converting to one is always exact.
    private static readonly Unit[] Known =
    [
        new(Each, "count", "1", "each pc pcs piece pieces unit units x st stk stück stck pce nos"),
        new("mm", "length", "1", "millimeter millimeters millimetre millimetres"),
        new("cm", "length", "10", "centimeter centimeters centimetre centimetres"),
        new("m", "length", "1000", "meter meters metre metres mtr"),
        new("km", "length", "1000000", "kilometer kilometre"),
        new("in", "length", "25.4", "inch inches \""),
        new("ft", "length", "304.8", "foot feet"),
        new("yd", "length", "914.4", "yard yards"),
        new("mg", "mass", "1", "milligram milligrams"),
        new("g", "mass", "1000", "gram grams"),
        new("kg", "mass", "1000000", "kilogram kilograms kgs"),
        new("t", "mass", "1000000000", "tonne tonnes"),
        new("oz", "mass", "28349.523125", "ounce ounces"),
        new("lb", "mass", "453592.37", "lbs pound pounds"),
        new("mm2", "area", "1", "mm² mm^2"),
        new("cm2", "area", "100", "cm² cm^2"),
        new("m2", "area", "1000000", "m² m^2 sqm"),
        new("in2", "area", "645.16", "in² in^2 sqin"),
        new("ft2", "area", "92903.04", "ft² ft^2 sqft"),
        new("ml", "volume", "1", "milliliter millilitre cc cm3 cm³"),
        new("l", "volume", "1000", "liter liters litre litres ltr"),
        new("m3", "volume", "1000000", "m³ m^3"),
        new("in3", "volume", "16.387064", "in³ in^3"),
        new("ft3", "volume", "28316.846592", "ft³ ft^3"),
    ];

    private static readonly Dictionary<string, Unit> ByName = Known
        .SelectMany(unit => unit.Aliases.Split(' ').Append(unit.Name), (unit, name) => (name, unit))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    public static bool IsKnown(string text) => ByName.ContainsKey(KeyOf(text));

    public static string Parse(string text) => text.Trim().Length == 0
        ? Each
        : ByName.GetValueOrDefault(KeyOf(text))?.Name ?? Names.Label("the unit", text);

    /// <summary>An amount in another unit where that is exact, or else as it is. Null across dimensions.</summary>
    public static (Quantity Quantity, string Unit)? Convert(Quantity quantity, string unit, string target)
    {
        var name = Parse(unit);
        if (name.Equals(target, StringComparison.OrdinalIgnoreCase))
        {
            return (quantity, target);
        }

        if (!ByName.TryGetValue(name, out var from)
            || !ByName.TryGetValue(target, out var to)
            || from.Dimension != to.Dimension)
        {
            return null;
        }

        return to.IsMetric ? (to.FromBase(from.ToBase(quantity)), target) : (quantity, from.Name);
    }

    /// <summary>
    /// Adds amounts within each dimension. Mixed units give a metric one, the largest in use if there is one.
    /// </summary>
    public static IEnumerable<(Quantity Quantity, string Unit)> Sum(
        IEnumerable<(Quantity Quantity, string Unit)> amounts)
    {
        var dimensions = amounts.GroupBy(a => ByName.GetValueOrDefault(a.Unit)?.Dimension ?? a.Unit.ToUpperInvariant());
        foreach (var alike in dimensions)
        {
            var names = alike.Select(amount => amount.Unit).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
            if (names.Count == 1)
            {
                yield return (alike.Select(amount => amount.Quantity).Aggregate((sum, one) => sum + one), names[0]);
                continue;
            }

            var target = names.Select(name => ByName[name]).Where(unit => unit.IsMetric).MaxBy(unit => unit.Size.Length)
                ?? Known.First(unit => unit.Dimension == alike.Key);
            var total = alike.Select(one => ByName[one.Unit].ToBase(one.Quantity)).Aggregate((sum, one) => sum + one);
            yield return (target.FromBase(total), target.Name);
        }
    }

    /// <summary>An East Asian keyboard types full-width letters, which lie at a fixed distance from ASCII's.</summary>
    private static string KeyOf(string text) => (text.AsSpan().ContainsAnyInRange('！', '～')
        ? string.Concat(text.Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter))
        : text).Trim().TrimEnd('.');

    private sealed record Unit(string Name, string Dimension, string Size, string Aliases)
    {
        public bool IsMetric => Size.TrimEnd('0') == "1";

        /// <summary>An amount of this unit, in its dimension's first.</summary>
        public Quantity ToBase(Quantity amount) => amount * Quantity.Parse(Size);

        /// <summary>The way back, which only a metric unit can take exactly.</summary>
        public Quantity FromBase(Quantity amount) => amount.TimesTenTo(1 - Size.Length);
    }
}
