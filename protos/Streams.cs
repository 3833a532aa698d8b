using System.Runtime.CompilerServices;
using Grpc.Core;

namespace Plm.Common.V1;

public static class Streams
{
    /// <summary>The items of a streamed answer's messages, as they come. Leaving early ends the call.</summary>
    public static async IAsyncEnumerable<TItem> ReadAllAsync<TMessage, TItem>(
        this AsyncServerStreamingCall<TMessage> call, Func<TMessage, IEnumerable<TItem>> items,
        [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using (call)
        {
            while (await call.ResponseStream.MoveNext(cancellation))
            {
                foreach (var item in items(call.ResponseStream.Current))
                {
                    yield return item;
                }
            }
        }
    }

    public static async Task<List<TItem>> CollectAsync<TMessage, TItem>(
        this AsyncServerStreamingCall<TMessage> call, Func<TMessage, IEnumerable<TItem>> items) =>
        await call.ReadAllAsync(items).ToListAsync();
}
