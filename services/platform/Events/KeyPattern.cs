namespace Plm.Platform.Events;

/// <summary>Matches event keys as an AMQP topic binding does: * is one word, and # any number.</summary>
public sealed class KeyPattern
{
    private const int MostWords = 5;

    private readonly string[] _words;

    public KeyPattern(string text)
    {
        _words = (text.Length > 0 ? text : "#").Split('.');
        if (_words.Length > MostWords || !Array.TrueForAll(_words, word => word is "*" or "#" || IsPlainWord(word)))
        {
            throw Refuse.Field("the pattern", "words, * and # between dots, as in change.released.#", text);
        }
    }

    public bool Matches(string key) => Matches(_words, key.Split('.'));

    private static bool IsPlainWord(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');

    private static bool Matches(ReadOnlySpan<string> pattern, ReadOnlySpan<string> key) => pattern switch
    {
        [] => key.IsEmpty,
        ["#", .. var rest] => Matches(rest, key) || (!key.IsEmpty && Matches(pattern, key[1..])),
        [var word, .. var rest] => !key.IsEmpty && (word == "*" || word == key[0]) && Matches(rest, key[1..]),
    };
}
