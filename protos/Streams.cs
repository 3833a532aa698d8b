using System.Runtime.CompilerServices;
using Google.Protobuf.Collections;
using Grpc.Core;

namespace Plm.Common.V1;

public static class Streams
{
    private const int ItemsPerMessage = 500;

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

    /// <summary>A streamed answer's first message, with the items of all the later ones added to its own.</summary>
    public static async Task<TMessage> JoinAsync<TMessage, TItem>(
        this AsyncServerStreamingCall<TMessage> call, Func<TMessage, RepeatedField<TItem>> items)
    {
        var parts = await call.CollectAsync(part => new[] { part });
        items(parts[0]).Add(parts.Skip(1).SelectMany(items));
        return parts[0];
    }

    /// <summary>Sends items in messages that any client takes. The first is sent even with none.</summary>
    public static async Task WritePartsAsync<TMessage, TItem>(
        this IServerStreamWriter<TMessage> stream, TMessage first, Func<TMessage, RepeatedField<TItem>> list,
        IEnumerable<TItem> items) where TMessage : new()
    {
        foreach (var chunk in items.Chunk(ItemsPerMessage).DefaultIfEmpty([]))
        {
            list(first).Add(chunk);
            await stream.WriteAsync(first);
            first = new();
        }
    }
}
