namespace Plm.Platform.Versions;

/// <summary>The form in which numbers and names are compared. Tables hold these keys, so it is a format.</summary>
public static class NameKey
{
    public static string Of(string name) => name.Trim().Normalize().ToUpperInvariant();

    /// <summary>The key of a number in a sandbox, or with no sandbox in the enterprise.</summary>
    public static string Of(string number, string sandbox) =>
        string.IsNullOrWhiteSpace(sandbox) ? Of(number) : $"{Of(sandbox)}\n{Of(number)}";

    public static bool Same(string left, string right) => Of(left) == Of(right);
}
