using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>A structure's rows as a tree, with the redline of the assemblies that are being edited.</summary>
public sealed class BomTree
{
    private readonly Dictionary<long, GridRow> _byKey = [];

    /// <param name="rows">Depth first, from the top.</param>
    /// <param name="linesBefore">By version id, the lines that an assembly had before it was edited.</param>
    public BomTree(IEnumerable<BomRow> rows, IReadOnlyDictionary<long, List<Line>> linesBefore)
    {
        var path = new List<GridRow>();
        var edited = new List<GridRow>();
        foreach (var row in rows)
        {
            path.RemoveRange(row.Level, path.Count - row.Level);
            path.Add(Add(new GridRow(row, path.LastOrDefault()), place: null));
            Top ??= path[0];
            if (linesBefore.ContainsKey(row.VersionId))
            {
                edited.Add(path[^1]);
            }
        }

        ArgumentNullException.ThrowIfNull(Top);
        LineCount = _byKey.Count - 1;
        edited.ForEach(assembly => Mark(assembly, linesBefore[assembly.Row.VersionId]));
    }

    public GridRow Top { get; }

    public int LineCount { get; }

    public IReadOnlyCollection<GridRow> Rows => _byKey.Values;

    /// <summary>One row for each version that is shown, by its id.</summary>
    public Dictionary<long, GridRow> Assemblies =>
        field ??= Rows.DistinctBy(row => row.Row.VersionId).ToDictionary(row => row.Row.VersionId);

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public GridRow? Find(long key) => _byKey.GetValueOrDefault(key);

    private GridRow Add(GridRow row, int? place)
    {
        row.Parent?.Adopt(row, place);
        _byKey[row.Key] = row;
        return row;
    }

    private void Mark(GridRow assembly, List<Line> before)
    {
        var unmatched = before.ToDictionary(line => line.Id, line => line.ToRow(assembly.Row.Level + 1));
        var fresh = new List<GridRow>();
        foreach (var child in assembly.Children)
        {
            if (!unmatched.Remove(child.Row.LineId, out var was))
            {
                fresh.Add(child);
            }
            else if (!BomLines.Agree(was, child.Row))
            {
                child.Change = RowChange.Changed;
                child.Before = was;
            }
        }

        // A line that was removed and then put back has a new id, and is no change.
        var gone = unmatched.Values.ToLookup(was => was.Number);
        foreach (var child in fresh)
        {
            var same = gone[child.Row.Number]
                .FirstOrDefault(was => unmatched.ContainsKey(was.LineId) && BomLines.Agree(was, child.Row));
            child.Change = same is not null && unmatched.Remove(same.LineId) ? RowChange.None : RowChange.Added;
        }

        foreach (var (place, line) in before.Index().Where(one => unmatched.ContainsKey(one.Item.Id)))
        {
            Add(new GridRow(unmatched[line.Id], assembly) { Change = RowChange.Removed }, place);
        }
    }
}
