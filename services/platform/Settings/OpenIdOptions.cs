namespace Plm.Platform.Settings;

public sealed class OpenIdOptions
{
    /// <summary>The provider's issuer address, or empty for no provider.</summary>
    public string Authority { get; init; } = "";

    public string ClientId { get; init; } = "";

    public string ClientSecret { get; init; } = "";

    public string Scopes { get; init; } = "openid profile email";

    public string UserClaim { get; init; } = "preferred_username";

    public string GroupsClaim { get; init; } = "groups";
}
