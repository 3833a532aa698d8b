using System.Text.Json;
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
    LineAttributes Attributes)
{
    public string Amount => $"{Quantity} {Unit}";

    /// <summary>With no number, the child is one that the caller may not read.</summary>
    public Line ToMessage(string? childNumber) => childNumber is null
        ? new Line { Id = Id, Quantity = $"{Quantity}", Unit = Unit, Restricted = true }
        : new Line
        {
            Id = Id,
            ChildId = ChildId,
            Child = childNumber,
            Quantity = $"{Quantity}",
            Unit = Unit,
            FindNumber = FindNumber,
            Designators = Designators,
            Attributes = { Attributes.ToDictionary() },
        };
}

/// <summary>A line's other facts, as JSON with sorted keys, so that they compare without being parsed.</summary>
internal readonly record struct LineAttributes(string Json)
{
    public static LineAttributes None { get; } = new("{}");

    public static LineAttributes Of(IEnumerable<KeyValuePair<string, string>> values) => new(JsonSerializer.Serialize(
        values.Where(pair => pair.Value.Length > 0).OrderBy(pair => pair.Key, StringComparer.Ordinal).ToDictionary()));

    public Dictionary<string, string> ToDictionary() => JsonSerializer.Deserialize<Dictionary<string, string>>(Json)!;
}
