using Plm.Access.V1;
using Plm.Platform.Events;

namespace Plm.Access.Storage;

/// <summary>What finds a token's row: a session's id and signing key, or an API token's hash.</summary>
internal readonly record struct TokenProof(long Id, string KeyId, string Hash)
{
    public static TokenProof OfSession(long id, string keyId) => new(id, keyId, Hash: "");

    public static TokenProof OfHash(byte[] hash) => new(Id: 0, KeyId: "", Convert.ToHexString(hash));
}

/// <summary>A token that is neither revoked nor expired, and the nonce that the policy had when it was read.</summary>
internal sealed record LiveToken(Token Token, Guid PolicyNonce);

/// <summary>The rows of API tokens and sessions. Each that is added or revoked is logged.</summary>
internal static class TokenStore
{
    public const string SessionKind = "session";
    public const string ApiKind = "api";
    public const string BootstrapKind = "bootstrap";

    public static async Task<Dictionary<TokenProof, LiveToken>> FindLiveAsync(Session session, List<TokenProof> proofs)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT tokens.*, nonce FROM tokens, policy
            WHERE (id = ANY({proofs.Column(one => one.Id)})
              OR hash = ANY({proofs.Column(one => Convert.FromHexString(one.Hash))})) AND {Live(session.Now)}
            """,
            row => (ProofOf(row), new LiveToken(Read(row), row.Get<Guid>("nonce"))));
        return rows.ToDictionary();
    }

    public static Task<bool> WasEverIssuedAsync(Session session, byte[] hash) =>
        session.ScalarAsync<bool>($"SELECT true FROM tokens WHERE hash = {hash}");

    public static Task<List<Token>> ListAsync(Session session, string user, Page page) => session.QueryAsync(
        $"""
        SELECT * FROM tokens WHERE user_name = {user} AND id > {page.AfterId} AND {Live(session.Now)}
        ORDER BY id LIMIT {page.Size + 1}
        """,
        Read);

    public static async Task<Token> InsertAsync(
        Session session, Token draft, byte[]? hash, string? keyId, DateTimeOffset? expiry)
    {
        var inserted = await session.QueryAsync(
            $"""
            INSERT INTO tokens (user_name, kind, hash, key_id, label, read_only, create_time, expire_time)
            VALUES ({draft.User}, {draft.Kind}, {hash}, {keyId}, {draft.Label}, {draft.ReadOnly}, {session.Now},
              {expiry})
            RETURNING *
            """,
            Read);
        await session.LogAsync("created", inserted.Select(ToSubject));
        return inserted[0];
    }

    public static Task DeleteExpiredAsync(Session session, string user) =>
        session.ExecuteAsync($"DELETE FROM tokens WHERE user_name = {user} AND expire_time < {session.Now}");

    /// <summary>False when there is no such live token, or it is not the caller's to revoke.</summary>
    public static async Task<bool> RevokeAsync(Session session, long id)
    {
        Sql isCallers = $"{session.Call.IsAdministrator} OR user_name = {session.Call.User}";
        return await RevokeWhereAsync(session, $"id = {id} AND ({isCallers})") > 0;
    }

    public static Task RevokeSessionsAsync(Session session, string user, long exceptId) =>
        RevokeWhereAsync(session, $"user_name = {user} AND kind = {SessionKind} AND id <> {exceptId}");

    public static Task RevokeBootstrapAsync(Session session) => RevokeWhereAsync(session, $"kind = {BootstrapKind}");

    private static async Task<int> RevokeWhereAsync(Session session, Sql condition)
    {
        var revoked = await session.QueryAsync(
            $"UPDATE tokens SET revoked = true WHERE ({condition}) AND {Live(session.Now)} RETURNING *", Read);
        await session.LogAsync("revoked", revoked.Select(ToSubject));
        return revoked.Count;
    }

    private static Sql Live(DateTimeOffset now) => $"NOT revoked AND (expire_time IS NULL OR expire_time > {now})";

    private static Subject ToSubject(Token token) =>
        new() { Id = token.Id, Type = "token", Number = token.User, Details = { ["kind"] = token.Kind } };

    private static TokenProof ProofOf(Row row) => row.IsNull("hash")
        ? TokenProof.OfSession(row.Id("id"), row.Text("key_id"))
        : TokenProof.OfHash(row.Get<byte[]>("hash"));

    private static Token Read(Row row) => new()
    {
        Id = row.Id("id"),
        User = row.Text("user_name"),
        Kind = row.Text("kind"),
        Label = row.Text("label"),
        ReadOnly = row.Flag("read_only"),
        CreateTime = row.Time("create_time"),
        ExpireTime = row.Time("expire_time"),
    };
}
