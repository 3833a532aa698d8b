using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>Says which line of one list is which line of another, and how the two differ.</summary>
internal static class LinePairs
{
    // From the surest sign that two lines are the same line to the weakest. Null is no sign.
    private static readonly Func<BomLine, object?>[] Signs =
    [
        line => line.Id == 0 ? null : (line.ChildId, line.Id),
        line => line with { Id = 0 },
        line => line.Designators.Length == 0 ? null : (line.ChildId, line.Designators),
        line => line.FindNumber.Length == 0 ? null : (line.ChildId, line.FindNumber),
        line => (line.ChildId, line.Amount),
        line => line.ChildId,
    ];

    // A line whose child was replaced keeps its id, and a merge must see that as an edit of it.
    private static readonly Func<BomLine, object?>[] SureSigns =
    [
        line => line.Id == 0 ? null : line.Id,
        line => line with { Id = 0 },
        line => (line.ChildId, line.FindNumber, line.Designators),
    ];

    /// <summary>
    /// The right lines in order, each with its left line if any, and then the left lines that are gone.
    /// </summary>
    public static List<(BomLine? Left, BomLine? Right)> Match(IEnumerable<BomLine> left, IEnumerable<BomLine> right) =>
        Match(left, right, Signs);

    /// <summary>The same by identity or place alone. In a merge, a wrong guess would lose one side's edit.</summary>
    public static List<(BomLine? Left, BomLine? Right)> MatchSurely(List<BomLine> left, List<BomLine> right) =>
        Match(left, right, SureSigns);

    private static List<(BomLine? Left, BomLine? Right)> Match(
        IEnumerable<BomLine> left, IEnumerable<BomLine> right, Func<BomLine, object?>[] signs)
    {
        var unmatched = left.Index().ToDictionary(entry => entry.Index, entry => entry.Item);
        var pairs = right.Select(line => (Left: (BomLine?)null, Right: (BomLine?)line)).ToList();
        foreach (var sign in signs.TakeWhile(_ => unmatched.Count > 0))
        {
            var waiting = unmatched.Where(entry => sign(entry.Value) is not null)
                .GroupBy(entry => sign(entry.Value)!, entry => entry.Key)
                .ToDictionary(alike => alike.Key, alike => new Queue<int>(alike));
            for (var index = 0; index < pairs.Count; index++)
            {
                if (pairs[index] is (null, { } line)
                    && sign(line) is { } key
                    && waiting.TryGetValue(key, out var queue)
                    && queue.TryDequeue(out var match))
                {
                    unmatched.Remove(match, out var partner);
                    pairs[index] = (partner, line);
                }
            }
        }

        return [.. pairs, .. unmatched.Values.Select(line => ((BomLine?)line, (BomLine?)null))];
    }

    public static IEnumerable<Difference> Compare(
        string parent, string child, BomLine? left, BomLine? right, Dictionary<long, string> numbers)
    {
        static string Designators(BomLine line) => string.Join(", ", DesignatorList.Sorted(line.Designators));
        static string Fitted(BomLine line) => line.NotFitted ? "not fitted" : "fitted";
        string Substitutes(BomLine line) => string.Join(", ", line.Substitutes.Numbers(numbers));

        if (left == right)
        {
            return [];
        }

        (DifferenceKind Kind, string Before, string After)[] facts = (left, right) switch
        {
            (null, _) => [(DifferenceKind.Added, "", right!.Amount)],
            (_, null) => [(DifferenceKind.Removed, left.Amount, "")],
            _ =>
            [
                (DifferenceKind.Quantity, left.Amount, right.Amount),
                (DifferenceKind.Fitted, Fitted(left), Fitted(right)),
                (DifferenceKind.Substitutes, Substitutes(left), Substitutes(right)),
                (DifferenceKind.FindNumber, left.FindNumber, right.FindNumber),
                (DifferenceKind.Designators, Designators(left), Designators(right)),
                (DifferenceKind.LineAttributes, Only(left.Attributes, right.Attributes), Only(
                    right.Attributes, left.Attributes)),
            ],
        };
        return facts.Where(fact => fact.Before != fact.After).Select(fact =>
            new Difference
            {
                Kind = fact.Kind,
                Parent = parent,
                Number = child,
                Before = fact.Before,
                After = fact.After,
            });
    }

    private static string Only(AttributeSet these, AttributeSet others) => these == others
        ? ""
        : string.Join(
            "; ", these.ToDictionary().Except(others.ToDictionary()).Select(pair => $"{pair.Key}={pair.Value}"));
}
