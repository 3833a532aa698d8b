namespace Plm.Versioning.Model;

/// <summary>Says which line of one list is which line of another, and how the two differ.</summary>
internal static class LinePairs
{
    // From the surest sign that two lines are the same line to the weakest.
    private static readonly Sign[] Signs =
    [
        line => line.Id is null ? null : (line.ChildId, line.Id),
        line => line.WithoutId(),
        line => line.Designators.Length == 0 ? null : (line.ChildId, line.Designators),
        line => line.FindNumber.Length == 0 ? null : (line.ChildId, line.FindNumber),
        line => (line.ChildId, line.Amount),
        line => line.ChildId,
    ];

    // A line whose child was replaced keeps its id, and a merge must see that as an edit of it.
    private static readonly Sign[] SureSigns =
    [
        line => line.Id,
        line => line.WithoutId(),
        line => (line.ChildId, line.FindNumber, line.Designators),
    ];

    private static readonly LineField[] ComparedFields = [.. LineFields.All.OrderBy(field => field.Compared.Place)];

    /// <summary>Something by which a line is recognized, or null when the line lacks it.</summary>
    public delegate object? Sign(Line line);

    /// <summary>
    /// The later lines in order, each with its earlier line if any, and then the lines that are gone.
    /// </summary>
    public static List<LinePair> Match(IEnumerable<Line> before, IEnumerable<Line> after) =>
        Match(before, after, Signs);

    /// <summary>The same by identity or place alone. In a merge, a wrong guess would lose one side's edit.</summary>
    public static List<LinePair> MatchSurely(IEnumerable<Line> before, IEnumerable<Line> after) =>
        Match(before, after, SureSigns);

    /// <summary>Joins each added line to a removed one with the same sign, as the replacement of its child.</summary>
    public static List<LinePair> JoinReplacements(List<LinePair> pairs, Sign signOf)
    {
        var removed = new Dictionary<object, Line>();
        foreach (var pair in pairs)
        {
            if (pair is { Before: { } gone, After: null } && signOf(gone) is { } sign)
            {
                removed.TryAdd(sign, gone);
            }
        }

        if (removed.Count == 0)
        {
            return pairs;
        }

        var joined = new List<LinePair>(pairs.Count);
        foreach (var pair in pairs)
        {
            if (pair is { Before: null, After: { } added }
                && signOf(added) is { } sign
                && removed.Remove(sign, out var old))
            {
                joined.Add(new(old, added));
            }
            else
            {
                joined.Add(pair);
            }
        }

        // The removed lines come last, so this drops those that were joined.
        return [.. joined.DistinctBy(pair => pair.Before ?? pair.After)];
    }

    /// <param name="parent">The number of the lines' assembly.</param>
    /// <param name="child">What to call the lines' child.</param>
    /// <param name="pair">The lines.</param>
    /// <param name="numbers">Names their substitutes.</param>
    public static IEnumerable<Difference> Compare(string parent, string child, LinePair pair, ReadableNumbers numbers)
    {
        return pair switch
        {
            (null, { } added) => [new(DifferenceKind.Added, parent, child, "", added.Amount)],
            ({ } removed, null) => [new(DifferenceKind.Removed, parent, child, removed.Amount, "")],
            ({ } before, { } after) when before != after => FieldByField(before, after),
            _ => [],
        };

        IEnumerable<Difference> FieldByField(Line before, Line after) =>
            from field in ComparedFields
            let was = field.Compared.Text(before, after, numbers)
            let now = field.Compared.Text(after, before, numbers)
            where was != now
            select new Difference(field.Compared.Kind, parent, child, was, now);
    }

    private static List<LinePair> Match(IEnumerable<Line> before, IEnumerable<Line> after, Sign[] signs)
    {
        var unmatched = before.Index().ToDictionary(entry => entry.Index, entry => entry.Item);
        var pairs = after.Select(line => new LinePair(null, line)).ToList();
        foreach (var sign in signs)
        {
            if (unmatched.Count > 0)
            {
                MatchBy(sign, unmatched, pairs);
            }
        }

        return [.. pairs, .. unmatched.Values.Select(line => new LinePair(line, null))];
    }

    /// <summary>
    /// Moves earlier lines into the pairs that lack one. Among equal signs, the first goes to the first.
    /// </summary>
    private static void MatchBy(Sign signOf, Dictionary<int, Line> unmatched, List<LinePair> pairs)
    {
        var waiting = new Dictionary<object, Queue<int>>();
        foreach (var (position, line) in unmatched)
        {
            if (signOf(line) is { } sign)
            {
                waiting.TryAdd(sign, new());
                waiting[sign].Enqueue(position);
            }
        }

        for (var index = 0; index < pairs.Count; index++)
        {
            if (pairs[index] is (null, { } line)
                && signOf(line) is { } sign
                && waiting.GetValueOrDefault(sign) is { Count: > 0 } positions)
            {
                unmatched.Remove(positions.Dequeue(), out var partner);
                pairs[index] = new(partner, line);
            }
        }
    }
}
