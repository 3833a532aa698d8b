using Google.Protobuf.Collections;

namespace Plm.Common.V1;

public static class Pages
{
    public const int Largest = 1000;

    /// <summary>Reads a paged list to its end. The function gets each page's token.</summary>
    public static async Task<List<T>> CollectAsync<T>(
        Func<string, Task<(RepeatedField<T> Items, string NextToken)>> fetch)
    {
        var all = new List<T>();
        var token = "";
        do
        {
            (var items, token) = await fetch(token);
            all.AddRange(items);
        }
        while (token.Length > 0);
        return all;
    }
}
