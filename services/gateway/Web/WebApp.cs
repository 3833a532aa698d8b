using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.HttpOverrides;
using MudBlazor.Services;
using Plm.Gateway.Web.Basics;
using Plm.Gateway.Web.Shell;
using Plm.Gateway.Web.Workbench;

namespace Plm.Gateway.Web;

/// <summary>
/// Serves the web app. It reaches the services as any client does: through the gateway, with its user's token.
/// </summary>
internal static class WebApp
{
    // MudBlazor places things with style attributes. No script is inline, and nothing comes from elsewhere.
    private const string ContentPolicy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; object-src 'none'; base-uri 'self'; "
            + "form-action 'self'; frame-ancestors 'none'";

    /// <summary>In bytes. Pasted rows and a template's definition each come as one message.</summary>
    private const int LargestTypedText = 2 * 1024 * 1024;

    public static void Register(IServiceCollection services)
    {
        services.AddRazorComponents().AddInteractiveServerComponents()
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = LargestTypedText);
        services.AddMudServices(
            mud => mud.SnackbarConfiguration.PositionClass = MudBlazor.Defaults.Classes.Position.BottomLeft);
        services.AddScoped<WebSession>().AddSingleton<SignInRoutes>();
        services.AddScoped<Lookups>().AddScoped<LiveUpdates>().AddScoped<BrowserTab>().AddScoped<Uploads>();
        services.AddScoped<PreviewsRead>().AddScoped<Unsent>().AddScoped<WorkbenchMemory>();
        services.AddScoped<CircuitHandler, ConnectionWatch>();
        services.AddAntiforgery(forms =>
        {
            forms.Cookie.Name = "plm-form";
            forms.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        });

        // The keys protect only pages that this process has served, so they end with it and are never stored.
        services.AddDataProtection().UseEphemeralDataProtectionProvider();
        services.Configure<KeyManagementOptions>(keys => keys.AutoGenerateKeys = false);
        services.Remove(services.Single(one => one.ImplementationType?.Name == "DataProtectionHostedService"));
    }

    public static void Map(WebApplication app)
    {
        // A client that lies about the scheme only makes its own cookies unusable.
        var forwarding = new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedProto };
        forwarding.KnownIPNetworks.Clear();
        forwarding.KnownProxies.Clear();
        app.UseForwardedHeaders(forwarding).Use(AdmitAsync).UseAntiforgery();
        app.Services.GetRequiredService<SignInRoutes>().Map(app);
        EmbeddedAssets.Map(app);
        Downloads.Map(app);
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode(live => live.DisableWebSocketCompression = true);
    }

    private static Task AdmitAsync(HttpContext http, RequestDelegate next)
    {
        if (!HttpProtocol.IsHttp2(http.Request.Protocol))
        {
            var headers = http.Response.Headers;
            headers.ContentSecurityPolicy = ContentPolicy;
            headers.XContentTypeOptions = "nosniff";
            headers["Referrer-Policy"] = "same-origin";
        }

        var wantsPage = HttpMethods.IsGet(http.Request.Method)
            && $"{http.Request.Headers.Accept}".Contains("text/html", StringComparison.Ordinal);
        if (wantsPage && http.GetEndpoint() is null)
        {
            var lost = new RazorComponentResult<LostPage>(new { Path = $"{http.Request.Path}" });
            lost.StatusCode = StatusCodes.Status404NotFound;
            return lost.ExecuteAsync(http);
        }

        var isPage = http.GetEndpoint()?.Metadata.GetMetadata<RootComponentMetadata>() is not null;
        return isPage && SessionCookies.TokenOf(http).Length == 0
            ? Results.Redirect(Links.SignIn($"{http.Request.Path}{http.Request.QueryString}")).ExecuteAsync(http)
            : next(http);
    }
}
