using System.Collections;
using System.Runtime.CompilerServices;
using Google.Protobuf;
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

    /// <summary>A streamed answer as one message: its first, with all the later ones merged in.</summary>
    public static async Task<TMessage> JoinAsync<TMessage>(this AsyncServerStreamingCall<TMessage> call)
        where TMessage : IMessage<TMessage>
    {
        var parts = await call.CollectAsync(part => new[] { part });
        parts[1..].ForEach(parts[0].MergeFrom);
        return parts[0];
    }

    /// <summary>Sends an answer in messages that any client takes, and uses it up. A short one stays whole.</summary>
    public static async Task WritePartsAsync<TMessage>(this IServerStreamWriter<TMessage> stream, TMessage whole)
        where TMessage : IMessage<TMessage>
    {
        foreach (var part in CutOff(whole).Cast<TMessage>().Prepend(whole))
        {
            await stream.WriteAsync(part);
        }
    }

    /// <summary>The same for items that are made as they are sent. The first is sent even with none.</summary>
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

    /// <summary>Cuts a message's long lists short, and returns messages of its type that hold the rest.</summary>
    private static List<IMessage> CutOff(IMessage message)
    {
        var rest = new List<IMessage>();
        IMessage Another()
        {
            rest.Add(message.Descriptor.Parser.ParseFrom(ByteString.Empty));
            return rest[^1];
        }

        foreach (var field in message.Descriptor.Fields.InFieldNumberOrder().Select(field => field.Accessor))
        {
            if (field.GetValue(message) is IMessage inner)
            {
                CutOff(inner).ForEach(part => field.SetValue(Another(), part));
            }
            else if (field.GetValue(message) is IList { Count: > ItemsPerMessage } list)
            {
                var chunks = list.Cast<object>().Chunk(ItemsPerMessage).ToList();
                list.Clear();
                foreach (var (index, chunk) in chunks.Index())
                {
                    var target = index == 0 ? list : (IList)field.GetValue(Another());
                    Array.ForEach(chunk, item => target.Add(item));
                }
            }
        }

        return rest;
    }
}
