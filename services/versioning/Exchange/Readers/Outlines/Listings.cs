using Plm.Versioning.Exchange.Readers.Rows;

namespace Plm.Versioning.Exchange.Readers.Outlines;

/// <summary>Compares two listings of one sub-assembly's rows, in any order.</summary>
internal static class Listings
{
    /// <summary>A row of either listing that the other has no match for, by part, amount and fitting.</summary>
    public static PartRow? FindUnmatched(List<PartRow> left, List<PartRow> right) =>
        FindSurplus(left, right) ?? FindSurplus(right, left);

    /// <summary>Whether both have their parts at the same find numbers and designators.</summary>
    public static bool HaveSamePlaces(List<PartRow> left, List<PartRow> right) =>
        left.Select(PlaceOf).ToHashSet().SetEquals(right.Select(PlaceOf));

    private static PartRow? FindSurplus(List<PartRow> rows, List<PartRow> others)
    {
        var unused = others.CountBy(UseOf).ToDictionary();
        foreach (var row in rows)
        {
            var use = UseOf(row);
            if (unused.GetValueOrDefault(use) == 0)
            {
                return row;
            }

            unused[use]--;
        }

        return null;
    }

    private static (string Key, string Amount, bool NotFitted) UseOf(PartRow row) =>
        (row.Key, row.Amount, row.Line.NotFitted);

    private static (string Key, string FindNumber, string Designators) PlaceOf(PartRow row) =>
        (row.Key, row.Line.FindNumber, row.Line.Designators);
}
