using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>A use of a child master in a parent iteration. The id stays the same across iterations.</summary>
internal sealed record BomLine(
    long Id,
    long ChildId,
    Quantity Quantity,
    string Unit,
    string FindNumber,
    string Designators,
    AttributeSet Attributes)
{
    public bool NotFitted { get; init; }

    public IdSet Substitutes { get; init; } = new("");

    public string Amount => $"{Quantity} {Unit}";

    /// <summary>The masters that it names.</summary>
    public IEnumerable<long> Parts => Substitutes.Ids.Append(ChildId);

    /// <summary>A part that is not among the numbers is one that the caller may not read.</summary>
    public Line ToMessage(Dictionary<long, string> numbers) => !numbers.TryGetValue(ChildId, out var child)
        ? new Line { Id = Id, Quantity = $"{Quantity}", Unit = Unit, Restricted = true }
        : new Line
        {
            Id = Id,
            ChildId = ChildId,
            Child = child,
            Quantity = $"{Quantity}",
            Unit = Unit,
            FindNumber = FindNumber,
            Designators = Designators,
            DesignatorList = { DesignatorList.Sorted(Designators) },
            Attributes = { Attributes.ToDictionary() },
            NotFitted = NotFitted,
            Substitutes = { Substitutes.Numbers(numbers) },
        };
}

/// <summary>Master ids as sorted text, so that lines compare by value.</summary>
internal readonly record struct IdSet(string Text)
{
    public IEnumerable<long> Ids =>
        Text.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(id => long.Parse(id, null));

    public static IdSet Of(IEnumerable<long> ids) => new(string.Join(',', ids.Distinct().Order()));

    public IEnumerable<string> Numbers(Dictionary<long, string> readable) =>
        Ids.Where(readable.ContainsKey).Select(id => readable[id]);
}
