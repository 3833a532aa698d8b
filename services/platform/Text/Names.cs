namespace Plm.Platform.Text;

/// <summary>The checks on text that users give.</summary>
public static class Names
{
    public const int LabelLength = 200;
    public const int ProseLength = 4000;

    private const int KeyLength = 60;

    /// <summary>A required one-line text, such as a number, without its outer spaces.</summary>
    public static string Label(string field, string text)
    {
        var label = text.Trim();
        return label.Length is > 0 and <= LabelLength && !label.Any(char.IsControl)
            ? label
            : throw Refuse.Field(field, $"one line of 1 to {LabelLength} characters", text);
    }

    /// <summary>A name that templates and configuration files refer to.</summary>
    public static string Key(string field, string text)
    {
        var key = text.Trim();
        var isValid = key.Length is > 0 and <= KeyLength
            && char.IsAsciiLetterLower(key[0])
            && key.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter) || letter == '-');
        return isValid ? key : throw Refuse.Field(field, "of small letters, digits and dashes", text);
    }

    /// <summary>An optional free text, such as a comment.</summary>
    public static string Prose(string field, string text) => text.Length <= ProseLength && !text.Contains('\0')
        ? text.Trim()
        : throw Refuse.Field(field, $"text of at most {ProseLength} characters", text);

    /// <summary>A path such as <c>/products/pumps</c> in its normal form. Empty is the root.</summary>
    public static string Path(string field, string text)
    {
        var names = text.Split('/', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return text.Length <= 600 && names.All(name => name is not ("." or "..") && !name.Any(char.IsControl))
            ? "/" + string.Join('/', names)
            : throw Refuse.Field(field, "a path such as /products/pumps, of at most 600 characters", text);
    }

    public static string ParentOf(string path) => path[..Math.Max(path.LastIndexOf('/'), 1)];

    public static string LastOf(string path) => path[(path.LastIndexOf('/') + 1)..];

    public static string Join(string parent, string name) => $"{parent.TrimEnd('/')}/{name}";
}
