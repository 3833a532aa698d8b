using System.Buffers.Text;
using System.Globalization;
using System.Text;

namespace Plm.Platform.Data;

/// <summary>A request for a page of a list that is ordered by a text key.</summary>
public sealed class Page
{
    public Page(int size, string token)
    {
        Size = size switch
        {
            < 0 => throw Refuse.Field("page_size", "0 or more", $"{size}"),
            0 => 100,
            _ => Math.Min(size, 1000),
        };
        After = Base64Url.IsValid(token)
            ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(token))
            : throw BadToken(token);
    }

    public int Size { get; }

    /// <summary>The last key of the page before.</summary>
    public string After { get; }

    /// <summary>The same, for a list whose keys come from <see cref="KeyOf"/>.</summary>
    public long AfterId
    {
        get
        {
            if (After.Length == 0)
            {
                return 0;
            }

            return long.TryParse(After, CultureInfo.InvariantCulture, out var id) ? id : throw BadToken(After);
        }
    }

    public static string TokenAfter(string key) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(key));

    public static string KeyOf(long id) => id.ToString("D19", CultureInfo.InvariantCulture);

    /// <summary>Cuts the page from items that include at least one more than it holds, if there are more.</summary>
    public (List<T> Items, string NextToken) Cut<T>(IEnumerable<T> items, Func<T, string> key)
    {
        var page = items.Where(item => string.CompareOrdinal(key(item), After) > 0)
            .OrderBy(key, StringComparer.Ordinal)
            .Take(Size + 1)
            .ToList();
        return page.Count <= Size
            ? (page, "")
            : (page[..Size], TokenAfter(key(page[Size - 1])));
    }

    private static RefusalException BadToken(string token) =>
        Refuse.Field("page_token", "the next_page_token of the page before", token);
}
