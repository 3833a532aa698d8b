using Plm.Platform.Events;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Files;

/// <summary>
/// Deletes the bytes that nothing holds. A row of files is either copied from another, which holds the bytes already,
/// or made by an upload or a guard's amendment, each of which claims them before it stores them. A checked-in iteration
/// never loses its rows.
/// </summary>
internal sealed class FileFreeing(Database database, BlobStore blobs)
{
    private const int FilesPerQuery = 1000;
    private const int MostListed = 1000;

    /// <summary>A backup that begins, and an upload of one of these files, wait until so many are deleted.</summary>
    private const int FilesPerTransaction = 50;

    public async Task<FreeFilesResponse> RunAsync(Call call, bool dryRun)
    {
        var answer = new FreeFilesResponse();
        await foreach (var stored in blobs.ListAsync(call.Cancellation).Chunk(FilesPerQuery))
        {
            var unheld = await database.PeekAsync(call, session => UnheldAsync(session, stored));
            foreach (var batch in unheld.Chunk(FilesPerTransaction))
            {
                var freed = dryRun ? batch : await database.WriteAsync(call, session => DeleteAsync(session, batch));
                answer.Count += freed.Length;
                answer.Size += freed.Sum(blob => blob.Size);
                answer.Files.Add(freed.Take(MostListed - answer.Files.Count)
                    .Select(blob => new AttachedFile { Sha256 = blob.Sha256, Size = blob.Size }));
            }
        }

        return answer;
    }

    private static async Task<StoredBlob[]> UnheldAsync(Session session, StoredBlob[] stored)
    {
        var unheld = await BlobUseStore.UnheldAmongAsync(session, stored.Column(blob => blob.Sha256));
        return [.. stored.IntersectBy(unheld, blob => blob.Sha256)];
    }

    private async Task<StoredBlob[]> DeleteAsync(Session session, StoredBlob[] candidates)
    {
        // A backup's snapshot may name a file whose working copy has been discarded since.
        if (!await BlobUseStore.TryExcludeBackupsAsync(session))
        {
            throw new RefusalException(ErrorReason.InUse, "A backup is running, and may still need these files.")
            {
                Remedy = "Free them once it has ended.",
            };
        }

        await BlobUseStore.LockAsync(session, candidates.Column(blob => blob.Sha256));
        var unheld = await UnheldAsync(session, candidates);
        await session.LogAsync("freed", unheld.Select(blob =>
            new Subject { Type = "file", Number = blob.Sha256, Details = { ["size"] = $"{blob.Size}" } }));
        foreach (var blob in unheld)
        {
            await blobs.DeleteAsync(blob.Sha256);
        }

        return unheld;
    }
}
