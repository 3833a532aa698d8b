using System.Globalization;
using System.Text.RegularExpressions;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Rows;

namespace Plm.Versioning.Exchange.Readers.Outlines;

/// <summary>Each row's level, and the field that they were sought in.</summary>
internal sealed record Levels(int[] OfRows, Field Field = Field.Level);

/// <summary>Reads each row's level from indents, columns or dotted items. By default it is 1.</summary>
internal sealed partial class LevelReader(ColumnMap map, Findings findings)
{
    public Levels Read(List<PartRow> rows)
    {
        if (map.LevelIsIndent)
        {
            return new Levels(FromIndents(rows));
        }

        if (map.ColumnsOf(Field.Level) is { Length: > 1 } columns)
        {
            return new Levels(FromColumnPerLevel(rows, columns));
        }

        if (map.Has(Field.Level))
        {
            return new Levels(HasDottedItems(rows, Field.Level) ? FromItems(rows, Field.Level) : FromNumbers(rows));
        }

        if (map.FindNumbersMayBeLevels && HasDottedItems(rows, Field.FindNumber))
        {
            return new Levels(FromItems(rows, Field.FindNumber), Field.FindNumber);
        }

        return new Levels([.. rows.Select(_ => 1)]);
    }

    /// <summary>1.0 and 2.0 alone are levels that a spreadsheet has saved with a point.</summary>
    private bool HasDottedItems(List<PartRow> rows, Field field)
    {
        var cells = rows.ConvertAll(row => map.Read(row.Source, field));
        return cells.Exists(DottedItem().IsMatch) && !cells.TrueForAll(LevelNumber().IsMatch);
    }

    private int[] FromIndents(List<PartRow> rows)
    {
        var column = map.ColumnOf(Field.Level);
        var indents = rows.ConvertAll(row => row.Source.IndentOf(column.Index));
        var steps = indents.Distinct().Order().ToList();
        return [.. indents.Select(indent => steps.IndexOf(indent) + 1)];
    }

    /// <summary>A row's level is that of the last column that it fills.</summary>
    private int[] FromColumnPerLevel(List<PartRow> rows, Column[] columns)
    {
        var firstLevel = columns[0].Key.EndsWith('0') ? 0 : 1;
        var levels = new int[rows.Count];
        foreach (var (index, row) in rows.Index())
        {
            var lastFilled = Array.FindLastIndex(columns, column => row.Source[column.Index].Length > 0);
            if (lastFilled < 0)
            {
                findings.Fault(columns[0].In(row.Source), "the row has no level.");
            }

            levels[index] = firstLevel + Math.Max(lastFilled, 0);
        }

        return levels;
    }

    /// <summary>A faulty row takes the level of the row above, so that it causes no further faults.</summary>
    private int[] FromNumbers(List<PartRow> rows)
    {
        var levels = new int[rows.Count];
        var level = 1;
        foreach (var (index, row) in rows.Index())
        {
            var cell = map.Read(row.Source, Field.Level);
            if (LevelNumber().Match(cell) is { Success: true } match)
            {
                level = int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
            }
            else
            {
                findings.Fault(
                    map.OriginOf(row.Source, Field.Level),
                    $"expected a level such as 1 or ..2, but found {Refuse.Quote(cell)}.");
            }

            levels[index] = level;
        }

        return levels;
    }

    /// <summary>Items are text, since 1.10 is not 1.1.</summary>
    private int[] FromItems(List<PartRow> rows, Field field)
    {
        var levels = new int[rows.Count];
        string[] previous = [];
        foreach (var (index, row) in rows.Index())
        {
            var item = map.Read(row.Source, field);
            var steps = item.TrimEnd('.').Split('.');
            if (item == "0" && previous.Length == 0)
            {
                levels[index] = 0;
            }
            else if (CanFollow(previous, steps))
            {
                levels[index] = steps.Length;
                previous = steps;
            }
            else
            {
                levels[index] = 1;
                findings.Fault(
                    map.OriginOf(row.Source, field),
                    $"the item {Refuse.Quote(item)} does not follow the item that it belongs to.");
            }
        }

        return levels;
    }

    /// <summary>1.2.3 can follow 1.2, or any item below 1.2.</summary>
    private static bool CanFollow(string[] previous, string[] steps) =>
        !steps.Contains("") && previous.Take(steps.Length - 1).SequenceEqual(steps[..^1]);

    [GeneratedRegex(@"^(?:[.\s_>*]*|L|Level )([0-9]{1,3})([.,]0+)?\.*$")]
    private static partial Regex LevelNumber();

    [GeneratedRegex(@"^[0-9]+(\.[0-9]+)+\.?$")]
    private static partial Regex DottedItem();
}
