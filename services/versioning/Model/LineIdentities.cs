namespace Plm.Versioning.Model;

/// <summary>Tells a merge which line on one side is which line on the others.</summary>
internal static class LineIdentities
{
    /// <summary>
    /// Where the other side replaced a line's child, this one may have made the same swap by removing and adding. Its
    /// new line then takes the old one's id, or the part would be fitted twice.
    /// </summary>
    public static List<Line> AdoptReplacements(
        IReadOnlyList<Line> ancestor, IReadOnlyList<Line> own, IReadOnlyList<Line> other)
    {
        var pairs = LinePairs.MatchSurely(ancestor, own);
        var removed = pairs.Where(pair => pair.After is null).ToLookup(pair => pair.Before!.Id, pair => pair.ChildId);
        var replacedAt = other
            .Where(line => removed[line.Id].Any(formerChild => formerChild != line.ChildId))
            .DistinctBy(PlaceOf)
            .ToDictionary(PlaceOf, line => line.Id);
        var otherIds = other.Select(line => line.Id).ToHashSet();

        var lines = new List<Line>(own.Count);
        foreach (var (line, pair) in own.Zip(pairs))
        {
            var isOnlyHere = pair.Before is null && !otherIds.Contains(line.Id);
            if (isOnlyHere && replacedAt.Remove(PlaceOf(line), out var id))
            {
                lines.Add(line with { Id = id });
            }
            else
            {
                lines.Add(line);
            }
        }

        return lines;
    }

    /// <summary>
    /// Removing a line and adding another at its find number replaces its child. Where both sides have replaced it, in
    /// that way or by an edit, the new lines take the old one's id, so that different swaps conflict.
    /// </summary>
    public static (List<Line> Ours, List<Line> Theirs) AdoptSwaps(
        IReadOnlyList<Line> ancestor, IReadOnlyList<Line> ours, IReadOnlyList<Line> theirs)
    {
        var ourPairs = LinePairs.MatchSurely(ancestor, ours);
        var theirPairs = LinePairs.MatchSurely(ancestor, theirs);
        var swappedOnBoth = SwappedIn(ourPairs).Intersect(SwappedIn(theirPairs)).ToHashSet();

        List<Line> Adopting(IReadOnlyList<Line> lines, IReadOnlyList<LinePair> pairs)
        {
            var ids = pairs.Where(pair => pair.After is null && swappedOnBoth.Contains(pair.Before!.Id))
                .DistinctBy(pair => pair.Before!.FindNumber)
                .ToDictionary(pair => pair.Before!.FindNumber, pair => pair.Before!.Id);
            var adopting = new List<Line>(lines.Count);
            foreach (var (line, pair) in lines.Zip(pairs))
            {
                var id = line.Id;
                if (pair.Before is null && ids.Remove(line.FindNumber, out var formerId))
                {
                    id = formerId;
                }

                adopting.Add(line with { Id = id });
            }

            return adopting;
        }

        return (Adopting(ours, ourPairs), Adopting(theirs, theirPairs));
    }

    /// <summary>
    /// A line is known by the ancestor's line that it continues, which after an earlier merge may have another id. A
    /// new one is known by its first designator, or else by its child and find number. Otherwise a part that both
    /// sides added would be fitted twice, and two parts could share one place.
    /// </summary>
    public static OrderedDictionary<string, Line> Key(
        IReadOnlyList<Line> ancestor, IReadOnlyList<Line> lines, HashSet<LineId?> onBothSides)
    {
        var keyed = new OrderedDictionary<string, Line>();
        var countsByPlace = new Dictionary<string, int>();
        foreach (var (line, pair) in lines.Zip(LinePairs.MatchSurely(ancestor, lines)))
        {
            if (pair.Before is not null || onBothSides.Contains(line.Id))
            {
                keyed.Add($"line:{(pair.Before ?? line).Id.OrZero()}", line);
                continue;
            }

            // Users type a key as KEY=SIDE.
            var place = DesignatorList.Sorted(line.Designators).FirstOrDefault() is { } first
                ? $"at-{first.ToUpperInvariant()}"
                : $"{line.ChildId}-{line.FindNumber}-";
            place = place.Replace(' ', '_').Replace('=', '_');
            countsByPlace[place] = countsByPlace.GetValueOrDefault(place) + 1;
            keyed.Add($"new-line:{place}-{countsByPlace[place]}", line);
        }

        return keyed;
    }

    /// <summary>The lines that have another child, or that were removed and whose find number a new line has.</summary>
    private static IEnumerable<LineId?> SwappedIn(IReadOnlyList<LinePair> pairs)
    {
        var taken = pairs.Where(pair => pair.Before is null).Select(pair => pair.After!.FindNumber).ToHashSet();
        bool IsSwapped(Line before, Line? after) => after is null
            ? before.FindNumber.Length > 0 && taken.Contains(before.FindNumber)
            : after.ChildId != before.ChildId;

        return pairs.Where(pair => pair.Before is { } before && IsSwapped(before, pair.After))
            .Select(pair => pair.Before!.Id);
    }

    private static (MasterId, string, string) PlaceOf(Line line) => (line.ChildId, line.FindNumber, line.Designators);
}
