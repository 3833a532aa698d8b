using System.Security.Cryptography;
using System.Text;
using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;

namespace Plm.Access.SignIn;

/// <summary>Issues and finds API tokens and sessions. Each use reads the token's row, so none is cached.</summary>
internal sealed class Tokens(Database database, PolicyCache cache, SigningKeys keys, TimeProvider clock)
{
    private static readonly TimeSpan SessionLifetime = TimeSpan.FromHours(12);
    private static readonly TimeSpan FreshFor = TimeSpan.FromMinutes(5);

    private readonly Batcher<TokenProof, Dictionary<TokenProof, LiveToken>> _lookUps = new(batch => database.PeekAsync(
        Call.System(CancellationToken.None), session => TokenStore.FindLiveAsync(session, [.. batch.Distinct()])));

    public async Task<AuthenticateResponse> AuthenticateAsync(string secret, CancellationToken cancellation)
    {
        var call = Call.System(cancellation);
        var (token, policyNonce) = await FindLiveAsync(call, secret);
        var evaluator = await cache.AtAsync(call, policyNonce);
        if (!evaluator.IsEnabled(token.User))
        {
            throw Invalid();
        }

        return new()
        {
            User = token.User,
            Administrator = evaluator.IsAdministrator(token.User),
            Outsider = !evaluator.IsInsider(token.User),
            ReadOnly = token.ReadOnly,
            PolicyRevision = evaluator.Policy.Revision,
        };
    }

    public async Task<Token> FindAsync(Call call, string secret) => (await FindLiveAsync(call, secret)).Token;

    /// <summary>
    /// Whether it is the token of a sign-in that the user has just made, with a password or with the provider.
    /// </summary>
    public async Task<bool> IsFreshSessionAsync(Call call, string user, string secret)
    {
        if (await keys.VerifyAsync(call, secret) is null)
        {
            return false;
        }

        var token = await FindAsync(call, secret);
        return token.User == user && clock.GetUtcNow() - token.CreateTime.ToDateTimeOffset() < FreshFor;
    }

    public async Task<(string Secret, Token Token)> StartSessionAsync(Session session, string user, string method)
    {
        var key = await keys.CurrentAsync(session);
        await TokenStore.DeleteExpiredAsync(session, user);
        var draft = new Token { User = user, Kind = TokenStore.SessionKind, Label = method };
        var token = await TokenStore.InsertAsync(session, draft, hash: null, key.KeyId, session.Now + SessionLifetime);
        return (SigningKeys.Sign(token, key), token);
    }

    public static async Task<(string Secret, Token Token)> CreateAsync(
        Session session, Token draft, DateTimeOffset expiry)
    {
        var secret = $"plm_{Secrets.Generate()}";
        return (secret, await TokenStore.InsertAsync(session, draft, Hash(secret), keyId: null, expiry));
    }

    /// <summary>Accepts the configured token of admin, unless it was ever accepted before.</summary>
    public static async Task BootstrapAsync(Session session, string secret)
    {
        if (secret.Length == 0 || await TokenStore.WasEverIssuedAsync(session, Hash(secret)))
        {
            return;
        }

        if (secret.Length < 32)
        {
            throw new InvalidOperationException("Plm__AdminToken must have 32 or more characters.");
        }

        await TokenStore.RevokeBootstrapAsync(session);
        var draft = new Token { User = UserDirectory.Admin, Kind = TokenStore.BootstrapKind };
        await TokenStore.InsertAsync(session, draft, Hash(secret), keyId: null, expiry: null);
    }

    private async Task<LiveToken> FindLiveAsync(Call call, string secret)
    {
        var proof = await keys.VerifyAsync(call, secret) is var (id, keyId)
            ? TokenProof.OfSession(id, keyId)
            : TokenProof.OfHash(Hash(secret));
        var found = await _lookUps.AskAsync(proof, call.Cancellation);
        return found.GetValueOrDefault(proof) ?? throw Invalid();
    }

    // A token is 256 random bits, so a fast hash without salt is enough.
    private static byte[] Hash(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    private static RefusalException Invalid() =>
        new(ErrorReason.NotSignedIn, "The token is wrong, expired or revoked, or its user is disabled.")
        {
            Remedy = "Sign in again, or ask for a new token.",
        };
}
