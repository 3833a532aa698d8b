using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Access.SignIn;

internal sealed class SignInApi(
    Database database,
    PolicyCache cache,
    ExternalUsers externalUsers,
    Tokens tokens,
    SigningKeys keys,
    Passwords passwords,
    OpenIdProvider provider) : SignInService.SignInServiceBase
{
    private static readonly TimeSpan DefaultTokenLifetime = TimeSpan.FromDays(90);

    public override async Task<SignInResponse> SignIn(SignInRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var user = request.User.Trim().ToLowerInvariant();
        var matches = await passwords.VerifyAsync(call, user, request.Password);
        var evaluator = await cache.CurrentAsync(call);
        if (!matches || !evaluator.IsEnabled(user))
        {
            // An unknown name stays out of the log: it is often a password typed into the wrong field.
            throw new RefusalException(ErrorReason.NotSignedIn, "The name or the password is wrong.")
            {
                Audit = evaluator.Policy.People.FindUser(user) is null ? null : Passwords.FailureOf(user),
            };
        }

        var (secret, token) = await database.WriteAsync(
            call with { User = user }, session => tokens.StartSessionAsync(session, user, "password"));
        return new() { Secret = secret, Token = token };
    }

    public override async Task<GetSignInOptionsResponse> GetSignInOptions(
        GetSignInOptionsRequest request, ServerCallContext context) =>
        new() { NeedsFirstPassword = !await database.PeekAsync(Call.Of(context), PasswordStore.AnyAsync) };

    public override Task<BeginOpenIdSignInResponse> BeginOpenIdSignIn(
        BeginOpenIdSignInRequest request, ServerCallContext context) =>
        provider.BeginAsync(request.RedirectUri, context.CancellationToken);

    public override async Task<FinishOpenIdSignInResponse> FinishOpenIdSignIn(
        FinishOpenIdSignInRequest request, ServerCallContext context)
    {
        var identity = await provider.FinishAsync(request, context.CancellationToken);
        var (secret, token) = await database.WriteAsync(Call.System(context.CancellationToken), async session =>
        {
            var account = await externalUsers.AdmitAsync(session, identity);
            if (account.Disabled)
            {
                throw new RefusalException(ErrorReason.NotSignedIn, $"The user {account.Name} is disabled.");
            }

            return await tokens.StartSessionAsync(session, account.Name, "openid");
        });
        return new() { Secret = secret, Token = token };
    }

    public override async Task<SignOutResponse> SignOut(SignOutRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var token = await tokens.FindAsync(call, call.Token);
        await database.WriteAsync(call, session => TokenStore.RevokeAsync(session, token.Id));
        return new();
    }

    public override async Task<SetPasswordResponse> SetPassword(SetPasswordRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var user = await ManagedUserAsync(call, request.User);
        var own = await tokens.FindAsync(call, call.Token);
        return await database.CoordinateOnceAsync(call, request, async session =>
        {
            if (!call.IsAdministrator)
            {
                await RequireProofAsync(session, request.CurrentPassword);
            }

            await Passwords.SetAsync(session, user, request.Password);
            await TokenStore.RevokeSessionsAsync(session, user, exceptId: own.Id);
            await session.LogAsync("password-set", "user", user);
            return new SetPasswordResponse();
        });
    }

    public override async Task<CreateTokenResponse> CreateToken(CreateTokenRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var draft = new Token
        {
            User = await ManagedUserAsync(call, request.User),
            Kind = TokenStore.ApiKind,
            Label = Names.Prose("the label", request.Label),
            ReadOnly = request.ReadOnly,
        };
        return await database.WriteOnceAsync(call, request, async session =>
        {
            var (secret, token) = await Tokens.CreateAsync(session, draft, ExpiryOf(request.ExpireTime, session.Now));
            return new CreateTokenResponse { Secret = secret, Token = token };
        });
    }

    public override async Task<ListTokensResponse> ListTokens(ListTokensRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var user = await ManagedUserAsync(call, request.User);
        var page = new Page(request.PageSize, request.PageToken);
        var found = await database.ReadAsync(call, session => TokenStore.ListAsync(session, user, page));
        var (items, next) = page.Cut(found, token => Page.KeyOf(token.Id));
        return new() { Tokens = { items }, NextPageToken = next };
    }

    public override Task<RevokeTokenResponse> RevokeToken(RevokeTokenRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            if (!await TokenStore.RevokeAsync(session, request.Id))
            {
                throw Refuse.NotFound("live token", $"{request.Id}");
            }

            return new RevokeTokenResponse();
        });

    public override Task<RotateSigningKeyResponse> RotateSigningKey(
        RotateSigningKeyRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var id = await keys.RotateAsync(session, request.RevokeSessions);
            await session.LogAsync("rotated", "signing-key", id);
            return new RotateSigningKeyResponse { KeyId = id };
        });

    private static DateTimeOffset ExpiryOf(Timestamp? given, DateTimeOffset now) => given switch
    {
        null => now + DefaultTokenLifetime,
        _ when given.Seconds > now.ToUnixTimeSeconds() && given.Seconds < now.AddYears(100).ToUnixTimeSeconds() =>
            DateTimeOffset.FromUnixTimeSeconds(given.Seconds),
        _ => throw Refuse.Invalid("A token must expire in the future, and within 100 years."),
    };

    private async Task RequireProofAsync(Session session, string currentPassword)
    {
        var call = session.Call;
        if (await PasswordStore.FindHashAsync(session, call.User) is not null)
        {
            if (!await passwords.VerifyAsync(call, call.User, currentPassword))
            {
                throw new RefusalException(ErrorReason.NotSignedIn, "The current password is wrong.");
            }
        }
        else if (await IdentityStore.IsLinkedAsync(session, call.User))
        {
            // A password of their own would let them in after the provider has shut them out.
            throw new RefusalException(
                ErrorReason.NotAuthorized, "You sign in with the provider, and need no password.");
        }
    }

    /// <summary>The user whose credentials are meant: the caller, or whoever an administrator names.</summary>
    private async Task<string> ManagedUserAsync(Call call, string name)
    {
        var user = name.Length > 0 ? Principal.ParseName(name) : call.User;
        return user == call.User || call.IsAdministrator
            ? (await cache.CurrentAsync(call)).Policy.People.User(user).Name
            : throw new RefusalException(ErrorReason.NotAuthorized, "Only administrators manage others' credentials.");
    }
}
