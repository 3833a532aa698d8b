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
