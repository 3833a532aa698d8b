namespace Plm.Versioning.Model;

/// <summary>
/// A use of a child master in a parent iteration. Each property but the id and the child has its entry in
/// <see cref="LineFields"/>.
/// </summary>
internal sealed record Line(MasterId ChildId)
{
    /// <summary>Null until the line is stored.</summary>
    public LineId? Id { get; init; }

    public Quantity Quantity { get; init; } = Quantity.One;

    public string Unit { get; init; } = Units.Each;

    public string FindNumber { get; init; } = "";

    public string Designators { get; init; } = "";

    public AttributeSet Attributes { get; init; } = AttributeSet.None;

    /// <summary>The line is kept, but left out of totals.</summary>
    public bool NotFitted { get; init; }

    public MasterSet Substitutes { get; init; } = MasterSet.None;

    public string Amount => $"{Quantity} {Unit}";

    /// <summary>The masters that it names.</summary>
    public IEnumerable<MasterId> Parts => Substitutes.Ids.Append(ChildId);

    /// <summary>For comparing what two lines say, whichever lines they are.</summary>
    public Line WithoutId() => this with { Id = null };
}

/// <summary>A line as one side of a comparison has it, and as the other does. At least one side has it.</summary>
internal readonly record struct LinePair(Line? Before, Line? After)
{
    public MasterId ChildId => (After ?? Before)!.ChildId;

    public bool Differs => Before != After;
}
