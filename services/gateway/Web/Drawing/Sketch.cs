using Plm.Gateway.Web.Basics;

namespace Plm.Gateway.Web.Drawing;

/// <summary>One box of a diagram. Its tone is a style class.</summary>
public sealed record Box(string Key, string Caption = "", string Tone = "", string? Link = null);

public sealed record Arrow(string From, string To, string Label = "");

/// <summary>Lays out a graph from left to right. An arrow that leads back does not count for the order.</summary>
internal sealed class Sketch
{
    public const int BoxWidth = 120;
    public const int BoxHeight = 44;
    private const int ColumnWidth = 180;
    private const int RowHeight = 68;
    private const int Margin = 34;

    private readonly Dictionary<string, (int Column, int Row)> _places = [];

    public Sketch(IReadOnlyList<Box> boxes, IEnumerable<Arrow> arrows, bool inOneRow)
    {
        var keys = boxes.Select(box => box.Key).ToHashSet();
        Arrows =
        [
            .. arrows.Where(one => keys.Contains(one.From) && keys.Contains(one.To) && one.From != one.To)
            .GroupBy(one => (one.From, one.To), one => one.Label)
            .Select(alike => new Arrow(alike.Key.From, alike.Key.To, Display.List(alike.Except([""])))),
        ];
        var onward = Arrows.ToLookup(one => one.From, one => one.To);
        var seen = new HashSet<string>();
        var order = new List<string>();
        void Visit(string key)
        {
            if (seen.Add(key))
            {
                onward[key].ToList().ForEach(Visit);
                order.Insert(0, key);
            }
        }

        boxes.ToList().ForEach(box => Visit(box.Key));
        var columns = keys.ToDictionary(key => key, _ => 0);
        var done = new HashSet<string>();
        foreach (var key in order.Where(done.Add))
        {
            foreach (var next in onward[key].Except(done))
            {
                columns[next] = Math.Max(columns[next], columns[key] + 1);
            }
        }

        var byColumn = boxes.Index().GroupBy(one => inOneRow ? one.Index : columns[one.Item.Key], one => one.Item);
        foreach (var column in byColumn)
        {
            foreach (var (row, box) in column.Index())
            {
                _places[box.Key] = (column.Key, row);
            }
        }
    }

    public List<Arrow> Arrows { get; }

    public int Width =>
        _places.Values.Select(place => place.Column).DefaultIfEmpty().Max() * ColumnWidth + BoxWidth + 4;

    public int Height =>
        _places.Values.Select(place => place.Row).DefaultIfEmpty().Max() * RowHeight + BoxHeight + 2 * Margin;

    public (int X, int Y) Corner(string key) =>
        (2 + _places[key].Column * ColumnWidth, Margin + _places[key].Row * RowHeight);

    /// <summary>
    /// An arrow's curve, and where its label goes. One that passes other columns arcs over them, or back under them.
    /// </summary>
    public (string Path, int X, int Y) Route(Arrow arrow)
    {
        var (x1, y1) = Corner(arrow.From);
        var (x2, y2) = Corner(arrow.To);
        if (x2 - x1 == ColumnWidth)
        {
            x1 += BoxWidth;
            y1 += BoxHeight / 2;
            y2 += BoxHeight / 2;
            return ($"M{x1} {y1}C{x1 + 30} {y1} {x2 - 30} {y2} {x2} {y2}", (x1 + x2) / 2, (y1 + y2) / 2 - 5);
        }

        var isForward = x2 > x1;
        var edge = isForward ? 0 : BoxHeight;
        var bow = isForward ? -Math.Min(38, (x2 - x1) / 15 - 6) : Math.Min(34, 12 + (x1 - x2) / 30);
        var aside = isForward ? 30 : -30;
        x1 += BoxWidth / 2 + aside;
        x2 += BoxWidth / 2 - aside;
        y1 += edge;
        y2 += edge;
        var path = $"M{x1} {y1}C{x1 + aside} {y1 + bow} {x2 - aside} {y2 + bow} {x2} {y2}";
        return (path, (x1 + x2) / 2, (y1 + y2) / 2 + bow * 3 / 4 + 3);
    }
}
