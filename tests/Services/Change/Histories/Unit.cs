namespace Plm.Tests.Change.Histories;

/// <summary>One serial of an end item, built in the middle of some year, as some view has it.</summary>
public sealed record Unit(string EndItem, int Serial, int Year, string View)
{
    public const string Design = "Design";
    public const string Shop = "Manufacturing";

    /// <summary>No range starts or ends past the last of these, so it stands for all later ones.</summary>
    public static readonly int[] Serials = [1, 2, 3, 4, 5];

    public static readonly int[] Years = [2097, 2098, 2099];

    public static IEnumerable<Unit> All =>
        from endItem in (string[])["T", "U"]
        from serial in Serials
        from year in Years
        from view in (string[])[Design, Shop]
        select new Unit(endItem, serial, year, view);

    public string Day => $"{Year}-06-01";

    /// <summary>Reads the ranges as a reviewer would, from their text.</summary>
    public bool IsAmong(EffectivityStamp units)
    {
        if (units is null)
        {
            return true;
        }

        var isDate = units.Kind == EffectivityKind.Date;
        int Against(string end) => isDate ? string.CompareOrdinal(Day, end) : Serial - int.Parse(end);
        return units.Ranges.Split(", ")
            .Select(range => range.Split(isDate ? ".." : "-"))
            .Any(ends => Against(ends[0]) >= 0 && (ends[^1] == "" || Against(ends[^1]) <= 0));
    }
}
