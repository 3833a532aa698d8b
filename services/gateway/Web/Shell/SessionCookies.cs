namespace Plm.Gateway.Web.Shell;

/// <summary>A browser's session is the API's own token, in a cookie that no script can read.</summary>
internal static class SessionCookies
{
    public const string Own = "plm-session";

    /// <summary>The read-only token of the user as whom an administrator is looking, and that token's id.</summary>
    public const string Viewing = "plm-view-as";
    public const string ViewingId = "plm-view-id";

    /// <summary>The token that the pages use.</summary>
    public static string TokenOf(HttpContext http) => Read(http, IsViewing(http) ? Viewing : Own);

    public static bool IsViewing(HttpContext http) => Read(http, Viewing).Length > 0;

    public static string Read(HttpContext http, string name) =>
        http.Request.Cookies[name] is { } value && value.All(character => char.IsBetween(character, '!', '~'))
            ? value
            : "";

    /// <summary>
    /// Lax, so that a link from a mail or from the provider arrives signed in. No write relies on the cookie alone.
    /// </summary>
    public static void Write(HttpContext http, string name, string value) => http.Response.Cookies.Append(
        name, value, new() { HttpOnly = true, SameSite = SameSiteMode.Lax, Secure = http.Request.IsHttps });
}
