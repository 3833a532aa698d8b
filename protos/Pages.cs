using System.Runtime.CompilerServices;
using Google.Protobuf;
using Grpc.Core;

namespace Plm.Common.V1;

public static class Pages
{
    public const int Largest = 1000;

    /// <summary>
    /// Reads a paged list, fetching each page when it is needed. The call is a client's method, as it is.
    /// </summary>
    public static async IAsyncEnumerable<TItem> ReadAllAsync<TRequest, TPage, TItem>(
        TRequest request, Func<TRequest, CallOptions, AsyncUnaryCall<TPage>> call,
        Func<TPage, IEnumerable<TItem>> items,
        [EnumeratorCancellation] CancellationToken cancellation =
            default) where TRequest : IMessage<TRequest> where TPage : IMessage
    {
        request = request.Clone();
        var size = request.Descriptor.FindFieldByName("page_size").Accessor;
        var token = request.Descriptor.FindFieldByName("page_token").Accessor;
        size.SetValue(request, size.GetValue(request) is 0 ? Largest : size.GetValue(request));
        do
        {
            var page = await call(request, new(cancellationToken: cancellation));
            token.SetValue(request, page.Descriptor.FindFieldByName("next_page_token").Accessor.GetValue(page));
            foreach (var item in items(page))
            {
                yield return item;
            }
        }
        while (token.GetValue(request) is not "");
    }

    public static async Task<List<TItem>> CollectAsync<TRequest, TPage, TItem>(
        TRequest request, Func<TRequest, CallOptions, AsyncUnaryCall<TPage>> call,
        Func<TPage, IEnumerable<TItem>> items) where TRequest : IMessage<TRequest> where TPage : IMessage =>
        await ReadAllAsync(request, call, items).ToListAsync();
}
