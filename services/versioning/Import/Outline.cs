using System.Globalization;
using System.Text.RegularExpressions;
using Plm.Platform.Text;

namespace Plm.Versioning.Import;

/// <summary>
/// Works out which row lies under which: by a parent column, a level column, dotted items, or not at all.
/// </summary>
internal sealed partial class Outline(ColumnMap map, Findings findings, string givenRoot, string fileName)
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
            ByLevel(rows, LevelsOf(rows));
        }
    }

    private void ByParent(List<FileRow> rows)
    {
        var parents = rows.Select(row => VersionIndex.KeyOf(map.Read(row.Source, Headings.Parent))).ToHashSet();
        foreach (var row in rows)
        {
            Note(row);
            var parent = map.Read(row.Source, Headings.Parent);
            if (parent.Length > Names.LabelLength || parent.Any(char.IsControl))
            {
                findings.Fault(row.Source.Line, map.ColumnOf(Headings.Parent), "this cannot be a part number.");
            }
            else if (parent.Length > 0)
            {
                Attach(PartOf(parent, row.Source.Line).Children, row);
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
    }

    private int[] LevelsOf(List<FileRow> rows)
    {
        if (map.LevelIsIndent)
        {
            var indents = rows.ConvertAll(row => row.Source.IndentOf(map.ColumnOf(Headings.Level).Index));
            var steps = indents.Distinct().Order().ToList();
            return indents.Column(indent => steps.IndexOf(indent) + 1);
        }

        if (map.ColumnsOf(Headings.Level) is { Length: > 1 } columns)
        {
            return rows.Column(row => LevelByColumn(row.Source, columns));
        }

        var field = map.Has(Headings.Level) ? Headings.Level : Headings.FindNumber;
        var cells = rows.ConvertAll(row => map.Read(row.Source, field));
        if ((field == Headings.Level || map.ItemsMayBeLevels) && cells.Exists(Dotted().IsMatch)
            && !cells.TrueForAll(Level().IsMatch))
        {
            map.ItemsAreLevels = field != Headings.Level;
            return LevelsOfItems(rows, cells, map.ColumnOf(field));
        }

        var previous = 1;
        return field != Headings.Level ? rows.Column(_ => 1) : rows.Zip(cells).Column(pair =>
        {
            if (Level().Match(pair.Second) is { Success: true } match)
            {
                return previous = int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
            }

            var message = $"expected a level such as 1 or ..2, but found {Refuse.Quote(pair.Second)}.";
            findings.Fault(pair.First.Source.Line, map.ColumnOf(field), message);
            return previous;
        });
    }

    /// <summary>Items are text, since 1.10 is not 1.1.</summary>
    private int[] LevelsOfItems(List<FileRow> rows, List<string> items, Column column)
    {
        var open = new List<string>();
        return rows.Zip(items).Column(pair =>
        {
            var steps = pair.Second.TrimEnd('.').Split('.');
            if (pair.Second == "0" && open.Count == 0)
            {
                return 0;
            }

            if (steps.Contains("") || !open.Take(steps.Length - 1).SequenceEqual(steps[..^1]))
            {
                var message = $"the item {Refuse.Quote(pair.Second)} does not follow the item that it belongs to.";
                findings.Fault(pair.First.Source.Line, column, message);
                return 1;
            }

            open = [.. steps];
            return steps.Length;
        });
    }

    /// <summary>With a column for each level, a row's level is that of the last one that it fills.</summary>
    private int LevelByColumn(SheetRow row, Column[] columns)
    {
        var place = Array.FindLastIndex(columns, column => row[column.Index].Length > 0);
        if (place < 0)
        {
            findings.Fault(row.Line, columns[0], "the row has no level.");
        }

        return Math.Max(place, 0) + (columns[0].Key.EndsWith('0') ? 0 : 1);
    }

    private void ByLevel(List<FileRow> rows, int[] levels)
    {
        var topLevel = levels.Min();
        var listsTops = ListsItsTops(rows, levels);
        var listings = new List<(FileRow Head, List<FileRow> Children)>();
        var open = new List<List<FileRow>>();
        foreach (var (row, level) in rows.Zip(levels))
        {
            var depth = level - topLevel;
            if (depth > open.Count)
            {
                var column = map.ColumnOf(map.Has(Headings.Level) ? Headings.Level : Headings.FindNumber);
                findings.Fault(row.Source.Line, column, $"level {level} has no row of level {level - 1} above it.");
                open.AddRange(Enumerable.Range(0, Math.Min(depth - open.Count, 1000)).Select(_ => new List<FileRow>()));
            }

            if (depth > 0 || !listsTops)
            {
                Attach(depth > 0 ? open[depth - 1] : Root(row).Children, row);
            }

            Note(row);
            open.RemoveRange(depth, open.Count - depth);
            open.Add([]);
            listings.Add((row, open[^1]));
        }

        listings.Where(listing => listing.Children.Count > 0).ToList().ForEach(Settle);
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

        static FileRow? Surplus(List<FileRow> these, List<FileRow> others)
        {
            var spare = others.CountBy(row => (row.Key, row.Line.Amount)).ToDictionary();
            return these.Find(row =>
                (spare[(row.Key, row.Line.Amount)] = spare.GetValueOrDefault((row.Key, row.Line.Amount)) - 1) < 0);
        }

        if ((Surplus(listing.Children, part.Children) ?? Surplus(part.Children, listing.Children)) is { } odd)
        {
            findings.Fault(
                listing.Head.Source.Line,
                map.ColumnOf(Headings.Number),
                $"{part.Number} has other children here than from line {part.Children[0].Source.Line} on: "
                + $"only line {odd.Source.Line} has {odd.Line.Amount} of {odd.Number}.");
        }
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

    [GeneratedRegex(@"^(?:[.\s_>*]*|L|Level )([0-9]{1,3})([.,]0+)?\.*$")]
    private static partial Regex Level();

    [GeneratedRegex(@"^[0-9]+(\.[0-9]+)+\.?$")]
    private static partial Regex Dotted();
}
