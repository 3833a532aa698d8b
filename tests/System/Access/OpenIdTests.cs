using System.Web;
using Plm.Access.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Access;

public sealed class OpenIdTests(OpenIdServer fixture) : IClassFixture<OpenIdServer>
{
    private const string Password = "correct horse battery";

    private readonly Scene _scene = new(fixture.Server);

    private SignInService.SignInServiceClient Anonymous => _scene.Server.Client("").SignIn;

    [Fact]
    public async Task The_providers_claim_decides_the_groups_that_it_gave_and_no_others()
    {
        await _scene.ApplyAsync("groups: [~local]");
        await OpenIdAsync(Claims("1", "engineers", "not-a-group-here"));
        await _scene.RunAsync("group join ~local ~ana");

        var session = await OpenIdAsync(Claims("1", "/Viewers"));

        var user = (await _scene.Server.Client(session).Directory.GetUserAsync(new())).User;
        Assert.Equal((_scene["~ana"], "ana@example.com"), (user.Name, user.Email));
        Assert.Equal([_scene["~local"], "viewers"], user.Groups);
        await RefusedAsync(ErrorReason.NotAuthorized, _scene.Server.Client(session).SignIn.SetPasswordAsync(
            new() { Password = Password }));
        await _scene.RunAsync("user disable ~ana");
        await RefusedAsync(ErrorReason.NotSignedIn, OpenIdAsync(Claims("1")));
    }

    [Fact]
    public async Task A_name_at_the_provider_takes_over_an_account_only_with_its_verified_email()
    {
        await _scene.UserAsync("ana");
        await _scene.Admin.SignIn.SetPasswordAsync(new() { User = _scene["~ana"], Password = Password });
        await RefusedAsync(ErrorReason.NotSignedIn, OpenIdAsync(Claims("1")));
        await _scene.RunAsync("user set ~ana --email ana@example.com");

        await RefusedAsync(ErrorReason.NotSignedIn, OpenIdAsync(new(Claims("1")) { ["email_verified"] = false }));
        var user = (await _scene.Server.Client(await OpenIdAsync(Claims("1"))).Directory.GetUserAsync(new())).User;
        Assert.Equal(_scene["~ana"], user.Name);
        await RefusedAsync(ErrorReason.NotSignedIn, OpenIdAsync(Claims("2")));
    }

    [Fact]
    public async Task A_code_works_once_and_only_for_the_attempt_that_asked_for_it()
    {
        var (mine, theirs) = (await AuthorizeAsync(Claims("1")), await AuthorizeAsync(Claims("1")));

        await RefusedAsync(
            ErrorReason.NotSignedIn, Anonymous.FinishOpenIdSignInAsync(new(mine) { State = theirs.State }));
        await RefusedAsync(
            ErrorReason.NotSignedIn, Anonymous.FinishOpenIdSignInAsync(new(mine) { Code = theirs.Code }));
        await Anonymous.FinishOpenIdSignInAsync(mine);
        await RefusedAsync(ErrorReason.NotSignedIn, Anonymous.FinishOpenIdSignInAsync(mine));
    }

    [Fact]
    public async Task The_tool_signs_in_by_password_and_through_the_provider()
    {
        await _scene.RunAsync("user add ~bob");
        await _scene.RunAsync("password ~bob", input: $"{Password}\n");
        await _scene.RunAsync("login ~bob", input: $"{Password}\n");
        Assert.Contains(_scene["~bob"], await _scene.RunAsync("user show"));
        await _scene.RunAsync("logout");

        using var login = _scene.Server.Workspace.Start(["login", "--callback-port", $"{fixture.CallbackPort}"]);
        var url = (await login.StandardError.ReadLineAsync().WaitAsync(Patience)).Split(' ')[^1];
        using var browser = new HttpClient();
        await browser.GetStringAsync(await fixture.BrowseAsync(url, Claims("1", "viewers")));
        await login.WaitForExitAsync().WaitAsync(Patience);

        Assert.Contains("group:viewers", await _scene.RunAsync("user show"));
        await _scene.RunAsync("logout");
    }

    private Dictionary<string, object> Claims(string subject, params string[] groups) => new()
    {
        ["sub"] = _scene.Prefix + subject,
        ["preferred_username"] = _scene["~Ana"],
        ["email"] = "ana@example.com",
        ["email_verified"] = true,
        ["groups"] = groups,
    };

    private async Task<FinishOpenIdSignInRequest> AuthorizeAsync(Dictionary<string, object> claims)
    {
        var begun = await Anonymous.BeginOpenIdSignInAsync(new() { RedirectUri = fixture.Redirect });
        var query = HttpUtility.ParseQueryString((await fixture.BrowseAsync(begun.AuthorizationUrl, claims)).Query);
        return new()
        {
            Attempt = begun.Attempt,
            RedirectUri = fixture.Redirect,
            Code = query["code"],
            State = query["state"],
        };
    }

    private async Task<string> OpenIdAsync(Dictionary<string, object> claims) =>
        (await Anonymous.FinishOpenIdSignInAsync(await AuthorizeAsync(claims))).Secret;
}
