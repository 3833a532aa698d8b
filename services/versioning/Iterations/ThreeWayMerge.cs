using Plm.Versioning.Objects;
using Plm.Versioning.Structures;

namespace Plm.Versioning.Iterations;

/// <summary>One thing that both sides changed, each in its own way. A side that lacks it has null.</summary>
internal sealed record MergeConflict(string Key, object? Base, object? Ours, object? Theirs);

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

    public Content Merge(Content ancestor, Content destination, Content source)
    {
        destination = destination with { Lines = AsReplacements(ancestor.Lines!, destination.Lines!, source.Lines!) };
        source = source with { Lines = AsReplacements(ancestor.Lines!, source.Lines!, destination.Lines) };

        List<T> Each<T>(Func<Content, IEnumerable<(string Key, T Value)>> things, Func<T, object> meaning)
            where T : class
        {
            var (was, ours, theirs) =
                (things(ancestor).ToDictionary(), things(destination).ToList(), things(source).ToList());
            var (oursByKey, theirsByKey) = (ours.ToDictionary(), theirs.ToDictionary());
            return
            [
                .. ours.Select(thing => thing.Key).Union(theirs.Select(thing => thing.Key))
                    .Select(key =>
                        Settle(key, was.GetValueOrDefault(key), oursByKey
                            .GetValueOrDefault(key), theirsByKey.GetValueOrDefault(key), meaning))
                    .OfType<T>(),
            ];
        }

        var shared = destination.Lines!.Select(line => line.Id).Intersect(source.Lines!.Select(l => l.Id)).ToHashSet();
        var attributes = Each(
            c => c.Attributes.ToDictionary().Select(one => ($"attribute:{one.Key}", Tuple.Create(one.Key, one.Value))),
            one => one);
        return new Content(
            AttributeSet.Of(attributes.ToDictionary(one => one.Item1, one => one.Item2)),
            Each(c => c.Files.Select(file => ($"file:{file.Name}", file)), file => file),
            Each(c => c.Links.Select(link => ($"link:{(int)link.Kind}-{link.DocumentId}", link)), link => link),
            Each(c => KeyLines(ancestor.Lines!, c.Lines!, shared), line => line with { Id = 0 }));
    }

    /// <summary>
    /// Where the other side replaced a line's child, this one may have made the same swap by removing and adding. Its
    /// new line then takes the old one's id, or the part would be fitted twice.
    /// </summary>
    private static List<BomLine> AsReplacements(List<BomLine> ancestor, List<BomLine> own, List<BomLine> other)
    {
        static (long, string, string) PlaceOf(BomLine line) => (line.ChildId, line.FindNumber, line.Designators);
        var pairs = LinePairs.MatchSurely(ancestor, own);
        var removed = pairs.Where(pair => pair.Right is null).ToDictionary(pair => pair.Left!.Id, pair => pair.Left!);
        var replaced = other.Where(line => removed.TryGetValue(line.Id, out var was) && was.ChildId != line.ChildId)
            .DistinctBy(PlaceOf).ToDictionary(PlaceOf, line => line.Id);
        var others = other.Select(line => line.Id).ToHashSet();
        return
        [
            .. own.Zip(pairs, (line, pair) =>
                pair.Left is null && !others.Contains(line.Id) && replaced.Remove(PlaceOf(line), out var id)
                    ? line with { Id = id }
                    : line),
        ];
    }

    /// <summary>
    /// A line is known by the ancestor's line that it continues, which after an earlier merge may have another id. A
    /// new one is known by its child and place, or a part that both sides added would be fitted twice.
    /// </summary>
    private static List<(string, BomLine)> KeyLines(List<BomLine> ancestor, List<BomLine> lines, HashSet<long> shared)
    {
        var counts = new Dictionary<string, int>();
        string KeyOfNew(BomLine line)
        {
            var key = $"new-line:{line.ChildId}-{line.FindNumber}-{line.Designators}".Replace(' ', '_')
                .Replace('=', '_');
            return $"{key}-{counts[key] = counts.GetValueOrDefault(key) + 1}";
        }

        return
        [
            .. LinePairs.MatchSurely(ancestor, lines).Where(pair => pair.Right is not null).Select(pair => (
                pair.Left is not null
                    || shared.Contains(pair.Right!.Id) ? $"line:{(pair.Left ?? pair.Right)!.Id}" : KeyOfNew(pair.Right),
                pair.Right!)),
        ];
    }

    private T? Settle<T>(string key, T? was, T? ours, T? theirs, Func<T, object> meaning)
        where T : class
    {
        bool Same(T? left, T? right) =>
            left is null || right is null ? left == right : meaning(left).Equals(meaning(right));

        if (Same(ours, theirs) || Same(was, theirs))
        {
            return ours;
        }

        if (Same(was, ours))
        {
            return theirs;
        }

        _unused.Remove(key);
        if (choices.TryGetValue(key, out var side) || choices.TryGetValue(Rest, out side))
        {
            return side == Theirs ? theirs : ours;
        }

        Conflicts.Add(new(key, was, ours, theirs));
        return ours;
    }
}
