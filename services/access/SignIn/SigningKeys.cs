using System.Collections.Concurrent;
using System.Globalization;
using System.Security.Cryptography;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Plm.Access.Storage;
using Plm.Access.V1;

namespace Plm.Access.SignIn;

/// <summary>Signs sessions as JWTs, and checks their signatures.</summary>
internal sealed class SigningKeys(Database database, Secrets secrets)
{
    private const string Issuer = "plm";

    private static readonly JsonWebTokenHandler Handler = new() { SetDefaultTimesOnTokenCreation = false };

    // A key never changes. Deleting it deletes its sessions, so one that lingers here opens nothing.
    private readonly ConcurrentDictionary<string, ECDsaSecurityKey> _keys = new();

    public async Task<string> RotateAsync(Session session, bool dropEarlier)
    {
        await SigningKeyStore.DeleteAsync(session, evenIfInUse: dropEarlier);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var id = Convert.ToHexStringLower(RandomNumberGenerator.GetBytes(8));
        await SigningKeyStore.AddAsync(session, new SealedKey(id, secrets.Seal(key.ExportECPrivateKey())));
        return id;
    }

    /// <summary>The newest key, which cannot be dropped until the transaction ends.</summary>
    public async Task<ECDsaSecurityKey> CurrentAsync(Session session)
    {
        if (await SigningKeyStore.HoldNewestAsync(session) is { } newest)
        {
            return Unseal(newest);
        }

        await RotateAsync(session, dropEarlier: false);
        return await CurrentAsync(session);
    }

    public static string Sign(Token token, ECDsaSecurityKey key) => Handler.CreateToken(new SecurityTokenDescriptor
    {
        Issuer = Issuer,
        Audience = Issuer,
        IssuedAt = token.CreateTime.ToDateTime(),
        Expires = token.ExpireTime.ToDateTime(),
        Claims = new Dictionary<string, object> { ["sub"] = token.User, ["jti"] = $"{token.Id}" },
        SigningCredentials = new SigningCredentials(key, SecurityAlgorithms.EcdsaSha256),
    });

    /// <summary>The ids of the session and its key, if the text is a JWT that we signed.</summary>
    public async Task<(long TokenId, string KeyId)?> VerifyAsync(Call call, string text)
    {
        if (KeyIdOf(text) is not { } keyId || await FindAsync(call, keyId) is not { } key)
        {
            return null;
        }

        var result = await Handler.ValidateTokenAsync(text, new TokenValidationParameters
        {
            ValidIssuer = Issuer,
            ValidAudience = Issuer,
            IssuerSigningKey = key,
            ValidAlgorithms = [SecurityAlgorithms.EcdsaSha256],

            // The session's row decides when it ends.
            LifetimeValidator = (_, expires, _, _) => expires is not null,
        });
        return result.IsValid ? (long.Parse(result.SecurityToken.Id, CultureInfo.InvariantCulture), keyId) : null;
    }

    private static string? KeyIdOf(string text)
    {
        try
        {
            return text.Contains('.') && new JsonWebToken(text).Kid is { Length: 16 } id && id.All(char.IsAsciiHexDigit)
                ? id
                : null;
        }
        catch (Exception failure)
            when (failure is ArgumentException or FormatException or System.Text.Json.JsonException)
        {
            return null;
        }
    }

    private async Task<ECDsaSecurityKey?> FindAsync(Call call, string id)
    {
        if (_keys.TryGetValue(id, out var known))
        {
            return known;
        }

        var stored = await database.PeekAsync(call, session => SigningKeyStore.FindAsync(session, id));
        return stored is null ? null : Unseal(stored);
    }

    private ECDsaSecurityKey Unseal(SealedKey stored) => _keys.GetOrAdd(stored.Id, id =>
    {
        var key = ECDsa.Create();
        key.ImportECPrivateKey(secrets.Unseal(stored.Bytes), out _);
        return new ECDsaSecurityKey(key) { KeyId = id };
    });
}
