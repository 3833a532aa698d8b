using System.IO.Compression;
using System.Security.Cryptography;

namespace Plm.Standalone.Backups;

/// <summary>Adds the stored files to a backup. One that is gone or damaged does not stop the others.</summary>
internal sealed class FileBackup(Installation source, ZipArchive zip)
{
    private readonly byte[] _buffer = new byte[1 << 16];

    /// <summary>Notes each file in the manifest, as sound or as lost. Returns the number of sound ones.</summary>
    public async Task<int> AddAsync(List<string> hashes, Manifest manifest)
    {
        var lost = new List<string>();
        foreach (var sha256 in hashes)
        {
            if (await TryAddAsync(sha256))
            {
                manifest.Hashes[Manifest.Files + sha256] = sha256;
            }
            else
            {
                lost.Add(sha256);
            }
        }

        manifest.LostFiles.AddRange(await DescribeAsync(lost));
        return hashes.Count - lost.Count;
    }

    private static bool IsUnreadable(Exception failure) => failure is IOException or UnauthorizedAccessException;

    /// <summary>An entry cannot be taken back, so a damaged file stays in the archive, where nothing uses it.</summary>
    private async Task<bool> TryAddAsync(string sha256)
    {
        await using var bytes = await TryOpenAsync(sha256);
        if (bytes is null)
        {
            return false;
        }

        // Only reading is forgiven. A failure to write stops the backup.
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        await using var entry = await zip.CreateEntry(Manifest.Files + sha256, CompressionLevel.Fastest).OpenAsync();
        while (await ReadOrEndAsync(bytes) is > 0 and var length)
        {
            hash.AppendData(_buffer, 0, length);
            await entry.WriteAsync(_buffer.AsMemory(0, length));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset()) == sha256;
    }

    private async Task<Stream?> TryOpenAsync(string sha256)
    {
        var files = source.Files;
        try
        {
            return await files.OpenAsync(sha256, default);
        }
        catch (Exception failure) when (IsUnreadable(failure))
        {
            return null;
        }
    }

    private async Task<int> ReadOrEndAsync(Stream bytes)
    {
        try
        {
            return await bytes.ReadAsync(_buffer);
        }
        catch (Exception failure) when (IsUnreadable(failure))
        {
            return 0;
        }
    }

    /// <summary>A file that has left its working copy since the snapshot is named by its hash.</summary>
    private Task<List<string>> DescribeAsync(List<string> hashes) => source.Session.QueryAsync(
        $"""
        SELECT DISTINCT coalesce(f.name || ' of ' || m.number || ' ' || v.revision, lost.sha256) AS holder
        FROM unnest({hashes.ToArray()}) AS lost (sha256) LEFT JOIN versioning.files f USING (sha256)
          LEFT JOIN versioning.iterations i ON i.id = f.iteration_id
          LEFT JOIN versioning.versions v ON v.id = i.version_id LEFT JOIN versioning.masters m ON m.id = v.master_id
        ORDER BY holder
        """,
        row => row.Text("holder"));
}
