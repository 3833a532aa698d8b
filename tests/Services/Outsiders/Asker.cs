using System.IO.Compression;
using System.Text;
using Google.Protobuf;
using Grpc.Core;

namespace Plm.Tests.Outsiders;

/// <summary>All that a call told its caller. The trailers hold a refusal's details.</summary>
internal sealed record Reply(StatusCode Status, string Text, string Trailers)
{
    public bool IsFailure => Status is StatusCode.Internal or StatusCode.Unknown or StatusCode.Unavailable;
}

/// <summary>Calls any RPC by its descriptor, and gives all that comes back as text.</summary>
internal sealed class Asker(Server server, CallInvoker invoker, string token)
{
    private static readonly Marshaller<byte[]> Bytes = Marshallers.Create(bytes => bytes, bytes => bytes);

    public async Task<Reply> AskAsync(Rpc rpc, string json)
    {
        var request = JsonParser.Default.Parse(json, rpc.Method.InputType);
        var logEnd = request is WatchEventsRequest watch ? (await server.EventsAsync(watch.Service)).Count : 0;
        var method = new Method<byte[], byte[]>(
            MethodType.ServerStreaming, rpc.Method.Service.FullName, rpc.Method.Name, Bytes, Bytes);
        var options = new CallOptions([new("authorization", $"Bearer {token}")], DateTime.UtcNow + Patience);
        using var call = invoker.AsyncServerStreamingCall(method, host: null, options, request.ToByteArray());
        var parts = new List<IMessage>();
        try
        {
            await foreach (var bytes in call.ResponseStream.ReadAllAsync())
            {
                parts.Add(rpc.Method.OutputType.Parser.ParseFrom(bytes));
                if (parts[^1] is WatchEventsResponse { Event: null } progress && progress.Position >= logEnd)
                {
                    break;
                }
            }

            return new(StatusCode.OK, TextOf(parts), Trailers: "");
        }
        catch (RpcException refusal)
        {
            var trailers = refusal.Trailers.Select(entry => Encoding.UTF8.GetString(entry.ValueBytes));
            return new(refusal.StatusCode, TextOf(parts) + refusal.Status.Detail, string.Join('\n', trailers));
        }
    }

    /// <summary>JSON would hide a file's words in base64, and a page token's too.</summary>
    private static string TextOf(List<IMessage> parts)
    {
        using var file = new MemoryStream();
        var text = new StringBuilder();
        foreach (var part in parts)
        {
            foreach (var field in part.Descriptor.Fields.InFieldNumberOrder())
            {
                var value = field.Accessor.GetValue(part);
                if (value is ByteString data)
                {
                    data.WriteTo(file);
                    field.Accessor.Clear(part);
                }
                else if (value is string pageToken && field.Name == "next_page_token")
                {
                    text.Append(Encoding.UTF8.GetString(System.Buffers.Text.Base64Url.DecodeFromChars(pageToken)));
                }
            }

            text.Append(JsonFormatter.Default.Format(part));
        }

        var bytes = file.ToArray();
        return text + (bytes is [(byte)'P', (byte)'K', ..] ? Unzip(file) : Encoding.UTF8.GetString(bytes));
    }

    private static string Unzip(Stream file)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        var text = new StringBuilder();

        // A workbook's properties hold the time at which it was written.
        foreach (var entry in zip.Entries.Where(one => !one.FullName.StartsWith("docProps/", StringComparison.Ordinal)))
        {
            using var reader = new StreamReader(entry.Open());
            text.Append(reader.ReadToEnd());
        }

        return text.ToString();
    }
}
