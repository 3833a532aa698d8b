namespace Plm.Versioning.Model;

/// <summary>Merges by attribute, file, link and line. Edits of different things combine.</summary>
/// <param name="choices">Settles conflicts: a key, or <c>*</c>, with "ours" (the destination) or "theirs".</param>
internal sealed class ThreeWayMerge(IDictionary<string, string> choices)
{
    public const string Ours = "ours";
    public const string Theirs = "theirs";
    public const string Rest = "*";

    private readonly HashSet<string> _unused = [.. choices.Keys.Except([Rest])];

    /// <summary>The conflicts that no choice settled.</summary>
    public List<MergeConflict> Conflicts { get; } = [];

    /// <summary>The choices that named no conflict.</summary>
    public IReadOnlySet<string> UnusedChoices => _unused;

    public Content Merge(Content ancestor, Content ours, Content theirs)
    {
        var attributes = Merge(AttributesOf(ancestor), AttributesOf(ours), AttributesOf(theirs), Equals);
        return new Content(
            AttributeSet.Of(attributes.Select(attribute => KeyValuePair.Create(attribute.Name, attribute.Value))),
            Merge(FilesOf(ancestor), FilesOf(ours), FilesOf(theirs), Equals),
            Merge(LinksOf(ancestor), LinksOf(ours), LinksOf(theirs), Equals),
            MergeLines(ancestor.Lines, ours.Lines, theirs.Lines));
    }

    private static OrderedDictionary<string, AttributeValue> AttributesOf(Content content) => Keyed(
        content.Attributes.ToDictionary().Select(one => new AttributeValue(one.Key, one.Value)),
        attribute => $"attribute:{attribute.Name}");

    private static OrderedDictionary<string, StoredFile> FilesOf(Content content) =>
        Keyed(content.Files, file => $"file:{file.Name}");

    private static OrderedDictionary<string, DocumentLink> LinksOf(Content content) =>
        Keyed(content.Links, link => $"link:{(int)link.Kind}-{link.DocumentId}");

    private static OrderedDictionary<string, T> Keyed<T>(IEnumerable<T> things, Func<T, string> keyOf) =>
        new(things.Select(thing => KeyValuePair.Create(keyOf(thing), thing)));

    private List<Line> MergeLines(IReadOnlyList<Line> ancestor, IReadOnlyList<Line> ours, IReadOnlyList<Line> theirs)
    {
        ours = LineIdentities.AdoptReplacements(ancestor, ours, theirs);
        theirs = LineIdentities.AdoptReplacements(ancestor, theirs, ours);
        (ours, theirs) = LineIdentities.AdoptSwaps(ancestor, ours, theirs);
        var onBothSides = ours.Select(line => line.Id).Intersect(theirs.Select(line => line.Id)).ToHashSet();
        return Merge(
            LineIdentities.Key(ancestor, ancestor, onBothSides),
            LineIdentities.Key(ancestor, ours, onBothSides),
            LineIdentities.Key(ancestor, theirs, onBothSides),
            LineFields.Agree);
    }

    /// <summary>Our things in their order, and then those that only they have.</summary>
    private List<T> Merge<T>(
        OrderedDictionary<string, T> ancestor,
        OrderedDictionary<string, T> ours,
        OrderedDictionary<string, T> theirs,
        Func<T, T, bool> agree)
        where T : class
    {
        var merged = new List<T>();
        foreach (var key in ours.Keys.Union(theirs.Keys))
        {
            var kept = Settle(
                key,
                ancestor.GetValueOrDefault(key),
                ours.GetValueOrDefault(key),
                theirs.GetValueOrDefault(key),
                agree);
            if (kept is not null)
            {
                merged.Add(kept);
            }
        }

        return merged;
    }

    private T? Settle<T>(string key, T? ancestor, T? ours, T? theirs, Func<T, T, bool> agree)
        where T : class
    {
        bool Same(T? left, T? right) => left is null || right is null ? left == right : agree(left, right);

        if (Same(ours, theirs) || Same(ancestor, theirs))
        {
            return ours;
        }

        if (Same(ancestor, ours))
        {
            return theirs;
        }

        _unused.Remove(key);
        if (choices.TryGetValue(key, out var side) || choices.TryGetValue(Rest, out side))
        {
            return side == Theirs ? theirs : ours;
        }

        Conflicts.Add(new(key, ancestor, ours, theirs));
        return ours;
    }
}
