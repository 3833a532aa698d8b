using System.Text;
using System.Text.RegularExpressions;
using Plm.Platform.Text;
using Plm.Versioning.Exchange.Incoming;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>Guesses the Windows code page of text that is not Unicode: the one in which it looks least odd.</summary>
internal static partial class CodePage
{
    private const int SampleBytes = 256 * 1024;
    private const string Remedy = "Name its encoding, such as windows-1252.";

    private static readonly SuggestedValue Suggestion = new("encoding");

    // Of those that fit equally well, the first wins.
    private static readonly string[] Candidates = ["windows-1252", "windows-1250", "windows-1251", "shift_jis", "gbk"];

    public static string Decode(ReadOnlySpan<byte> bytes, string fileName, string givenEncoding, Findings findings)
    {
        if (givenEncoding.Length > 0 || TextFile.IsUnicode(bytes) || IsDamagedUtf8(bytes))
        {
            return TextFile.Decode(fileName, bytes, givenEncoding, Remedy, Suggestion);
        }

        var name = Guess(bytes);
        var text = TextFile.Decode(fileName, bytes, name, Remedy, Suggestion);
        var examples = WordBeyondAscii().Matches(text).Select(word => word.Value).Distinct().Take(3);
        findings.Warn($"The file is not Unicode. It was read as {name}, which gives '{string.Join("', '", examples)}'. "
            + "If that is wrong, name its encoding.");
        return text;
    }

    private static string Guess(ReadOnlySpan<byte> bytes)
    {
        // All candidates agree on ASCII, so the sample starts just before the first other byte.
        var start = Math.Max(0, bytes.IndexOfAnyExceptInRange((byte)0, (byte)127) - 1);
        var sample = bytes[start..Math.Min(bytes.Length, start + SampleBytes)].ToArray();
        return Candidates.MinBy(candidate => Oddities().Count(EncodingOf(candidate).GetString(sample)))!;
    }

    private static Encoding EncodingOf(string name) => CodePagesEncodingProvider.Instance
        .GetEncoding(name, EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("\uFFFD\uFFFD"))!;

    /// <summary>A code page would garble all the characters that are whole.</summary>
    private static bool IsDamagedUtf8(ReadOnlySpan<byte> bytes)
    {
        var text = Encoding.UTF8.GetString(bytes[..Math.Min(bytes.Length, SampleBytes)]);
        var broken = text.Count('\uFFFD');
        var whole = text.Count(character => character > 127) - broken;
        return whole > 0 && whole >= broken;
    }

    // Controls; runs of accents or signs; a sign inside a word; scripts or cases that mix in one; half-width kana.
    [GeneratedRegex(
        @"[\u0080-\u009F\uFFFD\uE000-\uF8FF\uFF61-\uFF9F]|[\u00A1-\u02FF](?=[\u00A1-\u02FF\u2013-\u2122]{2})"
        + @"|(?<=\p{L})[¹³£¥¿¼¾¯ƒ](?=\p{L})|[¹¿£¥ƒ](?=\p{L})|(?<=\p{Ll}{2})[¹³](?!\w)"
        + @"|(?<=[A-Za-z])[\u0400-\u04FF\u3000-\u9FFF]|[\u0400-\u04FF\u3000-\u9FFF](?=[A-Za-z])"
        + @"|(?<=\p{Ll})[\u0400-\u042F]|[\u0402-\u0405\u0408-\u040F\u0452-\u0455\u0458-\u045F]"
        + @"|(?<=[\u0400-\u04FF])[^\u0000-\u007F\u0400-\u04FF«»°№]")]
    private static partial Regex Oddities();

    [GeneratedRegex(@"(?<!\w)\w{0,20}[^\u0000-\u007F]\w{0,20}")]
    private static partial Regex WordBeyondAscii();
}
