using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Rpc;
using Grpc.Core;
using Microsoft.Net.Http.Headers;
using Plm.Versioning.V1;
using HttpResponse = Microsoft.AspNetCore.Http.HttpResponse;

namespace Plm.Gateway.Rest;

/// <summary>Writes an answer as JSON, a stream as one JSON message on each line, and a file as its bytes.</summary>
internal static class RestResponse
{
    public const string Lines = "application/x-ndjson";

    private static readonly JsonFormatter Formatter = new(
        JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true)
            .WithTypeRegistry(TypeRegistry.FromMessages(
                ErrorInfo.Descriptor, PreconditionFailure.Descriptor, Suggestions.Descriptor)));

    /// <summary>A request that has this as a feature may change a file's headers, given its first part.</summary>
    public delegate void Presentation(IMessage first, HttpResponse http);

    public static bool IsFile(Rpc rpc) =>
        rpc.Method.OutputType.FindFieldByName("data") is { FieldType: FieldType.Bytes };

    public static async Task WriteAsync(
        Rpc rpc, IMessage request, IAsyncStreamReader<IMessage> answers, HttpResponse http)
    {
        while (await answers.MoveNext(http.HttpContext.RequestAborted))
        {
            if (IsFile(rpc))
            {
                var part = answers.Current;

                // A file's name comes before its bytes, and its headers can depend on both.
                if (part is DownloadFileResponse { File: { } file, Data.IsEmpty: true }
                    && await answers.MoveNext(http.HttpContext.RequestAborted))
                {
                    part = new DownloadFileResponse((DownloadFileResponse)answers.Current) { File = file };
                }

                await WriteBytesAsync(request, part, http);
            }
            else
            {
                if (!http.HasStarted)
                {
                    http.ContentType = rpc.Method.IsServerStreaming ? Lines : "application/json";
                }

                await http.WriteAsync($"{Formatter.Format(answers.Current)}\n");
            }
        }
    }

    /// <summary>Whatever a file holds, a browser saves it and does not run it.</summary>
    public static async Task WriteBytesAsync(IMessage request, IMessage part, HttpResponse http)
    {
        if (!http.HasStarted)
        {
            var disposition = new ContentDispositionHeaderValue("attachment");
            disposition.SetHttpFileName(
                (part as DownloadFileResponse)?.File.Name ?? $"bom.{Words.Of(((ExportBomRequest)request).Format)}");
            http.ContentType = "application/octet-stream";
            http.Headers.ContentDisposition = $"{disposition}";
            http.Headers.XContentTypeOptions = "nosniff";
            if (part is ExportBomResponse { Incomplete: true })
            {
                http.Headers["plm-incomplete"] = "true";
            }

            if (part is ExportBomResponse { Assumed: true })
            {
                http.Headers["plm-assumed"] = "true";
            }

            http.HttpContext.Features.Get<Presentation>()?.Invoke(part, http);
            await http.StartAsync();
        }

        await http.Body.WriteAsync(
            ((ByteString)part.Descriptor.FindFieldByName("data").Accessor.GetValue(part)).Memory);
    }

    public static async Task FailAsync(Rpc rpc, HttpContext http, RpcException refusal)
    {
        if (http.Response.HasStarted && IsFile(rpc))
        {
            // A download that is cut off must not look whole.
            http.Abort();
            return;
        }

        await FailAsync(http.Response, refusal);
    }

    public static Task FailAsync(HttpResponse http, RpcException refusal, int? httpStatus = null)
    {
        if (!http.HasStarted)
        {
            http.StatusCode = httpStatus ?? StatusOf(refusal.StatusCode);
            http.ContentType = "application/json";
        }

        var status = refusal.GetRpcStatus()
            ?? new() { Code = (int)refusal.StatusCode, Message = refusal.Status.Detail };
        return http.WriteAsync($"{{ \"error\": {Formatter.Format(status)} }}\n");
    }

    public static int StatusOf(StatusCode code) => code switch
    {
        StatusCode.InvalidArgument or StatusCode.FailedPrecondition or StatusCode.OutOfRange => 400,
        StatusCode.Unauthenticated => 401,
        StatusCode.PermissionDenied => 403,
        StatusCode.NotFound => 404,
        StatusCode.AlreadyExists or StatusCode.Aborted => 409,
        StatusCode.ResourceExhausted => 429,
        StatusCode.Cancelled => 499,
        StatusCode.Unavailable => 503,
        StatusCode.DeadlineExceeded => 504,
        _ => 500,
    };
}
