using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Gateway.Web.Workbench;

/// <summary>
/// How a user is looking at a structure: what is folded, sought, sorted and selected. It outlasts the page, so that
/// Back returns to the same row.
/// </summary>
public sealed partial class GridView
{
    /// <summary>The rows that each filter keeps, by its name.</summary>
    public static readonly OrderedDictionary<string, Func<GridRow, bool>> Filters = new()
    {
        ["Assumed picks"] = row => row.Row.Assumed,
        ["Unresolved or restricted"] = row => row.Row.Unresolved || row.Row.Restricted,
        ["Edited"] = row => row.Change != RowChange.None,
        ["Not released"] = row => row.IsResolved && row.Row.State != "released",
        ["Under a change or variance"] = row => row.Row.Indicators.Count > 0,
        ["Not fitted"] = row => row.Row.NotFitted,
    };

    private readonly HashSet<long> _folded = [];
    private HashSet<GridRow> _matching = [];

    public string Sought { get; set; } = "";

    /// <summary>Hides the rows that lack what is sought, but for the assemblies above those that have it.</summary>
    public bool HidesOthers { get; set; }

    /// <summary>The name of one of the filters, or empty.</summary>
    public string Filter { get; set; } = "";

    public (string Key, bool IsDescending)? Order { get; private set; }

    public long SelectedKey { get; set; }

    public string SelectedColumn { get; set; } = GridColumn.Number.Key;

    public bool ShowsPanel { get; set; } = true;

    /// <summary>The rows that are not folded or filtered away, from the top.</summary>
    public List<GridRow> Visible { get; private set; } = [];

    /// <summary>The rows that have what is sought, in the order of the grid, folded or not.</summary>
    public List<GridRow> Matches { get; private set; } = [];

    public bool IsFolded(GridRow row) => _folded.Contains(row.Key);

    public bool IsMatch(GridRow row) => _matching.Contains(row);

    public void Fold(GridRow row, bool isFolded)
    {
        _folded.Remove(row.Key);
        if (isFolded)
        {
            _folded.Add(row.Key);
        }
    }

    public void FoldAll(BomTree tree, bool isFolded)
    {
        _folded.Clear();
        _folded.UnionWith(tree.Rows.Where(row => isFolded && row.Parent is not null && row.Children.Count > 0)
            .Select(row => row.Key));
    }

    /// <summary>Selects a row, and unfolds what is above it.</summary>
    public void Select(GridRow row)
    {
        SelectedKey = row.Key;
        _folded.ExceptWith(row.Ancestors.Select(above => above.Key));
    }

    /// <summary>Goes from rising to falling, and then back to the BOM's own order.</summary>
    public void SortBy(string key) => Order = Order switch
    {
        (var sorted, false) when sorted == key => (key, true),
        (var sorted, true) when sorted == key => null,
        _ => (key, false),
    };

    /// <summary>Lets go of the rows, which a view that is only remembered must not keep in memory.</summary>
    public void Release()
    {
        Visible = [];
        Matches = [];
        _matching = [];
    }

    public void Arrange(BomTree tree, IReadOnlyList<GridColumn> columns)
    {
        var all = InOrder(tree.Top, columns.FirstOrDefault(column => column.Key == Order?.Key));
        var passes = Filters.GetValueOrDefault(Filter);
        var sought = Sought.Trim();
        var ofParts = columns.Where(column => column.IsOfPart).ToList();
        Matches = sought.Length == 0
            ? []
            : all.FindAll(row => Has(row, sought, ofParts) && passes?.Invoke(row) != false);
        _matching = [.. Matches];

        var kept = HidesOthers && sought.Length > 0 ? Matches : null;
        kept ??= passes is null ? null : all.FindAll(row => passes(row));
        var shown = kept is null ? null : WithAncestors(kept.Append(tree.Top));
        Visible = [];
        var deepest = int.MaxValue;
        foreach (var row in all.Where(row => shown?.Contains(row) != false))
        {
            if (row.Row.Level <= deepest)
            {
                deepest = IsFolded(row) ? row.Row.Level : int.MaxValue;
                Visible.Add(row);
            }
        }
    }

    private static bool Has(GridRow place, string sought, List<GridColumn> ofParts)
    {
        bool In(string text) => text.Contains(sought, StringComparison.OrdinalIgnoreCase);

        var row = place.Row;
        return In(row.Number) || In(row.Name) || In(row.Designators) || In(row.FindNumber)
            || (row.DesignatorList.Count > 0 && row.DesignatorList.Contains(sought, StringComparer.OrdinalIgnoreCase))
            || (row.Substitutes.Count > 0 && row.Substitutes.Any(In))
            || (row.Attributes.Count > 0 && row.Attributes.Any(attribute => In(attribute.Value)))
            || ofParts.Exists(column => In(column.Text(row)));
    }

    private static HashSet<GridRow> WithAncestors(IEnumerable<GridRow> rows)
    {
        var all = new HashSet<GridRow>();
        foreach (var row in rows)
        {
            var next = row;
            while (next is not null && all.Add(next))
            {
                next = next.Parent;
            }
        }

        return all;
    }

    /// <summary>Numbers go by their values, and so do the digits within a text: R9 comes before R10.</summary>
    private static (decimal Value, string Text) SortKeyOf(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? (value, "")
            : (decimal.MaxValue, Digits().Replace(text.ToUpperInvariant(), digits => digits.Value.PadLeft(20, '0')));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    /// <summary>Depth first. Each assembly's lines are sorted among themselves.</summary>
    private List<GridRow> InOrder(GridRow top, GridColumn? sortedBy)
    {
        var keys = new Dictionary<string, (decimal Value, string Text)>();
        (decimal Value, string Text) KeyOf(GridRow row)
        {
            var text = sortedBy!.Text(row.Row);
            return keys.TryGetValue(text, out var known) ? known : keys[text] = SortKeyOf(text);
        }

        var all = new List<GridRow>();
        var waiting = new Stack<GridRow>([top]);
        while (waiting.TryPop(out var row))
        {
            all.Add(row);
            var lastFirst = row.Children.AsEnumerable().Reverse();
            if (sortedBy is not null && row.Children.Count > 1)
            {
                var rising = row.Children.OrderBy(child => KeyOf(child).Value)
                    .ThenBy(child => KeyOf(child).Text, StringComparer.Ordinal);
                lastFirst = Order?.IsDescending == true ? rising : rising.Reverse();
            }

            foreach (var child in row.Children.Count > 0 ? lastFirst : [])
            {
                waiting.Push(child);
            }
        }

        return all;
    }
}
