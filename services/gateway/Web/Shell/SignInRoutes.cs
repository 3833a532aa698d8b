using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Http.HttpResults;
using Plm.Client;
using Plm.Gateway.Web.Basics;

namespace Plm.Gateway.Web.Shell;

/// <summary>
/// Starts and ends a browser's session, which is the API's own session token in a cookie that no script can read.
/// </summary>
internal sealed class SignInRoutes(PlmOptions options, IAntiforgery antiforgery)
{
    private const string SessionCookie = "plm-session";
    private const string AttemptCookie = "plm-attempt";
    private const string NextCookie = "plm-next";

    public static string TokenOf(HttpContext http) =>
        http.Request.Cookies[SessionCookie] is { } token && token.All(character => char.IsBetween(character, '!', '~'))
            ? token
            : "";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/sign-in", (HttpContext http, string? next) => Page(http, next, ""));
        routes.MapPost("/sign-in", (Delegate)SignInAsync);
        routes.MapGet("/sign-in/provider", BeginAsync);
        routes.MapGet("/sign-in/callback", FinishAsync);
        routes.MapPost("/sign-out", (Delegate)SignOutAsync);
    }

    /// <summary>
    /// Lax, so that a link from a mail or from the provider arrives signed in. No write relies on the cookie alone.
    /// </summary>
    private static CookieOptions CookieFor(HttpContext http) =>
        new() { HttpOnly = true, SameSite = SameSiteMode.Lax, Secure = http.Request.IsHttps };

    private static string CallbackOf(HttpContext http) =>
        $"{http.Request.Scheme}://{http.Request.Host}/sign-in/callback";

    private static IResult Enter(HttpContext http, string token, string? next)
    {
        http.Response.Cookies.Append(SessionCookie, token, CookieFor(http));
        return Results.Redirect(
            next is ['/', ..] && RedirectHttpResult.IsLocalUrl(next) && next.All(char.IsAscii) ? next : "/");
    }

    private async Task<IResult> SignInAsync(HttpContext http)
    {
        if (!http.Request.HasFormContentType || !await antiforgery.IsRequestValidAsync(http))
        {
            return Page(http, null, "The page had expired. Try again.");
        }

        var form = await http.Request.ReadFormAsync();
        return await AskAsync(http, form["next"], async plm =>
        {
            var session = await plm.SignIn.SignInAsync(
                new() { User = $"{form["user"]}", Password = $"{form["password"]}" });
            return Enter(http, session.Secret, form["next"]);
        });
    }

    private Task<IResult> BeginAsync(HttpContext http, string? next) => AskAsync(http, next, async plm =>
    {
        var begun = await plm.SignIn.BeginOpenIdSignInAsync(new() { RedirectUri = CallbackOf(http) });
        http.Response.Cookies.Append(AttemptCookie, begun.Attempt, CookieFor(http));
        http.Response.Cookies.Append(NextCookie, next ?? "/", CookieFor(http));
        return Results.Redirect(begun.AuthorizationUrl);
    });

    private Task<IResult> FinishAsync(HttpContext http, string? code, string? state) =>
        AskAsync(http, null, async plm =>
        {
            var attempt = http.Request.Cookies[AttemptCookie] ?? "";
            var next = http.Request.Cookies[NextCookie];
            http.Response.Cookies.Delete(AttemptCookie);
            http.Response.Cookies.Delete(NextCookie);
            var session = await plm.SignIn.FinishOpenIdSignInAsync(
                new() { Attempt = attempt, RedirectUri = CallbackOf(http), Code = code ?? "", State = state ?? "" });
            return Enter(http, session.Secret, next);
        });

    private async Task<IResult> SignOutAsync(HttpContext http)
    {
        if (!http.Request.HasFormContentType || !await antiforgery.IsRequestValidAsync(http))
        {
            return Results.Redirect("/");
        }

        http.Response.Cookies.Delete(SessionCookie);
        return await AskAsync(http, null, async plm =>
        {
            await plm.SignIn.SignOutAsync(new());
            return Results.Redirect("/sign-in");
        });
    }

    private async Task<IResult> AskAsync(HttpContext http, string? next, Func<PlmClient, Task<IResult>> ask)
    {
        try
        {
            using var plm = WebSession.Connect(options, TokenOf(http));
            return await ask(plm);
        }
        catch (PlmException refusal)
        {
            return Page(http, next, refusal.Message);
        }
    }

    private RazorComponentResult<SignInPage> Page(HttpContext http, string? next, string refusal) => new(new
    {
        Next = next ?? "/",
        Refusal = refusal,
        FormToken = antiforgery.GetAndStoreTokens(http).RequestToken,
        HasProvider = options.OpenId.Authority.Length > 0,
    });
}
