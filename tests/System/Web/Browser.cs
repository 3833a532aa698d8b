using Microsoft.Playwright;

namespace Plm.Tests.Web;

/// <summary>The machine's Chromium, started when it is first needed.</summary>
public sealed class Browser : IAsyncDisposable
{
    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Chromium)>> _started = new(async () =>
    {
        // The shell draws no windows around the pages, which makes it the cheaper of the two.
        string[] programs = ["chromium-headless-shell", "chromium"];
        var folders = Environment.GetEnvironmentVariable("PATH").Split(':');
        var path = programs.SelectMany(_ => folders, (name, folder) => Path.Combine(folder, name)).First(File.Exists);
        var driver = await Playwright.CreateAsync();
        var browser = await driver.Chromium.LaunchAsync(
            new() { ExecutablePath = path, Args = ["--no-proxy-server", "--disable-gpu"] });
        return (driver, browser);
    });

    public async Task<Visitor> VisitAsync(Scene scene, string zone = "UTC")
    {
        var context = await (await _started.Value)
            .Chromium.NewContextAsync(
                new() { BaseURL = scene.Server.Addresses.Url, ViewportSize = Visitor.Laptop, TimezoneId = zone });
        return new(scene, await context.NewPageAsync());
    }

    /// <summary>A new user in the given groups, signed in through the form.</summary>
    public async Task<Visitor> SignInAsync(Scene scene, string name, params string[] groups)
    {
        await scene.UserAsync(name, groups);
        await scene.Admin.SignIn.SetPasswordAsync(new() { User = scene.Prefix + name, Password = Visitor.Password });
        var visitor = await VisitAsync(scene);
        await visitor.GoAsync("/");
        await visitor.SubmitSignInAsync($"~{name}", Visitor.Password);
        await visitor.SeeAsync("My tasks");
        return visitor;
    }

    public async ValueTask DisposeAsync()
    {
        if (_started.IsValueCreated)
        {
            var (driver, chromium) = await _started.Value;
            await chromium.DisposeAsync();
            driver.Dispose();
        }
    }
}

[CollectionDefinition]
public sealed class InBrowser : ICollectionFixture<Browser>;
