using Grpc.Core;

namespace Plm.Common.V1;

public static class Streams
{
    /// <summary>Reads a streamed answer to its end, and joins the items of its messages.</summary>
    public static async Task<List<TItem>> CollectAsync<TMessage, TItem>(
        this AsyncServerStreamingCall<TMessage> call, Func<TMessage, IEnumerable<TItem>> items)
    {
        using (call)
        {
            var all = new List<TItem>();
            while (await call.ResponseStream.MoveNext(CancellationToken.None))
            {
                all.AddRange(items(call.ResponseStream.Current));
            }

            return all;
        }
    }
}
