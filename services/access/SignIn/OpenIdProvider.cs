using System.Buffers.Text;
using System.Net.Http.Headers;
using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;
using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Access.SignIn;

/// <summary>
/// The authorization code flow with PKCE. State, nonce and verifier all derive from a secret that the client keeps, so
/// any replica can finish what another began.
/// </summary>
internal sealed class OpenIdProvider(PlmOptions options, Secrets secrets) : IDisposable
{
    private readonly OpenIdOptions _settings = options.OpenId;
    private readonly HttpClient _http = new() { Timeout = TimeSpan.FromSeconds(15) };

    // Otherwise a new key is fetched in the background, and the first sign-in that uses it fails.
    static OpenIdProvider() => AppContext.SetSwitch("Switch.Microsoft.IdentityModel.UpdateConfigAsBlocking", true);

    private ConfigurationManager<OpenIdConnectConfiguration> Discovery => field ??= CreateDiscovery();

    public async Task<BeginOpenIdSignInResponse> BeginAsync(string redirectUri, CancellationToken cancellation)
    {
        if (!Uri.TryCreate(redirectUri, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
        {
            throw Refuse.Field("redirect_uri", "an http or https address", redirectUri);
        }

        var attempt = Secrets.Generate();
        var challenge = SHA256.HashData(Encoding.ASCII.GetBytes(Derive("verifier", attempt)));
        var request = new OpenIdConnectMessage
        {
            EnableTelemetryParameters = false,
            IssuerAddress = (await DiscoverAsync(cancellation)).AuthorizationEndpoint,
            ClientId = _settings.ClientId,
            RedirectUri = redirectUri,
            ResponseType = OpenIdConnectResponseType.Code,
            Scope = _settings.Scopes,
            State = Derive("state", attempt),
            Nonce = Derive("nonce", attempt),
            Parameters =
                { ["code_challenge"] = Base64Url.EncodeToString(challenge), ["code_challenge_method"] = "S256" },
        };
        return new() { AuthorizationUrl = request.CreateAuthenticationRequestUrl(), Attempt = attempt };
    }

    public async Task<ExternalIdentity> FinishAsync(FinishOpenIdSignInRequest request, CancellationToken cancellation)
    {
        var provider = await DiscoverAsync(cancellation);
        if (!Secrets.AreEqual(request.State, Derive("state", request.Attempt)))
        {
            throw Rejected("its state belongs to another attempt");
        }

        var grant = new OpenIdConnectMessage(await RedeemAsync(provider, request, cancellation));
        var identity = await ValidateAsync(grant.IdToken, request.Attempt);
        var claims = identity.Claims.ToList();
        if (!string.IsNullOrEmpty(provider.UserInfoEndpoint))
        {
            using var ask = new HttpRequestMessage(HttpMethod.Get, provider.UserInfoEndpoint);
            ask.Headers.Authorization = new AuthenticationHeaderValue("Bearer", grant.AccessToken);
            var info = new JsonWebToken("{}", await SendAsync(ask, cancellation));
            if (info.Subject != identity.Subject)
            {
                throw Rejected("its answers disagree");
            }

            claims.AddRange(info.Claims);
        }

        return Describe(identity, claims);
    }

    public void Dispose() => _http.Dispose();

    private ConfigurationManager<OpenIdConnectConfiguration> CreateDiscovery()
    {
        if (_settings.Authority.Length == 0)
        {
            throw new RefusalException(ErrorReason.WrongState, "No OpenID Connect provider is set up.")
            {
                Remedy = "Set Plm__OpenId__Authority and Plm__OpenId__ClientId on the server.",
            };
        }

        return new(
            $"{_settings.Authority.TrimEnd('/')}/.well-known/openid-configuration",
            new OpenIdConnectConfigurationRetriever(),
            new HttpDocumentRetriever(_http) { RequireHttps = !new Uri(_settings.Authority).IsLoopback });
    }

    private ExternalIdentity Describe(JsonWebToken identity, List<Claim> claims)
    {
        string First(string type) => claims.Find(claim => claim.Type == type)?.Value ?? "";

        var name = First(_settings.UserClaim);
        if (name.Length == 0)
        {
            throw Rejected($"it has no {_settings.UserClaim}");
        }

        return new ExternalIdentity(
            identity.Issuer,
            identity.Subject,
            name,
            First("name"),
            bool.TryParse(First("email_verified"), out var verified) && verified ? First("email") : "",
            [.. claims.Where(claim => claim.Type == _settings.GroupsClaim).Select(claim => claim.Value)]);
    }

    private async Task<string> RedeemAsync(
        OpenIdConnectConfiguration provider, FinishOpenIdSignInRequest request, CancellationToken cancellation)
    {
        using var redeem = new HttpRequestMessage(HttpMethod.Post, provider.TokenEndpoint);
        var form = new Dictionary<string, string>
        {
            ["grant_type"] = "authorization_code",
            ["code"] = request.Code,
            ["redirect_uri"] = request.RedirectUri,
            ["code_verifier"] = Derive("verifier", request.Attempt),
        };

        // Some providers refuse a client that names itself both in the header and in the form.
        if (_settings.ClientSecret.Length > 0)
        {
            var pair = $"{Uri.EscapeDataString(_settings.ClientId)}:{Uri.EscapeDataString(_settings.ClientSecret)}";
            redeem.Headers.Authorization = new("Basic", Convert.ToBase64String(Encoding.ASCII.GetBytes(pair)));
        }
        else
        {
            form["client_id"] = _settings.ClientId;
        }

        redeem.Content = new FormUrlEncodedContent(form);
        return await SendAsync(redeem, cancellation);
    }

    private async Task<JsonWebToken> ValidateAsync(string idToken, string attempt)
    {
        // Given the manager, the handler fetches the provider's keys again when it meets a new one.
        var result = await new JsonWebTokenHandler().ValidateTokenAsync(
            idToken,
            new TokenValidationParameters { ConfigurationManager = Discovery, ValidAudience = _settings.ClientId });
        return result is { IsValid: true, SecurityToken: JsonWebToken { Subject.Length: > 0 } identity }
            && identity.TryGetPayloadValue("nonce", out string nonce)
            && Secrets.AreEqual(nonce, Derive("nonce", attempt))
                ? identity
                : throw Rejected("its ID token is not valid");
    }

    private async Task<OpenIdConnectConfiguration> DiscoverAsync(CancellationToken cancellation)
    {
        try
        {
            return await Discovery.GetConfigurationAsync(cancellation);
        }
        catch (InvalidOperationException)
        {
            throw Failures.Unavailable("The OpenID Connect provider");
        }
    }

    private async Task<string> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            var text = await response.Content.ReadAsStringAsync(cancellation);
            return (int)response.StatusCode switch
            {
                < 300 => text,
                429 or >= 500 => throw new HttpRequestException(),
                var status => throw Rejected($"the provider answered {status}, {Refuse.Quote(text)}"),
            };
        }
        catch (Exception failure) when (failure is HttpRequestException or { InnerException: TimeoutException })
        {
            throw Failures.Unavailable("The OpenID Connect provider");
        }
    }

    private string Derive(string purpose, string attempt) =>
        Base64Url.EncodeToString(secrets.Sign($"openid-{purpose}", Encoding.UTF8.GetBytes(attempt)));

    private static RefusalException Rejected(string because) =>
        new(ErrorReason.NotSignedIn, $"The sign-in with the provider failed: {because}.") { Remedy = "Start again." };
}
