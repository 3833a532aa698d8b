namespace Plm.Versioning.Exchange.Incoming;

/// <summary>A use of a part in an assembly. A field that the file does not state has a new line's default.</summary>
internal sealed record IncomingLine(string Child, Origin Origin)
{
    /// <summary>The child's number, as this line spells it.</summary>
    public string Child { get; } = Child;

    public string ChildKey { get; } = IncomingPart.KeyOf(Child);

    public required Quantity Quantity { get; init; }

    public required string Unit { get; init; }

    public required string FindNumber { get; init; }

    public required string Designators { get; init; }

    public required bool NotFitted { get; init; }

    /// <summary>The numbers of the parts that may stand in for the child.</summary>
    public required IReadOnlyList<string> Substitutes { get; init; }

    public required AttributeSet Attributes { get; init; }

    public required StatedFields Stated { get; init; }

    public IEnumerable<string> SubstituteKeys => Substitutes.Select(IncomingPart.KeyOf);

    /// <summary>The keys of all the parts that the line names.</summary>
    public IEnumerable<string> PartKeys => SubstituteKeys.Prepend(ChildKey);

    public bool States(StatedFields fields) => (Stated & fields) == fields;
}
