using System.Text;

namespace Plm.Platform.Text;

/// <summary>Reads a user's file as text, without guessing at a code page.</summary>
public static class TextFile
{
    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsUnicode(ReadOnlySpan<byte> bytes) =>
        Detect(bytes) is not null || System.Text.Unicode.Utf8.IsValid(bytes);

    /// <param name="name">The file's name, for messages.</param>
    /// <param name="bytes">Its content.</param>
    /// <param name="encodingName">The encoding that the user gave, or empty for UTF-8 or UTF-16.</param>
    /// <param name="remedy">What to do about a file in another encoding.</param>
    /// <param name="suggestions">The same as data.</param>
    public static string Decode(
        string name, ReadOnlySpan<byte> bytes, string encodingName, string remedy, params SuggestedValue[] suggestions)
    {
        var encoding = Detect(bytes) ?? Named(encodingName.Length > 0 ? encodingName : "utf-8");
        var text = encoding.GetString(bytes).TrimStart('\uFEFF');
        var fault = text.AsSpan().IndexOfAny(Undecodable, '\0');
        if (fault >= 0)
        {
            var line = text[..fault].ReplaceLineEndings("\n").Count('\n') + 1;
            throw Refuse.File(name, [$"line {line}: this is not {encoding.WebName} text. {remedy}"], suggestions);
        }

        return text;
    }

    // A noncharacter, which unlike U+FFFD no file holds of itself.
    private const char Undecodable = '\uFFFF';

    private static Encoding? Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Named("utf-8"),
        [0xFF, 0xFE, 0, 0, ..] => Named("utf-32"),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Named("utf-16"),
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Named("utf-16BE"),
        _ => null,
    };

    private static Encoding Named(string name)
    {
        try
        {
            var fallback = new DecoderReplacementFallback($"{Undecodable}");
            return Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, fallback);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw Refuse.Field("the encoding", "a name such as utf-8 or windows-1252", name);
        }
    }
}
