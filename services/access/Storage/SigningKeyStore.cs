namespace Plm.Access.Storage;

/// <summary>A private key that signs sessions, sealed with the service key.</summary>
internal sealed record SealedKey(string Id, byte[] Bytes);

internal static class SigningKeyStore
{
    public static Task AddAsync(Session session, SealedKey key) =>
        session.ExecuteAsync($"INSERT INTO signing_keys (id, sealed_key) VALUES ({key.Id}, {key.Bytes})");

    /// <summary>Deletes the keys whose sessions have all expired, or all keys and so all sessions.</summary>
    public static Task DeleteAsync(Session session, bool evenIfInUse) => session.ExecuteAsync($"""
        DELETE FROM signing_keys key WHERE {evenIfInUse} OR NOT EXISTS
          (SELECT FROM tokens WHERE key_id = key.id AND expire_time > {session.Now})
        """);

    /// <summary>The newest key, which cannot be deleted until the transaction ends.</summary>
    public static async Task<SealedKey?> HoldNewestAsync(Session session) =>
        (await session.QueryAsync($"SELECT * FROM signing_keys ORDER BY sequence DESC LIMIT 1 FOR SHARE", Read))
            .FirstOrDefault();

    public static async Task<SealedKey?> FindAsync(Session session, string id) =>
        (await session.QueryAsync($"SELECT * FROM signing_keys WHERE id = {id}", Read)).FirstOrDefault();

    private static SealedKey Read(Row row) => new(row.Text("id"), row.Get<byte[]>("sealed_key"));
}
