using System.Globalization;

namespace Plm.Versioning.Resolving;

/// <summary>Enough values to try every way in which some ranges can be met or missed.</summary>
internal static class SampleKeys
{
    /// <summary>Sorts before every key.</summary>
    private const string Lowest = "";

    /// <summary>
    /// Each range's start, the value after its end, and something before them all. Units count from 1, so "1-"
    /// leaves none before it.
    /// </summary>
    public static HashSet<string> Of(IEnumerable<RangeStamp> stamps)
    {
        var keys = new HashSet<string>();
        var hasFirstUnit = false;
        foreach (var range in stamps.SelectMany(stamp => stamp.Keys))
        {
            keys.Add(range.Start);
            hasFirstUnit |= range.Start.TrimStart('0') is "" or "1";
            if (range.End is not null)
            {
                keys.Add(After(range.End));
            }
        }

        if (!hasFirstUnit)
        {
            keys.Add(Lowest);
        }

        return keys;
    }

    /// <summary>In every format, a key is a value's place, padded with zeros.</summary>
    private static string After(string key) => long.TryParse(key, CultureInfo.InvariantCulture, out var place)
        ? $"{place + 1}".PadLeft(key.Length, '0')
        : key;
}
