namespace Plm.Workflow.Templates;

internal enum TallyKind
{
    Count,
    Percent,
    Plurality,
}

/// <summary>Which events some votes yield. "Any" is a count of one, and "all" is a hundred percent.</summary>
internal sealed record Tally(TallyKind Kind, int Amount)
{
    /// <summary>Whether it can never yield two events.</summary>
    public bool IsExclusive => this is { Kind: TallyKind.Percent, Amount: > 50 };

    public static Tally Parse(string text) => text switch
    {
        "" or "any" => new(TallyKind.Count, 1),
        "all" => new(TallyKind.Percent, 100),
        "plurality" => new(TallyKind.Plurality, 0),
        [.. var number, '%'] when int.TryParse(number, out var share) && share is > 0 and <= 100 =>
            new(TallyKind.Percent, share),
        _ when int.TryParse(text, out var count) && count > 0 => new(TallyKind.Count, count),
        _ => throw Refuse.Field("the tally", "any, all, plurality, a number or a percentage", text),
    };

    /// <summary>
    /// Percentages are of all who had to answer, so silence is no consent. An answer's votes are joined by commas.
    /// </summary>
    public List<string> Of(IReadOnlyCollection<string> answers, int required)
    {
        var counts = answers.SelectMany(answer => answer.Split(',')).CountBy(vote => vote).ToList();
        bool Wins(int count) => Kind switch
        {
            TallyKind.Count => count >= Amount,
            TallyKind.Percent => count * 100 >= Amount * Math.Max(required, answers.Count),
            _ => count == counts.Max(other => other.Value),
        };

        return [.. counts.Where(vote => Wins(vote.Value)).Select(vote => vote.Key).Order(StringComparer.Ordinal)];
    }
}
