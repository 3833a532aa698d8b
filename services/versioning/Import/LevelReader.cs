using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Versioning.Import;

/// <summary>Reads each row's level from indents, columns or dotted items. By default it is 1.</summary>
internal sealed partial class LevelReader(ColumnMap map, Findings findings)
{
    public int[] LevelsOf(List<FileRow> rows)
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

    [GeneratedRegex(@"^(?:[.\s_>*]*|L|Level )([0-9]{1,3})([.,]0+)?\.*$")]
    private static partial Regex Level();

    [GeneratedRegex(@"^[0-9]+(\.[0-9]+)+\.?$")]
    private static partial Regex Dotted();
}
