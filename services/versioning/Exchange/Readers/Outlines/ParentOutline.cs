using Plm.Platform.Text;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Rows;

namespace Plm.Versioning.Exchange.Readers.Outlines;

/// <summary>Puts each row under the parent that it names.</summary>
internal sealed class ParentOutline(PartCollector parts, ColumnMap map, RootChoice root, Findings findings)
{
    // By key, how many rows have used the part so far.
    private readonly Dictionary<string, int> _uses = [];

    // By a row's line, how many rows had used its parent by then. Rows with the same count are one listing.
    private readonly Dictionary<int, int> _usesOfParent = [];

    public void Arrange(List<PartRow> rows)
    {
        var parentKeys = rows.Select(row => IncomingPart.KeyOf(ParentOf(row))).ToHashSet();
        foreach (var row in rows)
        {
            parts.AddPartsOf(row);
            _uses[row.Key] = _uses.GetValueOrDefault(row.Key) + 1;
            if (ParentOf(row) is { Length: > 0 } parent)
            {
                PlaceUnder(parent, row);
            }
            else
            {
                PlaceWithoutParent(row, isParent: parentKeys.Contains(row.Key));
            }
        }

        foreach (var (key, _) in _uses.Where(uses => uses.Value > 1))
        {
            DropRepeatedListings(parts[key]);
        }
    }

    private string ParentOf(PartRow row) => map.Read(row.Source, Field.Parent);

    private void PlaceUnder(string parent, PartRow row)
    {
        if (parent.Length > Names.LabelLength || parent.Any(char.IsControl))
        {
            findings.Fault(map.OriginOf(row.Source, Field.Parent), "this cannot be a part number.");
            return;
        }

        parts.AddLine(parts.GetOrAdd(parent, row).Children, row);
        _usesOfParent[row.Source.Line] = _uses.GetValueOrDefault(IncomingPart.KeyOf(parent));
    }

    private void PlaceWithoutParent(PartRow row, bool isParent)
    {
        if (root.IsGiven && !root.IsGivenAs(row))
        {
            parts.AddLineToRoot(row);
        }
        else if (!root.IsGiven && !isParent)
        {
            // It may as well belong to the parent of the row above.
            findings.Fault(
                map.OriginOf(row.Source, Field.Parent),
                "the row has no parent. Fill it in, or name the top part, as the parent of all such rows.",
                new SuggestedValue("root"));
        }
    }

    /// <summary>
    /// An exploded list gives a sub-assembly's rows again after each use of it. Rows that differ from one use to the
    /// next, if only in their places, may be one list in another order, so all of those stay.
    /// </summary>
    private void DropRepeatedListings(CollectedPart part)
    {
        var byUse = part.Children.ToLookup(row => _usesOfParent.GetValueOrDefault(row.Source.Line));
        var isListedBeforeUse = byUse.Contains(0);
        if (isListedBeforeUse || byUse.Count < 2)
        {
            return;
        }

        var listings = byUse.Select(listing => listing.ToList()).ToList();
        var first = listings[0];
        if (listings.Exists(listing => Listings.FindUnmatched(first, listing) is not null))
        {
            return;
        }

        var repeat = $"line {listings[1][0].Source.Line} starts to repeat the parts of {part.Number}";
        if (listings.TrueForAll(listing => Listings.HaveSamePlaces(first, listing)))
        {
            part.Children = first;
            findings.Warn($"{repeat}. They count once.");
        }
        else
        {
            findings.Warn($"{repeat}, with other find numbers or designators. They count again.");
        }
    }
}
