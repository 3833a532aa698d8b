using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using Plm.Common.V1;
using Plm.Versioning.V1;

namespace Plm.Client;

/// <summary>Moves files in constant memory, and checks their hashes at this end too.</summary>
public static class FileTransfer
{
    private const int ChunkSize = 64 * 1024;

    private static readonly TimeSpan LongestTransfer = TimeSpan.FromHours(12);

    /// <summary>Puts a file on the caller's working copy. A stream that can seek is first read for its hash.</summary>
    public static Task<AttachedFile> UploadAsync(
        this PlmClient client, ObjectRef copy, string name, Stream bytes, IProgress<long>? progress = null) =>
        PutAsync(client, new() { Object = copy }, name, bytes, progress);

    /// <summary>The same, unless a colleague has put a file of that name on the version since it was read.</summary>
    public static Task<AttachedFile> UploadAsSeenAsync(
        this PlmClient client, ObjectVersion seen, string name, Stream bytes, IProgress<long>? progress = null)
    {
        var hash = seen.Files.FirstOrDefault(file => file.Name == name.Trim())?.Sha256 ?? "";
        var header = new UploadFileRequest { Object = ObjectRef.ToVersion(seen.Id), SeenSha256 = hash };
        return PutAsync(client, header, name, bytes, progress);
    }

    /// <summary>Writes a file's bytes to a stream, which is of no use if this throws.</summary>
    public static async Task<AttachedFile> DownloadAsync(
        this PlmClient client, DownloadFileRequest request, Stream output, IProgress<long>? progress = null)
    {
        using var call = client.Files.DownloadFile(request, deadline: DateTime.UtcNow + LongestTransfer);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        AttachedFile? file = null;
        var written = 0L;
        await foreach (var part in call.ResponseStream.ReadAllAsync())
        {
            file ??= part.File;
            hash.AppendData(part.Data.Span);
            await output.WriteAsync(part.Data.Memory);
            written += part.Data.Length;
            progress?.Report(written);
        }

        return file?.Sha256 == Convert.ToHexStringLower(hash.GetHashAndReset())
            ? file
            : throw new InvalidDataException("The file was damaged on its way here. Try again.");
    }

    private static async Task<AttachedFile> PutAsync(
        PlmClient client, UploadFileRequest header, string name, Stream bytes, IProgress<long>? progress)
    {
        var file = new AttachedFile { Name = name, Size = bytes.Length };
        if (bytes.CanSeek)
        {
            file.Sha256 = Convert.ToHexStringLower(await SHA256.HashDataAsync(bytes));
            bytes.Position = 0;
        }

        using var call = client.Files.UploadFile(deadline: DateTime.UtcNow + LongestTransfer);
        var sending = SendAsync(
            call.RequestStream, new(header) { File = file, RequestId = $"{Guid.NewGuid()}" }, bytes, progress);

        // After a refusal nobody reads on, so the sending may never end.
        if (await Task.WhenAny(sending, call.ResponseAsync) == sending)
        {
            await sending;
        }

        return (await call).File;
    }

    /// <summary>Throws only if the bytes cannot be read. When the call has ended, its answer says how.</summary>
    private static async Task SendAsync(
        IClientStreamWriter<UploadFileRequest> call, UploadFileRequest header, Stream bytes, IProgress<long>? progress)
    {
        var buffer = new byte[ChunkSize];
        var sent = 0L;
        var isOpen = await WentAsync(() => call.WriteAsync(header));
        while (isOpen && await bytes.ReadAsync(buffer) is > 0 and var length)
        {
            isOpen = await WentAsync(() => call.WriteAsync(new() { Data = ByteString.CopyFrom(buffer, 0, length) }));
            sent += length;
            progress?.Report(sent);
        }

        if (isOpen)
        {
            await WentAsync(call.CompleteAsync);
        }
    }

    private static async Task<bool> WentAsync(Func<Task> write)
    {
        try
        {
            await write();
            return true;
        }
        catch (Exception failure)
            when (failure is RpcException or InvalidOperationException or OperationCanceledException or IOException)
        {
            return false;
        }
    }
}
