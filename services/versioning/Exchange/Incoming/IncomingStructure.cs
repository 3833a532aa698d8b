namespace Plm.Versioning.Exchange.Incoming;

/// <summary>
/// What a file says, whatever its format: all that passes from a reader to the writer. It was read without fault, has
/// every part that its lines name, and has no cycle.
/// </summary>
internal sealed record IncomingStructure
{
    /// <summary>The file's name as it was given, which may be empty.</summary>
    public required string FileName { get; init; }

    /// <summary>By key, in the order in which the file first names them.</summary>
    public required IReadOnlyDictionary<string, IncomingPart> Parts { get; init; }

    public required Hierarchy Hierarchy { get; init; }

    /// <summary>How many lines the file has, with those of an assembly counted as often as it lists them.</summary>
    public required int LinesRead { get; init; }

    /// <summary>The attributes that the file states for every line, if only by leaving them empty.</summary>
    public required IReadOnlyCollection<string> AttributeNames { get; init; }

    /// <summary>For the user to check: each field's name, and what in the file it was read from.</summary>
    public required IReadOnlyDictionary<string, string> FieldSources { get; init; }

    /// <summary>All that the reader left out or assumed.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public IncomingPart PartOf(string number) => Parts[IncomingPart.KeyOf(number)];
}
