namespace Plm.Versioning.Exchange.Notation;

/// <summary>The columns of our own export of an indented BOM, on which the export and the readers agree.</summary>
internal static class ExportColumns
{
    /// <summary>Sets apart an attribute whose name is taken by one of our own columns.</summary>
    private const string AttributePrefix = "attribute:";

    /// <summary>The columns that come before those of the attributes.</summary>
    public static readonly string[] Fixed =
    [
        "level", "number", "name", "revision", "iteration", "state", "quantity", "unit", "find_number", "designators",
        "remark", "not_fitted", "substitutes",
    ];

    public static bool IsOurHeader(string[] headings) =>
        headings.Contains("iteration") && headings.Contains("find_number") && headings.Contains("level");

    public static string HeadingOf(string attribute) =>
        Fixed.Contains(attribute) || HasPrefix(attribute) ? AttributePrefix + attribute : attribute;

    public static string AttributeOf(string heading) =>
        HasPrefix(heading) ? heading[AttributePrefix.Length..] : heading;

    private static bool HasPrefix(string text) => text.StartsWith(AttributePrefix, StringComparison.Ordinal);
}
