using Google.Protobuf.WellKnownTypes;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Http.HttpResults;
using Plm.Client;
using Plm.Gateway.Web.Basics;

namespace Plm.Gateway.Web.Shell;

/// <summary>Starts and ends a browser's session, and an administrator's look at the app as someone else.</summary>
internal sealed class SignInRoutes(PlmOptions options, IAntiforgery antiforgery)
{
    private const string AttemptCookie = "plm-attempt";
    private const string NextCookie = "plm-next";

    private static readonly TimeSpan LongestViewing = TimeSpan.FromHours(1);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/sign-in", (Delegate)ShowAsync);
        routes.MapPost("/sign-in", (Delegate)SignInAsync);
        routes.MapPost("/welcome", (Delegate)WelcomeAsync);
        routes.MapGet("/sign-in/provider", BeginAsync);
        routes.MapGet("/sign-in/callback", FinishAsync);
        routes.MapPost("/sign-out", (Delegate)SignOutAsync);
        routes.MapPost("/view-as", (Delegate)ViewAsAsync);
        routes.MapPost("/view-as/stop", (Delegate)StopViewingAsync);
    }

    private static string CallbackOf(HttpContext http) =>
        $"{http.Request.Scheme}://{http.Request.Host}/sign-in/callback";

    private static IResult Enter(HttpContext http, string token, string? next)
    {
        SessionCookies.Write(http, SessionCookies.Own, token);
        return Results.Redirect(
            next is ['/', ..] && RedirectHttpResult.IsLocalUrl(next) && next.All(char.IsAscii) ? next : "/");
    }

    private static async Task EndViewingAsync(HttpContext http, PlmClient plm)
    {
        if (!SessionCookies.IsViewing(http))
        {
            return;
        }

        http.Response.Cookies.Delete(SessionCookies.Viewing);
        http.Response.Cookies.Delete(SessionCookies.ViewingId);
        try
        {
            _ = long.TryParse(SessionCookies.Read(http, SessionCookies.ViewingId), out var id);
            await plm.SignIn.RevokeTokenAsync(new() { Id = id });
        }
        catch (PlmException)
        {
            // The token has run out, or will within the hour.
        }
    }

    /// <summary>A page whose borrowed token has run out comes here, and goes back to the administrator's own.</summary>
    private async Task<IResult> ShowAsync(HttpContext http)
    {
        if (!SessionCookies.IsViewing(http))
        {
            return await PageAsync(http, http.Request.Query["next"], "");
        }

        http.Response.Cookies.Delete(SessionCookies.Viewing);
        return Results.Redirect("/");
    }

    private Task<IResult> SignInAsync(HttpContext http) => TakeFormAsync(http, async (plm, form) =>
    {
        var session = await plm.SignIn.SignInAsync(
            new() { User = $"{form["user"]}", Password = $"{form["password"]}" });
        return Enter(http, session.Secret, form["next"]);
    });

    /// <summary>The token proves all that the tool's own would, so this opens no way in that the API lacks.</summary>
    private Task<IResult> WelcomeAsync(HttpContext http) => TakeFormAsync(http, async (plm, form) =>
    {
        var token = $"{form["token"]}".Trim();
        var password = $"{form["password"]}";
        if (password != form["again"] || !token.All(character => char.IsBetween(character, '!', '~')))
        {
            var mistake = password != form["again"] ? "The two passwords differ." : "That is not the token.";
            return await PageAsync(http, form["next"], mistake);
        }

        using var owner = WebSession.Connect(options, token);
        await owner.SignIn.SetPasswordAsync(new() { User = "admin", Password = password });
        var session = await plm.SignIn.SignInAsync(new() { User = "admin", Password = password });
        return Enter(http, session.Secret, form["next"]);
    });

    private Task<IResult> BeginAsync(HttpContext http, string? next) => AskAsync(http, next, async plm =>
    {
        var begun = await plm.SignIn.BeginOpenIdSignInAsync(new() { RedirectUri = CallbackOf(http) });
        SessionCookies.Write(http, AttemptCookie, begun.Attempt);
        SessionCookies.Write(http, NextCookie, next ?? "/");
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
        if (!await IsOwnFormAsync(http))
        {
            return Results.Redirect("/");
        }

        http.Response.Cookies.Delete(SessionCookies.Own);
        return await AskAsync(http, null, async plm =>
        {
            await EndViewingAsync(http, plm);
            await plm.SignIn.SignOutAsync(new());
            return Results.Redirect("/sign-in");
        });
    }

    /// <summary>The audit trail records the token, and so who looked as whom.</summary>
    private Task<IResult> ViewAsAsync(HttpContext http) => TakeFormAsync(http, async (plm, form) =>
    {
        var me = await plm.Directory.GetUserAsync(new());
        var made = await plm.SignIn.CreateTokenAsync(new()
        {
            User = $"{form["user"]}",
            Label = $"{me.User.Name} looks at the web app as this user",
            ReadOnly = true,
            ExpireTime = (DateTimeOffset.UtcNow + LongestViewing).ToTimestamp(),
        });
        SessionCookies.Write(http, SessionCookies.Viewing, made.Secret);
        SessionCookies.Write(http, SessionCookies.ViewingId, $"{made.Token.Id}");
        return Results.Redirect("/");
    });

    private Task<IResult> StopViewingAsync(HttpContext http) => TakeFormAsync(http, async (plm, _) =>
    {
        await EndViewingAsync(http, plm);
        return Results.Redirect("/admin");
    });

    private async Task<bool> IsOwnFormAsync(HttpContext http) =>
        http.Request.HasFormContentType && await antiforgery.IsRequestValidAsync(http);

    private async Task<IResult> TakeFormAsync(HttpContext http, Func<PlmClient, IFormCollection, Task<IResult>> take)
    {
        if (!await IsOwnFormAsync(http))
        {
            return await PageAsync(http, null, "The page had expired. Try again.");
        }

        var form = await http.Request.ReadFormAsync();
        return await AskAsync(http, form["next"], plm => take(plm, form));
    }

    private async Task<IResult> AskAsync(HttpContext http, string? next, Func<PlmClient, Task<IResult>> ask)
    {
        try
        {
            using var plm = WebSession.Connect(options, SessionCookies.Read(http, SessionCookies.Own));
            return await ask(plm);
        }
        catch (PlmException refusal)
        {
            var isOfToken = http.Request.Path == "/welcome" && refusal.Reason == ErrorReason.NotSignedIn;
            return await PageAsync(http, next, isOfToken ? "That is not the token." : refusal.Message);
        }
    }

    private async Task<IResult> PageAsync(HttpContext http, string? next, string refusal) =>
        new RazorComponentResult<SignInPage>(new
        {
            Next = next ?? "/",
            Refusal = refusal,
            FormToken = antiforgery.GetAndStoreTokens(http).RequestToken,
            HasProvider = options.OpenId.Authority.Length > 0,
            IsWelcome = await NeedsFirstPasswordAsync(),
        });

    /// <summary>During an outage the usual page is shown, and signing in then says what is wrong.</summary>
    private async Task<bool> NeedsFirstPasswordAsync()
    {
        try
        {
            using var plm = WebSession.Connect(options, "");
            var deadline = DateTime.UtcNow.AddSeconds(2);
            return (await plm.SignIn.GetSignInOptionsAsync(new(), deadline: deadline)).NeedsFirstPassword;
        }
        catch (PlmException)
        {
            return false;
        }
    }
}
