namespace Plm.Platform.Versions;

/// <summary>Messages have no null, so they say "none" with an empty text or an id of 0.</summary>
public static class Optional
{
    public static string? Text(string? text) => string.IsNullOrEmpty(text) ? null : text;

    public static long? Id(long id) => id == 0 ? null : id;
}
