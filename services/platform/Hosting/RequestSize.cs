using System.Buffers;
using System.Buffers.Binary;
using Microsoft.AspNetCore.Http;

namespace Plm.Platform.Hosting;

internal static class RequestSize
{
    // A message starts with a byte that says whether it is compressed, and four that give its length.
    private const int PrefixBytes = 5;

    /// <summary>The length that a gRPC call announces for its first message. The body is left unread.</summary>
    public static async Task<long> PeekAsync(HttpContext http)
    {
        var body = http.Request.BodyReader;
        var arrived = (await body.ReadAtLeastAsync(PrefixBytes, http.RequestAborted)).Buffer;
        var length = arrived.Length < PrefixBytes
            ? 0
            : BinaryPrimitives.ReadUInt32BigEndian(arrived.Slice(1, PrefixBytes - 1).ToArray());
        body.AdvanceTo(arrived.Start);
        return length;
    }
}
