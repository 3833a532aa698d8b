using Plm.Platform.Text;

namespace Plm.Versioning.Import;

/// <summary>
/// Works out which row lies under which: by a parent column, a level column, dotted items, or not at all.
/// </summary>
internal sealed class Outline(ColumnMap map, Findings findings, string givenRoot, string fileName)
{
    public Dictionary<string, FilePart> Parts { get; } = [];

    /// <summary>The rows that lie under something.</summary>
    public int Lines { get; private set; }

    public void Arrange(List<FileRow> rows)
    {
        if (rows.Count == 0)
        {
            throw findings.Fatal(1, "the file has no parts below its header.");
        }

        if (map.Has(Headings.Parent) && !map.Has(Headings.Level))
        {
            ByParent(rows);
        }
        else
        {
            ByLevel(rows, new LevelReader(map, findings).LevelsOf(rows));
        }
    }

    private void ByParent(List<FileRow> rows)
    {
        var parents = rows.Select(row => VersionIndex.KeyOf(map.Read(row.Source, Headings.Parent))).ToHashSet();
        var (uses, listingOf) = (new Dictionary<string, int>(), new Dictionary<int, int>());
        foreach (var row in rows)
        {
            Note(row);
            uses[row.Key] = uses.GetValueOrDefault(row.Key) + 1;
            var parent = map.Read(row.Source, Headings.Parent);
            if (parent.Length > Names.LabelLength || parent.Any(char.IsControl))
            {
                findings.Fault(row.Source.Line, map.ColumnOf(Headings.Parent), "this cannot be a part number.");
            }
            else if (parent.Length > 0)
            {
                Attach(PartOf(parent, row.Source.Line).Children, row);
                listingOf[row.Source.Line] = uses.GetValueOrDefault(VersionIndex.KeyOf(parent));
            }
            else if (givenRoot.Length > 0 && VersionIndex.KeyOf(givenRoot) != row.Key)
            {
                Attach(Root(row).Children, row);
            }
            else if (givenRoot.Length == 0 && !parents.Contains(row.Key))
            {
                // It may as well belong to the parent of the row above.
                findings.Fault(
                    row.Source.Line,
                    map.ColumnOf(Headings.Parent),
                    "the row has no parent. Fill it in, or add --root with the parent of all such rows.");
            }
        }

        foreach (var key in uses.Where(use => use.Value > 1).Select(use => use.Key))
        {
            DropRepeats(Parts[key], listingOf);
        }
    }

    /// <summary>
    /// An exploded list gives a sub-assembly's rows again after each use of it. Rows that differ from one use to the
    /// next, if only in their places, may be one list in another order, so all of those stay.
    /// </summary>
    private void DropRepeats(FilePart part, Dictionary<int, int> listingOf)
    {
        var byUse = part.Children.ToLookup(row => listingOf.GetValueOrDefault(row.Source.Line));
        var listings = byUse.Select(listing => listing.ToList()).ToList();
        if (byUse.Contains(0) || listings is not [var first, [var again, ..], ..]
            || listings.Exists(one => OddOne(first, one) is not null))
        {
            return;
        }

        static (string, string, string) PlaceOf(FileRow row) => (row.Key, row.Line.FindNumber, row.Line.Designators);
        var repeats = listings.TrueForAll(one => one.Select(PlaceOf).ToHashSet().SetEquals(first.Select(PlaceOf)));
        part.Children = repeats ? first : part.Children;
        findings.Warn($"line {again.Source.Line} starts to repeat the parts of {part.Number}"
            + (repeats ? ". They count once." : ", with other find numbers or designators. They count again."));
    }

    private void ByLevel(List<FileRow> rows, int[] levels)
    {
        var topLevel = levels.Min();
        var listsTops = ListsItsTops(rows, levels);
        var listings = new List<(FileRow Head, List<FileRow> Children)>();
        var open = new List<(FileRow Head, List<FileRow> Children)>();

        // Some systems' parent column names the top on every row.
        var hasParents = map.Has(Headings.Parent)
            && rows.Select(row => map.Read(row.Source, Headings.Parent)).Except([""]).Skip(1).Any();
        var keys = hasParents ? rows.Select(row => row.Key).ToHashSet() : [];
        foreach (var (row, level) in rows.Zip(levels))
        {
            var depth = level - topLevel;
            if (depth > open.Count)
            {
                var column = map.ColumnOf(map.Has(Headings.Level) ? Headings.Level : Headings.FindNumber);
                findings.Fault(row.Source.Line, column, $"level {level} has no row of level {level - 1} above it.");
                open.AddRange(Enumerable.Range(0, Math.Min(depth - open.Count, 1000))
                    .Select(_ => (row, new List<FileRow>())));
            }
            else if (depth > 0 && keys.Count > 0)
            {
                RequireParent(row, open[depth - 1].Head, keys);
            }

            if (depth > 0 || !listsTops)
            {
                Attach(depth > 0 ? open[depth - 1].Children : Root(row).Children, row);
            }

            Note(row);
            open.RemoveRange(depth, open.Count - depth);
            open.Add((row, []));
            listings.Add(open[^1]);
        }

        listings.Where(listing => listing.Children.Count > 0).ToList().ForEach(Settle);
    }

