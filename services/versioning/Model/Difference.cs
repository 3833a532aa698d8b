namespace Plm.Versioning.Model;

/// <summary>Has the numbers of the API's kinds of difference.</summary>
internal enum DifferenceKind
{
    Added = 1,
    Removed = 2,
    Revised = 3,
    Quantity = 4,
    FindNumber = 5,
    Designators = 6,
    LineAttributes = 7,
    Replaced = 8,
    Fitted = 9,
    Substitutes = 10,
    Attribute = 11,
    File = 12,
    Link = 13,
    Restricted = 14,
}

/// <summary>One thing that differs, in words.</summary>
/// <param name="Kind">What differs.</param>
/// <param name="Parent">The number of the assembly or owner. Empty for the top of a structure.</param>
/// <param name="Subject">The number of the child or document, or the name of the attribute or file.</param>
/// <param name="Before">The earlier value.</param>
/// <param name="After">The later value.</param>
internal sealed record Difference(DifferenceKind Kind, string Parent, string Subject, string Before, string After)
{
    /// <summary>The versions whose content it tells of, and those through which they were reached.</summary>
    public IReadOnlyList<VersionId> Versions { get; init; } = [];

    /// <summary>The other objects that it names.</summary>
    public IReadOnlyList<MasterId> Masters { get; init; } = [];

    public bool IsRestricted => Kind == DifferenceKind.Restricted || Subject == ReadableNumbers.Restricted;

    public Difference About(IEnumerable<VersionId> more) => this with { Versions = [.. Versions.Union(more)] };

    public Difference Naming(LinePair lines)
    {
        Line[] sides = [.. new[] { lines.Before, lines.After }.OfType<Line>()];
        var named = sides.SelectMany(line => Kind == DifferenceKind.Substitutes ? line.Parts : [line.ChildId]);
        return this with { Masters = [.. Masters.Union(named)] };
    }
}
