namespace Plm.Versioning.Catalog;

/// <summary>All views, each with those above it, the nearest first.</summary>
internal sealed class ViewTree(Dictionary<ViewName, ViewName[]> ancestors)
{
    /// <summary>Asks for a new part that is the same in every view.</summary>
    public const string None = "none";

    /// <summary>The view of a new part, unless it is given another.</summary>
    public static ViewName Default { get; } = new("Design");

    /// <summary>Each view before those below it.</summary>
    public IEnumerable<ViewName> All => ancestors.Keys.OrderBy(
        name => string.Join('\n', Chain(name).Reverse()), StringComparer.OrdinalIgnoreCase);

    public ViewName Parse(string given) =>
        Find(given) ?? throw Refuse.Field("the view", $"one of {string.Join(", ", All)}", given);

    public ViewName[] Above(ViewName view) => ancestors[view];

    /// <summary>The view, and then those that it falls back to.</summary>
    public ViewName[] Chain(ViewName view) => [view, .. ancestors[view]];

    public ViewName? ParentOf(ViewName view) => ancestors[view] is [var parent, ..] ? parent : null;

    public IEnumerable<ViewName> Below(ViewName view) => All.Where(other => ancestors[other].Contains(view));

    public IEnumerable<ViewName> ChildrenOf(ViewName view) => All.Where(other => ParentOf(other) == view);

    public bool IsTaken(string name) => Find(name) is not null || NameKey.Same(name, None);

    /// <summary>Adds a view under a parent, if any, and above some of that parent's children.</summary>
    public ViewName Insert(string name, ViewName? parent, IReadOnlyCollection<ViewName> children)
    {
        if (IsTaken(name))
        {
            throw Refuse.Exists("view", name);
        }

        if (children.Where(child => parent is null || ParentOf(child) != parent).ToList() is [var stranger, ..])
        {
            throw Refuse.Invalid($"The view {stranger} is not a child of {Refuse.Quote($"{parent}")}.");
        }

        var view = new ViewName(name);
        ViewName[] above = parent is { } known ? Chain(known) : [];
        foreach (var moved in children.SelectMany(child => Below(child).Append(child)).ToList())
        {
            ancestors[moved] = [.. ancestors[moved][..^above.Length], view, .. above];
        }

        ancestors[view] = above;
        return view;
    }

    /// <summary>Takes a view out. Its children go to its parent.</summary>
    public void Remove(ViewName view)
    {
        if (view == Default)
        {
            throw Refuse.Cannot(ErrorReason.InUse, "delete", view.Text, "new parts start in it", "");
        }

        foreach (var below in Below(view).ToList())
        {
            ancestors[below] = [.. ancestors[below].Where(above => above != view)];
        }

        ancestors.Remove(view);
    }

    /// <summary>Why a version cannot be branched into a view, or null if it can.</summary>
    public string? Obstacle(Version upstream, ViewName view, IReadOnlyCollection<Version> revisions)
    {
        if (upstream.View is not { } own)
        {
            return "it is in no view";
        }

        if (!ancestors[view].Contains(own))
        {
            return $"{view} is not below its view, {own}";
        }

        if (upstream.IsOneOff || upstream.IsInSandbox)
        {
            return "it is a one-off, or in a sandbox";
        }

        if (upstream.IsBesideSeries)
        {
            return "it is a draft with no place in the series. Branch it once it is released";
        }

        var branched = revisions.Where(other => other.View == view && other.RevisionOrder > 0)
            .Select(other => other.UpstreamId)
            .ToHashSet();
        if (branched.Contains(upstream.Id))
        {
            return $"it has a version in {view}. Revise that, or merge into it";
        }

        return revisions.Any(other => upstream.Precedes(other) && branched.Contains(other.Id))
            ? $"a later revision has a version in {view}"
            : null;
    }

    private ViewName? Find(string given) =>
        ancestors.Keys.Where(known => NameKey.Same(known.Text, given)).ToList() is [var found, ..] ? found : null;
}