    /// <summary>A parent cell that is no number of the file's, but a name or an item, says nothing.</summary>
    private void RequireParent(FileRow row, FileRow above, HashSet<string> keys)
    {
        var parent = map.Read(row.Source, Headings.Parent);
        if (VersionIndex.KeyOf(parent) is var key && key != above.Key && keys.Contains(key))
        {
            findings.Fault(
                row.Source.Line,
                map.ColumnOf(Headings.Parent),
                $"the row names the parent {parent}, but its level puts it under {above.Number}. "
                + "Add --map level= to go by the parents, or --map parent= to go by the levels.");
        }
    }

    /// <summary>
    /// Whether the outermost rows are tops themselves, and not the children of a root that has no row.
    /// </summary>
    private bool ListsItsTops(List<FileRow> rows, int[] levels)
    {
        var topLevel = levels.Min();
        var outermost = rows.Where((_, index) => levels[index] == topLevel).ToList();
        if (outermost.Count == rows.Count)
        {
            return map.IsOwnExport && topLevel == 0;
        }

        if (outermost is not [var only])
        {
            return topLevel == 0 && givenRoot.Length == 0;
        }

        var isRoot = only.Key == VersionIndex.KeyOf(givenRoot);
        if (topLevel == 0 && givenRoot.Length > 0 && !isRoot)
        {
            findings.Warn($"The root {givenRoot} was not used: line {only.Source.Line} names the top, {only.Number}.");
        }

        return topLevel == 0 || isRoot || (givenRoot.Length == 0 && only.Line.Quantity == Structures.Quantity.One);
    }

    /// <summary>A sub-assembly that is listed twice is one part, so its listings must agree.</summary>
    private void Settle((FileRow Head, List<FileRow> Children) listing)
    {
        var part = Parts[listing.Head.Key];
        if (part.Children.Count == 0)
        {
            part.Children = listing.Children;
            return;
        }

        if (OddOne(listing.Children, part.Children) is { } odd)
        {
            var hasMarks = listing.Children.Concat(part.Children).Any(row => row.Key == odd.Key && row.Line.NotFitted);
            findings.Fault(
                listing.Head.Source.Line,
                map.ColumnOf(Headings.Number),
                $"{part.Number} has other children here than from line {part.Children[0].Source.Line} on: "
                + $"only line {odd.Source.Line} has {odd.Line.Amount} of {odd.Number}"
                + (!hasMarks ? "." : odd.Line.NotFitted ? ", not fitted." : ", fitted."));
        }
    }

    /// <summary>A row of either list that the other has no match for, by part, amount and fitting.</summary>
    private static FileRow? OddOne(List<FileRow> left, List<FileRow> right)
    {
        static (string, string, bool) Meaning(FileRow row) => (row.Key, row.Line.Amount, row.Line.NotFitted);
        static FileRow? Surplus(List<FileRow> these, List<FileRow> others)
        {
            var spare = others.CountBy(Meaning).ToDictionary();
            return these.Find(row => (spare[Meaning(row)] = spare.GetValueOrDefault(Meaning(row)) - 1) < 0);
        }

        return Surplus(left, right) ?? Surplus(right, left);
    }

    private void Attach(List<FileRow> children, FileRow row)
    {
        if (!row.HasQuantity)
        {
            findings.Fault(row.Source.Line, map.ColumnOf(Headings.Quantity), "the row has no quantity.");
        }

        children.Add(row);
        Lines++;
    }

    private void Note(FileRow row)
    {
        Array.ForEach(row.Substitutes, number => PartOf(number, row.Source.Line));
        var part = PartOf(row.Number, row.Source.Line);
        if (part.Name.Length == 0)
        {
            part.Name = row.Name;
        }
        else if (row.Name.Length > 0 && row.Name != part.Name)
        {
            findings.Warn(
                $"line {row.Source.Line} calls {part.Number} '{row.Name}'. Its first name, '{part.Name}', is kept.");
        }
    }

    private FilePart Root(FileRow child) =>
        PartOf(Names.Label("the root", givenRoot.Length > 0 ? givenRoot : fileName), child.Source.Line);

    private FilePart PartOf(string number, int line)
    {
        var key = VersionIndex.KeyOf(number);
        return Parts.TryGetValue(key, out var part) ? part : Parts[key] = new FilePart(number, line);
    }
}
