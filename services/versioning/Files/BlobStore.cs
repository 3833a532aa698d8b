using Plm.Versioning.Storage;

namespace Plm.Versioning.Files;

public sealed record StoredBlob(string Sha256, long Size);

/// <summary>Holds each file's bytes once, under their SHA-256. An upload is first gathered in a local folder.</summary>
public abstract class BlobStore(string folder)
{
    private readonly DirectoryInfo _incoming = Directory.CreateDirectory(Path.Combine(folder, "incoming"));

    public static BlobStore Open(FileStoreOptions options) => options switch
    {
        { Folder.Length: 0 } => throw new InvalidOperationException("Set Plm__Files__Folder."),
        { Bucket.Length: 0 } => new FolderBlobStore(options.Folder),
        _ => new S3BlobStore(options),
    };

    /// <summary>
    /// Keeps every file from being freed until the session's connection closes. A backup calls it before its snapshot.
    /// </summary>
    public static Task HoldForBackupAsync(Session session) => BlobUseStore.BeginBackupAsync(session);

    public string NewIncomingPath() => Path.Combine(_incoming.FullName, $"{Guid.NewGuid():N}");

    /// <summary>Deletes what a crash left behind. Another replica's uploads are younger than this.</summary>
    public void SweepIncoming()
    {
        foreach (var file in _incoming.EnumerateFiles()
            .Where(file => file.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-1)))
        {
            file.Delete();
        }
    }

    /// <summary>Stores a complete incoming file durably, in place of any earlier copy, which may be damaged.</summary>
    public abstract Task KeepAsync(string incomingPath, string sha256, CancellationToken cancellation);

    /// <summary>The same for a file that is small enough to be in memory.</summary>
    public async Task KeepBytesAsync(ReadOnlyMemory<byte> bytes, string sha256, CancellationToken cancellation)
    {
        var path = NewIncomingPath();
        try
        {
            await using (var incoming = File.Create(path))
            {
                await incoming.WriteAsync(bytes, cancellation);
                incoming.Flush(flushToDisk: true);
            }

            await KeepAsync(path, sha256, cancellation);
        }
        finally
        {
            File.Delete(path);
        }
    }

    /// <summary>Null when the bytes are gone.</summary>
    public abstract Task<Stream?> OpenAsync(string sha256, CancellationToken cancellation);

    /// <summary>Every stored file. Whatever else lies in the folder or bucket is left out.</summary>
    public abstract IAsyncEnumerable<StoredBlob> ListAsync(CancellationToken cancellation);

    /// <summary>It cannot be canceled, since it must not outlast the lock under which it was decided.</summary>
    public abstract Task DeleteAsync(string sha256);

    protected static bool IsHash(string name) => name.Length == 64 && name.All(char.IsAsciiHexDigitLower);
}
