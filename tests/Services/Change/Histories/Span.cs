namespace Plm.Tests.Change.Histories;

/// <summary>A range of an end item's serials, or with the scope <see cref="Days"/> of whole years.</summary>
public sealed record Span(string Scope, int First, int? Last)
{
    public const string Days = "days";

    public IEnumerable<int> Values =>
        (Scope == Days ? Unit.Years : Unit.Serials).Where(value => value >= First && value <= (Last ?? value));

    public string Options => Scope == Days
        ? $"--date {First}-01-01..{(Last is null ? "" : $"{Last}-12-31")}"
        : $"--context ~{Scope} --serial {First}-{Last}";

    public static Span Draw(Random random, string scope)
    {
        var isOpen = random.Next(3) > 0;
        if (scope == Days)
        {
            return isOpen ? new(Days, random.Next(2098, 2100), null) : new(Days, 2098, 2098);
        }

        var first = random.Next(1, 5);
        return new(scope, first, isOpen ? null : random.Next(first, 5));
    }
}
