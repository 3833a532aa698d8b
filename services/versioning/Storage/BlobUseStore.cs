namespace Plm.Versioning.Storage;

/// <summary>What holds stored bytes: the rows of files, uploads in progress and running backups.</summary>
internal static class BlobUseStore
{
    /// <summary>An older upload's row was left by a crash.</summary>
    private static readonly TimeSpan LongestUpload = TimeSpan.FromDays(1);

    /// <summary>Named in full, since a backup's connection has no schema of its own.</summary>
    private static Sql BackupLock => $"hashtextextended('versioning:backup', 0)";

    /// <summary>Holds bytes that are about to be stored. It waits while those very bytes are being freed.</summary>
    public static async Task BeginUploadAsync(Session session, Guid id, string sha256)
    {
        await LockAsync(session, [sha256]);
        await session.ExecuteAsync($"INSERT INTO uploads VALUES ({id}, {sha256}, {session.Now})");
    }

    public static Task EndUploadAsync(Session session, Guid id) =>
        session.ExecuteAsync($"DELETE FROM uploads WHERE id = {id} OR start_time < {session.Now - LongestUpload}");

    /// <summary>Keeps uploads of these bytes from beginning until the transaction ends.</summary>
    public static Task LockAsync(Session session, string[] hashes) => session.ExecuteAsync($"""
        SELECT pg_advisory_xact_lock(hashtextextended('versioning:file:' || hash, 0)) FROM unnest({hashes}) AS hash
        """);

    /// <summary>One statement, so that an upload cannot pass from one table to the other unseen.</summary>
    public static Task<List<string>> UnheldAmongAsync(Session session, string[] hashes) => session.QueryAsync(
        $"""
        SELECT hash FROM unnest({hashes}) AS hash
        WHERE NOT EXISTS (SELECT FROM files WHERE sha256 = hash)
          AND NOT EXISTS (SELECT FROM uploads WHERE sha256 = hash AND start_time >= {session.Now - LongestUpload})
        """,
        row => row.Text("hash"));

    /// <summary>Holds all bytes until the session's connection closes.</summary>
    public static Task BeginBackupAsync(Session session) =>
        session.ExecuteAsync($"SELECT pg_advisory_lock_shared({BackupLock})");

    /// <summary>False while a backup runs. Otherwise none begins until the transaction ends.</summary>
    public static Task<bool> TryExcludeBackupsAsync(Session session) =>
        session.ScalarAsync<bool>($"SELECT pg_try_advisory_xact_lock({BackupLock})");
}
