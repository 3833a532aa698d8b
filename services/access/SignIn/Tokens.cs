using System.Security.Cryptography;
using System.Text;
using Plm.Access.People;
using Plm.Access.Policies;
using Plm.Access.V1;
using Plm.Platform.Events;

namespace Plm.Access.SignIn;

/// <summary>
/// Issues, finds and revokes API tokens and sessions. Each use reads the token's row, so none is cached.
/// </summary>
internal sealed class Tokens(Database database, PolicyCache cache, SigningKeys keys, TimeProvider clock)
{
    public const string SessionKind = "session";

    private static readonly TimeSpan SessionLifetime = TimeSpan.FromHours(12);

    private readonly Batcher<Proof, Dictionary<Proof, (Token, Guid)>> _lookUps =
        new(batch => LookUpAsync(database, clock, batch));

    public async Task<AuthenticateResponse> AuthenticateAsync(string secret, CancellationToken cancellation)
    {
        var call = Call.System(cancellation);
        var (token, nonce) = await FindWithPolicyAsync(call, secret);
        var evaluator = await cache.AtAsync(call, nonce);
        return !evaluator.IsEnabled(token.User) ? throw Invalid() : new()
        {
            User = token.User,
            Administrator = evaluator.IsAdministrator(token.User),
            ReadOnly = token.ReadOnly,
            PolicyRevision = evaluator.Policy.Revision,
        };
    }

    public async Task<Token> FindAsync(Call call, string secret) => (await FindWithPolicyAsync(call, secret)).Token;

    private async Task<(Token Token, Guid Nonce)> FindWithPolicyAsync(Call call, string secret)
    {
        var proof = await keys.VerifyAsync(call, secret) is var (id, keyId)
            ? new Proof(id, keyId, "")
            : new Proof(0, "", Convert.ToHexString(Hash(secret)));
        var found = await _lookUps.AskAsync(proof, call.Cancellation);
        return found.TryGetValue(proof, out var known) ? known : throw Invalid();
    }

    private static async Task<Dictionary<Proof, (Token, Guid)>> LookUpAsync(
        Database database, TimeProvider clock, List<Proof> batch)
    {
        var proofs = batch.Distinct().ToList();
        var rows = await database.QueryAsync(
            Call.System(CancellationToken.None),
            $"""
            SELECT tokens.*, nonce FROM tokens, policy
            WHERE (id = ANY({proofs.Column(one => one.Id)})
              OR hash = ANY({proofs.Column(one => Convert.FromHexString(one.Hash))})) AND {Live(clock.GetUtcNow())}
            """,
            row => (
                row.IsNull("hash")
                    ? new Proof(row.Id("id"), row.Text("key_id"), "")
                    : new Proof(0, "", Convert.ToHexString(row.Get<byte[]>("hash"))),
                (Read(row), row.Get<Guid>("nonce"))));
        return rows.ToDictionary();
    }

    /// <summary>
    /// Whether it is the token of a sign-in that the user has just made, with a password or with the provider.
    /// </summary>
    public async Task<bool> IsFreshSessionAsync(Call call, string user, string secret) =>
        await keys.VerifyAsync(call, secret) is not null
        && await FindAsync(call, secret) is var token && token.User == user
        && clock.GetUtcNow() - token.CreateTime.ToDateTimeOffset() < TimeSpan.FromMinutes(5);

    public async Task<(string Secret, Token Token)> StartSessionAsync(Session session, string user, string method)
    {
        var key = await keys.CurrentAsync(session);
        await session.ExecuteAsync($"DELETE FROM tokens WHERE user_name = {user} AND expire_time < {session.Now}");
        var draft = new Token { User = user, Kind = SessionKind, Label = method };
        var token = await InsertAsync(session, draft, hash: null, key.KeyId, session.Now + SessionLifetime);
        return (SigningKeys.Sign(token, key), token);
    }

    public static async Task<(string Secret, Token Token)> CreateAsync(
        Session session, Token draft, DateTimeOffset expiry)
    {
        var secret = $"plm_{Secrets.Generate()}";
        return (secret, await InsertAsync(session, draft, Hash(secret), keyId: null, expiry));
    }

    /// <summary>Accepts the configured token of admin, unless it was ever accepted before.</summary>
    public static async Task BootstrapAsync(Session session, string secret)
    {
        if (secret.Length == 0
            || await session.ScalarAsync<bool>($"SELECT true FROM tokens WHERE hash = {Hash(secret)}"))
        {
            return;
        }

        if (secret.Length < 32)
        {
            throw new InvalidOperationException("Plm__AdminToken must have 32 or more characters.");
        }

        await RevokeAsync(session, $"kind = 'bootstrap'");
        var draft = new Token { User = UserDirectory.Admin, Kind = "bootstrap" };
        await InsertAsync(session, draft, Hash(secret), keyId: null, expiry: null);
    }

    public static Task<List<Token>> ListAsync(Session session, string user, Page page) => session.QueryAsync(
        $"""
        SELECT * FROM tokens WHERE user_name = {user} AND id > {page.AfterId} AND {Live(session.Now)}
        ORDER BY id LIMIT {page.Size + 1}
        """,
        Read);

    /// <summary>Revokes the live tokens that meet a condition, and says how many there were.</summary>
    public static async Task<int> RevokeAsync(Session session, Sql condition)
    {
        var revoked = await session.QueryAsync(
            $"UPDATE tokens SET revoked = true WHERE ({condition}) AND {Live(session.Now)} RETURNING *", Read);
        await session.LogAsync("revoked", revoked.Select(ToSubject));
        return revoked.Count;
    }

    private static async Task<Token> InsertAsync(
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

    private static Sql Live(DateTimeOffset now) => $"NOT revoked AND (expire_time IS NULL OR expire_time > {now})";

    // A token is 256 random bits, so a fast hash without salt is enough.
    private static byte[] Hash(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    private static Subject ToSubject(Token token) =>
        new() { Id = token.Id, Type = "token", Number = token.User, Details = { ["kind"] = token.Kind } };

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

    private static RefusalException Invalid() =>
        new(ErrorReason.NotSignedIn, "The token is wrong, expired or revoked, or its user is disabled.")
        {
            Remedy = "Sign in again, or ask for a new token.",
        };

    /// <summary>What finds a token's row: a session's id and signing key, or an API token's hash.</summary>
    private readonly record struct Proof(long Id, string KeyId, string Hash);
}
