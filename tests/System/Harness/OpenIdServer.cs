using System.Diagnostics;
using System.Text.Json;
using Plm.Platform.Settings;
using Plm.Standalone.Local;

namespace Plm.Tests.Harness;

/// <summary>A server inside the tests' process, with an OpenID Connect provider.</summary>
public sealed class OpenIdServer : IAsyncLifetime
{
    private Process _provider;

    public int CallbackPort { get; } = Ports.Pick();

    public string Redirect => $"http://127.0.0.1:{CallbackPort}/callback";

    public Server Server { get; private set; }

    public async ValueTask InitializeAsync()
    {
        var (port, served) = (Ports.Pick(), Ports.Pick());
        string[] redirects = [Redirect, $"http://127.0.0.1:{served}/sign-in/callback"];
        _provider = Process.Start(
            new ProcessStartInfo(
                "node", [Path.Combine(Repository, "tests/System/Harness/provider.mjs"), $"{port}", .. redirects])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            });
        var errors = _provider.StandardError.ReadToEndAsync();
        while (await _provider.StandardOutput.ReadLineAsync().WaitAsync(Patience) is var line and not "listening")
        {
            Assert.False(line is null, line ?? await errors);
        }

        var options = new PlmOptions
        {
            OpenId = new()
            {
                Authority = $"http://127.0.0.1:{port}",
                ClientId = "plm",
                ClientSecret = "a secret & more",
            },
        };
        Server = await Server.HostAsync(new Workspace(), options, port: served);
    }

    /// <summary>
    /// Acts as a browser whose user has these claims, and returns where the provider sends it back to.
    /// </summary>
    public async Task<Uri> BrowseAsync(string url, object claims)
    {
        using var browser = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false });
        var next = new Uri(url);
        while (next.Port != CallbackPort)
        {
            var isSignInPage = next.AbsolutePath.StartsWith("/interaction/", StringComparison.Ordinal);
            using var response = await browser.GetAsync(isSignInPage
                ? $"{next}?claims={Uri.EscapeDataString(JsonSerializer.Serialize(claims))}"
                : next.AbsoluteUri);
            next = new Uri(next, response.Headers.Location
                ?? throw new InvalidOperationException(await response.Content.ReadAsStringAsync()));
        }

        return next;
    }

    public async ValueTask DisposeAsync()
    {
        _provider.Kill();
        _provider.Dispose();
        await Server.DisposeAsync();
        Server.Workspace.Dispose();
    }
}
