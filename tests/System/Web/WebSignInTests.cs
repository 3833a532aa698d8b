using Plm.Platform.Events;

namespace Plm.Tests.Web;

[Collection(typeof(InBrowser))]
public sealed class WebSignInTests(Browser browser, OpenIdServer withProvider) : IClassFixture<OpenIdServer>
{
    [Fact]
    public async Task A_session_is_a_cookie_that_no_script_reads_and_it_ends_on_the_server()
    {
        var scene = await Scene.OnAsync();
        await using var ann = await browser.SignInAsync(scene, "ann", "viewers");
        var cookie = (await ann.Page.Context.CookiesAsync()).Single(one => one.Name == "plm-session");
        Assert.True(cookie.HttpOnly);
        Assert.DoesNotContain(cookie.Value, await (await ann.Page.ReloadAsync()).TextAsync());

        await ann.PressAsync("Sign out");
        await ann.SeeAsync("Sign in to PLM");
        await RefusedAsync(ErrorReason.NotSignedIn, scene.Server.Client(cookie.Value).Directory.GetUserAsync(new()));
        await ann.GoAsync("/sandboxes");
        await ann.SubmitSignInAsync("~ann", "not the password");
        await ann.SeeAsync("wrong");
        await ann.InspectAsync("sign-in");
        await ann.SubmitSignInAsync("~ann", Visitor.Password);
        await ann.SeeAsync("You have none");

        await scene.RunAsync("user disable ~ann");
        await ann.FollowAsync("Changes");
        await ann.SeeAsync("Sign in to PLM");
    }

    [Fact]
    public async Task Another_site_can_neither_sign_in_nor_call_with_the_cookie_nor_be_the_next_page()
    {
        var scene = await Scene.OnAsync();
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        var requests = ann.Page.Context.APIRequest;

        var call = await requests.PostAsync("/v1/directory/get-user");
        var forged = await requests.PostAsync(
            "/sign-in",
            new() { Form = requests.CreateFormData().Set("user", scene["~ann"]).Set("password", Visitor.Password) });
        await requests.PostAsync("/sign-out");
        await ann.GoAsync("/sign-in?next=//127.0.0.1:1/");
        await ann.SubmitSignInAsync("~ann", Visitor.Password);

        await ann.SeeAsync("My tasks");
        Assert.Equal(401, call.Status);
        Assert.Contains("had expired", await forged.TextAsync());
        Assert.StartsWith("default-src 'self';", forged.Headers["content-security-policy"]);
        Assert.Equal(
            2,
            (await scene.Admin.SignIn.ListTokensAsync(new() { User = scene["~ann"] }))
                .Tokens.Count(token => token.Kind == "session"));
    }

    [Fact]
    public async Task The_provider_signs_in_and_leads_back_to_the_page_that_was_asked_for()
    {
        await using var sam = await browser.VisitAsync(new(withProvider.Server));

        await sam.GoAsync("/sandboxes");
        await sam.FollowAsync("Use single sign-on");
        await sam.Page.FillAsync("[name=claims]", """{"sub": "1", "preferred_username": "sam"}""");
        await sam.Page.Keyboard.PressAsync("Enter");

        await sam.SeeAsync("sam Sign out Sandboxes");
    }
}
