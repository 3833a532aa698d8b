namespace Plm.Versioning.Model;

/// <summary>One thing that a line says, and how each use of lines treats it.</summary>
internal sealed record LineField
{
    /// <summary>What two lines must have equal to agree on it.</summary>
    public required Func<Line, object> Value { get; init; }

    /// <summary>The first line, with this field taken from the second.</summary>
    public required Func<Line, Line, Line> Copy { get; init; }

    /// <summary>How a comparison reports it.</summary>
    public required ComparedAs Compared { get; init; }

    /// <summary>Its words in a line's description, as a merge conflict shows that. Empty when it is not set.</summary>
    public required Func<Line, ReadableNumbers, string> Phrase { get; init; }

    /// <summary>How a signature covers it.</summary>
    public required SignedAs Signed { get; init; }

    /// <summary>
    /// Its columns in an exported BOM. Each is named after the field of the API's BomRow that fills it.
    /// </summary>
    public required IReadOnlyList<string> Columns { get; init; }

    /// <summary>A BOM shows it even when the caller may not read the child.</summary>
    public bool ShowsWhenRestricted { get; init; }

    public bool Agree(Line left, Line right) => Value(left).Equals(Value(right));

    /// <param name="Kind">The kind of difference.</param>
    /// <param name="Place">Orders the differences of one line.</param>
    /// <param name="Text">What the first line has, given the second, which it is compared with.</param>
    internal sealed record ComparedAs(DifferenceKind Kind, int Place, Func<Line, Line, ReadableNumbers, string> Text);

    /// <summary>All of this is a format once it is released. See <see cref="Digest"/>.</summary>
    /// <param name="Since">The first version of the digest that covers the field.</param>
    /// <param name="Place">Orders the fields within the digest.</param>
    /// <param name="Json">What is written as JSON, and hashed.</param>
    internal sealed record SignedAs(int Since, int Place, Func<Line, object> Json);
}
