namespace Plm.Tests.Access;

public sealed class PasswordGuessTests(ClockedServer fixture) : IClassFixture<ClockedServer>
{
    private const string Password = "correct horse battery";

    private readonly Scene _scene = new(fixture.Server);

    [Theory, InlineData("~ana"), InlineData("~nobody")]
    public async Task Ten_wrong_passwords_bar_a_name_for_a_while_whether_or_not_it_exists(string name)
    {
        var ana = await _scene.UserAsync("ana");
        await _scene.Admin.SignIn.SetPasswordAsync(new() { User = ana.Name, Password = Password });
        for (var attempt = 0; attempt < 10; attempt++)
        {
            await RefusedAsync(ErrorReason.NotSignedIn, SignInAsync(name, "wrong"));
        }

        await RefusedAsync(ErrorReason.RateLimited, SignInAsync(name, Password));
        fixture.Clock.Advance(TimeSpan.FromMinutes(15));

        Assert.Equal(name == "~ana", await SucceedsAsync(SignInAsync(name, Password)));
    }

    private async Task SignInAsync(string name, string password) =>
        await _scene.Server.Client("").SignIn.SignInAsync(new() { User = _scene[name], Password = password });
}
