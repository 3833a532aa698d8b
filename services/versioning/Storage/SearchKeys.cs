using System.Security.Cryptography;
using System.Text;

namespace Plm.Versioning.Storage;

/// <summary>The forms in which text is indexed and looked for.</summary>
internal static class SearchKeys
{
    public static string OfIdentity(Master master) =>
        NameKey.Of($"{master.Number} {Bare(master.Number.Text)} {master.Name}");

    /// <summary>A hash, since a value may be longer than an index entry.</summary>
    public static string OfAttribute(string name, string value) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(NameKey.Of($"{name}={value}"))), 0, 12);

    /// <summary>Without punctuation, so that bm1410 finds BM-1410.</summary>
    public static string Bare(string number) => string.Concat(number.Where(char.IsLetterOrDigit));

    /// <summary>A LIKE pattern in which the word's own characters are only text.</summary>
    public static string Containing(string word) => ContainingAsTyped(NameKey.Of(word));

    /// <summary>The same for text that is not stored as a key.</summary>
    public static string ContainingAsTyped(string word) =>
        $"%{string.Concat(word.Select(c => c is '%' or '_' or '\\' ? $"\\{c}" : $"{c}"))}%";
}
