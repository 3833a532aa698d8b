namespace Plm.Versioning.Exchange.Notation;

/// <summary>The columns of our own export of an indented BOM, on which the export and the readers agree.</summary>
internal static class ExportColumns
{
    /// <summary>The last sheet of a workbook, which says what was exported.</summary>
    public const string TitleSheet = "About this export";

    /// <summary>Sets apart an attribute whose name is taken by one of our own columns.</summary>
    private const string AttributePrefix = "attribute:";

    /// <summary>The remark follows this many of a line's columns, where released exports have it.</summary>
    private const int ColumnsBeforeRemark = 4;

    public static readonly string[] OfLine = [.. LineFields.All.SelectMany(field => field.Columns)];

    /// <summary>The columns that come before those of the attributes.</summary>
    public static readonly string[] Fixed =
        Arrange(["level", "number", "name", "revision", "iteration", "state"], OfLine, "remark");

    /// <summary>Puts the headings or the cells of the fixed columns in order.</summary>
    public static string[] Arrange(string[] ofPart, string[] ofLine, string remark) =>
        [.. ofPart, .. ofLine[..ColumnsBeforeRemark], remark, .. ofLine[ColumnsBeforeRemark..]];

    public static bool IsOurHeader(string[] headings) =>
        headings.Contains("iteration") && headings.Contains("find_number") && headings.Contains("level");

    public static string HeadingOf(string attribute) =>
        Fixed.Contains(attribute) || HasPrefix(attribute) ? AttributePrefix + attribute : attribute;

    public static string AttributeOf(string heading) =>
        HasPrefix(heading) ? heading[AttributePrefix.Length..] : heading;

    private static bool HasPrefix(string text) => text.StartsWith(AttributePrefix, StringComparison.Ordinal);
}
