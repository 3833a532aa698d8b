namespace Plm.Versioning.Exchange.Readers;

/// <summary>What the user says about a file. Whatever is left empty is worked out from the file itself.</summary>
internal sealed record ReadOptions
{
    /// <summary>For messages, and as the default root.</summary>
    public string FileName { get; init; } = "";

    /// <summary>The number of the top, for a file that has no row for it.</summary>
    public string Root { get; init; } = "";

    /// <summary>Each field's column. <c>A+B</c> joins columns, and an empty value maps nothing.</summary>
    public IReadOnlyDictionary<string, string> Mapping { get; init; } = new Dictionary<string, string>();

    public string Encoding { get; init; } = "";

    public string DecimalMark { get; init; } = "";

    /// <summary>A workbook's sheet, by name or position.</summary>
    public string Sheet { get; init; } = "";

    /// <summary>The import is into a named view, so an export of a downstream view is no mistake.</summary>
    public bool HasView { get; init; }
}
