using Google.Protobuf.WellKnownTypes;
using Microsoft.IdentityModel.JsonWebTokens;
using Plm.Access.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Access;

public sealed class SignInTests(ClockedServer fixture) : IClassFixture<ClockedServer>
{
    private const string Password = "correct horse battery";

    private readonly Scene _scene = new(fixture.Server);

    private SignInService.SignInServiceClient Anonymous => _scene.Server.Client("").SignIn;

    [Fact]
    public async Task A_session_lasts_twelve_hours_or_until_sign_out()
    {
        await AddAnaAsync();
        var (first, second) = (await SignInAsync(), await SignInAsync());

        await _scene.Server.Client(first).SignIn.SignOutAsync(new());
        Assert.Equal((false, true), (await WorksAsync(first), await WorksAsync(second)));
        fixture.Clock.Advance(TimeSpan.FromHours(12));

        Assert.False(await WorksAsync(second));
    }

    [Fact]
    public async Task Changing_a_password_needs_the_current_one_and_ends_other_sessions()
    {
        await AddAnaAsync();
        var (here, elsewhere) = (await SignInAsync(), await SignInAsync());
        var client = _scene.Server.Client(here).SignIn;

        await RefusedAsync(
            ErrorReason.NotSignedIn, client.SetPasswordAsync(new() { Password = "a new long password" }));
        await RefusedAsync(ErrorReason.InvalidField, client.SetPasswordAsync(
            new() { Password = "short", CurrentPassword = Password }));
        await RefusedAsync(
            ErrorReason.NotAuthorized, client.SetPasswordAsync(new() { User = "admin", Password = Password }));
        await client.SetPasswordAsync(new() { Password = "a new long password", CurrentPassword = Password });

        Assert.Equal((true, false), (await WorksAsync(here), await WorksAsync(elsewhere)));
        await RefusedAsync(ErrorReason.NotSignedIn, SignInAsync());
    }

    [Fact]
    public async Task A_disabled_user_has_no_way_in_until_enabled()
    {
        var ana = await AddAnaAsync();
        var session = await SignInAsync();

        await _scene.RunAsync("user disable ~ana");
        Assert.Equal(
            (false, false, false),
            (await WorksAsync(session), await WorksAsync(ana.Token), await SucceedsAsync(SignInAsync())));
        await _scene.RunAsync("user enable ~ana");

        Assert.True(await WorksAsync(ana.Token));
    }

    [Fact]
    public async Task An_api_token_expires_is_stored_only_as_a_hash_and_is_its_owners_to_manage()
    {
        var (ana, bob) = (await AddAnaAsync(), await _scene.UserAsync("bob"));
        var created = await ana.Client.SignIn.CreateTokenAsync(
            new() { ExpireTime = fixture.Clock.GetUtcNow().AddHours(1).ToTimestamp() });

        await RefusedAsync(ErrorReason.NotAuthorized, bob.Client.SignIn.CreateTokenAsync(new() { User = ana.Name }));
        await RefusedAsync(ErrorReason.NotFound, bob.Client.SignIn.RevokeTokenAsync(new() { Id = created.Token.Id }));
        var stored = string.Concat(await _scene.Server.QueryAsync("""
            SELECT t::text || encode(coalesce(hash, ''), 'escape') FROM access.tokens t
            UNION ALL SELECT encode(answer, 'escape') FROM access.requests
            UNION ALL SELECT encode(body, 'escape') FROM access.events
            UNION ALL SELECT hash FROM access.passwords
            """));
        Assert.All([created.Secret, Password], secret => Assert.DoesNotContain(secret, stored));
        Assert.True(await WorksAsync(created.Secret));
        fixture.Clock.Advance(TimeSpan.FromHours(1));
        Assert.False(await WorksAsync(created.Secret));
    }

    [Fact]
    public async Task Rotating_the_key_keeps_sessions_unless_told_and_a_forged_one_never_works()
    {
        await AddAnaAsync();
        var old = await SignInAsync();

        var keyId = (await _scene.Admin.SignIn.RotateSigningKeyAsync(new())).KeyId;
        var fresh = await SignInAsync();

        Assert.Equal(keyId, new JsonWebToken(fresh).Kid);
        Assert.NotEqual(keyId, new JsonWebToken(old).Kid);
        Assert.Equal((true, true), (await WorksAsync(old), await WorksAsync(fresh)));
        Assert.False(await WorksAsync(fresh[..(fresh.LastIndexOf('.') + 1)]));
        Assert.False(await WorksAsync(fresh[..fresh.LastIndexOf('.')] + old[old.LastIndexOf('.')..]));
        await _scene.RunAsync("token rotate-key --revoke-sessions");
        Assert.Equal((false, false, true), (await WorksAsync(old), await WorksAsync(fresh), await WorksAsync(
            await SignInAsync())));
    }

    private async Task<Person> AddAnaAsync()
    {
        var ana = await _scene.UserAsync("ana");
        await _scene.Admin.SignIn.SetPasswordAsync(new() { User = ana.Name, Password = Password });
        return ana;
    }

    private async Task<string> SignInAsync(string name = "~ana", string password = Password) =>
        (await Anonymous.SignInAsync(new() { User = _scene[name], Password = password })).Secret;

    private Task<bool> WorksAsync(string token) =>
        SucceedsAsync(_scene.Server.Client(token).Directory.GetUserAsync(new()).ResponseAsync);
}
