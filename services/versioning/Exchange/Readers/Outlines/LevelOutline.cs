using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Rows;

namespace Plm.Versioning.Exchange.Readers.Outlines;

/// <summary>Puts each row under the nearest row above it that is one level further out.</summary>
internal sealed class LevelOutline(PartCollector parts, ColumnMap map, RootChoice root, Findings findings)
{
    private const int MostLevelsBridged = 1000;

    public void Arrange(List<PartRow> rows, int[] levels)
    {
        var topLevel = levels.Min();
        var outermostAreTops = OutermostAreTops(rows, levels, topLevel);
        var checkedParents = ParentKeysToCheck(rows);
        var listings = new List<Listing>();

        // The listings that the next row can belong to, outermost first.
        var path = new List<Listing>();
        foreach (var (row, level) in rows.Zip(levels))
        {
            var depth = level - topLevel;
            if (depth > path.Count)
            {
                BridgeSkippedLevels(path, row, level, depth);
            }
            else if (depth > 0)
            {
                CheckNamedParent(row, path[depth - 1].Head, checkedParents);
            }

            if (depth > 0)
            {
                parts.AddLine(path[depth - 1].Children, row);
            }
            else if (!outermostAreTops)
            {
                parts.AddLineToRoot(row);
            }

            parts.AddPartsOf(row);
            var listing = new Listing(row, []);
            listings.Add(listing);
            path.RemoveRange(depth, path.Count - depth);
            path.Add(listing);
        }

        foreach (var listing in listings.Where(listing => listing.Children.Count > 0))
        {
            AdoptOrCompare(listing);
        }
    }

    /// <summary>Otherwise they are the children of a root that has no row.</summary>
    private bool OutermostAreTops(List<PartRow> rows, int[] levels, int topLevel)
    {
        var outermost = rows.Where((_, index) => levels[index] == topLevel).ToList();
        var isFlat = outermost.Count == rows.Count;
        if (isFlat)
        {
            return map.IsOwnExport && topLevel == 0;
        }

        if (outermost is not [var only])
        {
            return topLevel == 0 && !root.IsGiven;
        }

        if (root.IsGivenAs(only))
        {
            return true;
        }

        if (topLevel != 0)
        {
            return !root.IsGiven && only.Line.Quantity == Quantity.One;
        }

        if (root.IsGiven)
        {
            findings.Warn($"The root {root.Given} was not used: line {only.Source.Line} names the top, {only.Number}.");
        }

        return true;
    }

    /// <summary>
    /// The parents that must agree with the levels. A parent cell that is no number of the file's, but a name or an
    /// item, says nothing. Nor does a column that names the top on every row, as some systems' does.
    /// </summary>
    private HashSet<string> ParentKeysToCheck(List<PartRow> rows)
    {
        var parents = rows.Select(row => map.Read(row.Source, Field.Parent)).Where(parent => parent.Length > 0);
        var namesSeveral = parents.Distinct().Skip(1).Any();
        return namesSeveral ? [.. rows.Select(row => row.Key)] : [];
    }

    private void CheckNamedParent(PartRow row, PartRow above, HashSet<string> checkedParents)
    {
        if (checkedParents.Count == 0)
        {
            return;
        }

        var parent = map.Read(row.Source, Field.Parent);
        var key = IncomingPart.KeyOf(parent);
        if (key != above.Key && checkedParents.Contains(key))
        {
            findings.Fault(
                map.OriginOf(row.Source, Field.Parent),
                $"the row names the parent {parent}, but its level puts it under {above.Number}. "
                + "Map no column to the level to go by the parents, or none to the parent to go by the levels.",
                FieldNames.Suggest(Field.Level, ""),
                FieldNames.Suggest(Field.Parent, ""));
        }
    }

    /// <summary>Reports the gap once, and fills it so that the rows that follow are not faulted for it too.</summary>
    private void BridgeSkippedLevels(List<Listing> path, PartRow row, int level, int depth)
    {
        var origin = map.OriginOf(row.Source, map.Has(Field.Level) ? Field.Level : Field.FindNumber);
        findings.Fault(origin, $"level {level} has no row of level {level - 1} above it.");
        var skipped = Math.Min(depth - path.Count, MostLevelsBridged);
        path.AddRange(Enumerable.Range(0, skipped).Select(_ => new Listing(row, [])));
    }

    /// <summary>A sub-assembly that is listed twice is one part, so its listings must agree.</summary>
    private void AdoptOrCompare(Listing listing)
    {
        var part = parts[listing.Head.Key];
        if (part.Children.Count == 0)
        {
            part.Children = listing.Children;
            return;
        }

        if (Listings.FindUnmatched(listing.Children, part.Children) is not { } unmatched)
        {
            return;
        }

        var difference = $"only line {unmatched.Source.Line} has {unmatched.Amount} of {unmatched.Number}";
        if (listing.Children.Concat(part.Children).Any(row => row.Key == unmatched.Key && row.Line.NotFitted))
        {
            difference += unmatched.Line.NotFitted ? ", not fitted" : ", fitted";
        }

        findings.Fault(
            listing.Head.Line.Origin,
            $"{part.Number} has other children here than from line {part.Children[0].Source.Line} on: {difference}.");
    }

    /// <summary>A row with the rows directly under it.</summary>
    private readonly record struct Listing(PartRow Head, List<PartRow> Children);
}
