using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>How a line stands against the revision or iteration that its assembly is being edited from.</summary>
public enum RowChange
{
    None,
    Added,
    Changed,
    Removed,
}

/// <summary>One place in a structure.</summary>
public sealed class GridRow(BomRow row, GridRow? parent)
{
    private static readonly List<GridRow> NoChildren = [];

    public BomRow Row { get; } = row;

    public GridRow? Parent { get; } = parent;

    /// <summary>Follows from the ids of the lines that lead here, so it outlasts an edit or another question.</summary>
    public long Key { get; } = parent is null ? 1 : unchecked((parent.Key * -7046029254386353131) + row.LineId);

    public List<GridRow> Children { get; private set; } = NoChildren;

    public RowChange Change { get; set; }

    /// <summary>The line as it was, where it has changed.</summary>
    public BomRow? Before { get; set; }

    public bool IsRemoved => Change == RowChange.Removed;

    /// <summary>It has a version, and so a page and perhaps lines of its own.</summary>
    public bool IsResolved => Row.VersionId != 0;

    public IEnumerable<GridRow> Ancestors
    {
        get
        {
            for (var above = Parent; above is not null; above = above.Parent)
            {
                yield return above;
            }
        }
    }

    public void Adopt(GridRow child, int? place = null)
    {
        if (Children == NoChildren)
        {
            Children = [];
        }

        Children.Insert(Math.Min(place ?? Children.Count, Children.Count), child);
    }
}
