using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using Plm.Platform.Text;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Files;

internal sealed class FileApi(
    Database database,
    AccessGate gate,
    Finder finder,
    Locker locker,
    WorkingCopies copies,
    BlobStore blobs,
    FileFreeing freeing,
    Limits limits)
    : FileService.FileServiceBase
{
    // Small enough to stay off the large object heap.
    private const int ChunkSize = 64 * 1024;

    public override async Task<UploadFileResponse> UploadFile(
        IAsyncStreamReader<UploadFileRequest> requestStream, ServerCallContext context)
    {
        var call = Call.Of(context);
        var header = await requestStream.MoveNext(call.Cancellation) ? requestStream.Current : new UploadFileRequest();
        var file =
            new AttachedFile(header.File ?? new()) { Name = Names.Label("the file's name", header.File?.Name ?? "") };
        if (file.Size > limits.FileBytes)
        {
            throw Refuse.Limit(nameof(limits.FileBytes), limits.FileBytes);
        }

        // No byte is taken from a caller who could not attach it. A repeat is let through to its first answer.
        if (await database.FindAnswerAsync<UploadFileResponse>(call, header.RequestId) is null)
        {
            await database.WriteAsync(call, session => LockCopyAsync(session, header.Object), dryRun: true);
        }

        var path = blobs.NewIncomingPath();
        try
        {
            file.Sha256 = await ReceiveAsync(requestStream, file, path, call.Cancellation);
            return await StoreAsync(call, header, file, path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public override async Task DownloadFile(
        DownloadFileRequest request,
        IServerStreamWriter<DownloadFileResponse> responseStream,
        ServerCallContext context)
    {
        var call = Call.Of(context);
        var file = await database.ReadAsync(call, session => FindAsync(session, request));
        await using var bytes = await blobs.OpenAsync(file.Sha256, call.Cancellation)
            ?? throw Damaged(file, "are gone");
        await responseStream.WriteAsync(new() { File = file }, call.Cancellation);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[ChunkSize];
        while (await bytes.ReadAsync(buffer, call.Cancellation) is > 0 and var length)
        {
            hash.AppendData(buffer, 0, length);
            await responseStream.WriteAsync(
                new() { Data = UnsafeByteOperations.UnsafeWrap(buffer.AsMemory(0, length)) }, call.Cancellation);
        }

        if (Convert.ToHexStringLower(hash.GetHashAndReset()) != file.Sha256)
        {
            throw Damaged(file, "no longer match their hash");
        }
    }

    public override Task<FreeFilesResponse> FreeFiles(FreeFilesRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            // Two runs at once would each take the other for a backup.
            await session.LockAsync("free-files");
            return await freeing.RunAsync(session.Call, request.DryRun);
        });

    private static RefusalException Damaged(AttachedFile file, string how) =>
        new(ErrorReason.Damaged, $"The bytes of {file.Name} {how}.")
        {
            Subject = file.Name,
            Remedy = "Upload the file again.",
        };

    private async Task<Version> LockCopyAsync(Session session, ObjectRef? reference)
    {
        var copy = await locker.LockOneAsync(session, reference.ToModel());
        copy.RequireOpenForEdits("attach a file to");
        await gate.RequireAsync(session.Call, Permissions.ModifyContent, [copy]);
        return copy;
    }

    /// <summary>Writes the stream's bytes to a file, from its current message on, and returns their hash.</summary>
    private static async Task<string> ReceiveAsync(
        IAsyncStreamReader<UploadFileRequest> stream, AttachedFile file, string path, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        await using (var incoming = File.Create(path))
        {
            do
            {
                hash.AppendData(stream.Current.Data.Span);
                await incoming.WriteAsync(stream.Current.Data.Memory, cancellation);
            }
            while (incoming.Position <= file.Size && await stream.MoveNext(cancellation));
            if (incoming.Position != file.Size)
            {
                throw Damaged(file, $"did not come to the {file.Size} that were announced");
            }

            incoming.Flush(flushToDisk: true);
        }

        var sha256 = Convert.ToHexStringLower(hash.GetHashAndReset());
        if (file.Sha256.Length > 0 && !sha256.Equals(file.Sha256, StringComparison.OrdinalIgnoreCase))
        {
            throw Damaged(file, "do not match the hash that was announced");
        }

        return sha256;
    }

    /// <summary>Stores the bytes and then attaches them. In between, the upload keeps them from being freed.</summary>
    private async Task<UploadFileResponse> StoreAsync(
        Call call, UploadFileRequest header, AttachedFile file, string path)
    {
        var request = new UploadFileRequest { Object = header.Object, File = file, RequestId = header.RequestId };
        var uploadId = Guid.NewGuid();
        await database.WriteAsync(call, session => BlobUseStore.BeginUploadAsync(session, uploadId, file.Sha256));
        try
        {
            await blobs.KeepAsync(path, file.Sha256, call.Cancellation);
            return await database.WriteOnceAsync(call, request, async session =>
            {
                var copy = await LockCopyAsync(session, header.Object);
                if (header.HasSeenSha256)
                {
                    var present = (await ContentStore.FilesAsync(session, [copy.IterationId]))[copy.IterationId];
                    SeenValues.RequireFile(copy, present, file.Name, header.SeenSha256, file.Sha256);
                }

                var stored = new StoredFile(file.Name, file.Sha256, file.Size);
                await copies.EditAsync(
                    session, [copy], open => ContentStore.PutFileAsync(session, open[0].IterationId, stored));
                return new UploadFileResponse { File = file };
            });
        }
        finally
        {
            // A failure here must not hide the upload's own outcome. A row that stays behind runs out by itself.
            await database.WriteAsync(call, session => BlobUseStore.EndUploadAsync(session, uploadId))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<AttachedFile> FindAsync(Session session, DownloadFileRequest request)
    {
        var version = await finder.GetOneAsync(session, request.Object.ToModel());
        await gate.RequireAsync(session.Call, Permissions.Download, [version]);
        var iteration = request.Iteration == 0
            ? version
            : (await VersionStore.HistoryAsync(session, [version])).Find(one => one.Iteration == request.Iteration)
                ?? throw Refuse.NotFound($"iteration of {version.Label} numbered", $"{request.Iteration}");
        var files = (await ContentStore.FilesAsync(session, [iteration.IterationId]))[iteration.IterationId].ToList();
        if (files.Count == 0)
        {
            throw new RefusalException(ErrorReason.NotFound, $"{version.Label} has no files.");
        }

        if (files.FindAll(file => request.Name.Length == 0 || file.Name == request.Name) is not [var only])
        {
            var names = string.Join(", ", files.Select(file => file.Name));
            throw new RefusalException(ErrorReason.NotFound, $"Name one of the files of {version.Label}: {names}.");
        }

        return only.ToMessage();
    }
}
